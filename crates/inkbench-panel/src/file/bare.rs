//! A panel named by its controller, its size and its inks, such as `ssd1683:400x300:bwr`.

use std::fmt;

use inkbench_input::{Mistake, did_you_mean, printable};

use crate::{Controller, Inks};

const FORM: &str =
    "write CONTROLLER:WxH or CONTROLLER:WxH:INKS, with the sources first and then the gates";

pub struct Bare {
    controller: &'static Controller,
    size: (u16, u16),
    inks: Inks,
}

impl Bare {
    /// `None` if the name is not of this kind.
    pub fn parse(text: &str) -> Result<Option<Self>, Mistake> {
        let text = printable(text).to_lowercase();
        let (name, size, inks) = match Vec::from_iter(text.split(':').map(str::trim))[..] {
            [name] if Controller::named(name).is_some() => {
                return Err(Mistake::new(
                    format!("`{name}` is a controller, and needs the size of its glass"),
                    FORM,
                ));
            }
            [_] => return Ok(None),
            [name, size] => (name, size, None),
            [name, size, inks] => (name, size, Some(inks)),
            _ => return Err(Mistake::new(format!("`{text}` has too many parts"), FORM)),
        };
        let controller = Controller::named(name).ok_or_else(|| {
            Mistake::new(
                format!("there is no controller `{name}`"),
                did_you_mean(name, Controller::ids()),
            )
        })?;
        let sides = size
            .split_once(['x', '×'])
            .and_then(|(width, height)| width.trim().parse().ok().zip(height.trim().parse().ok()));
        let (width, height) = sides
            .ok_or_else(|| Mistake::new(format!("`{size}` is not a size such as 400x300"), FORM))?;
        let fits = |width, height| {
            (1..=controller.max_width).contains(&width)
                && (1..=controller.max_height).contains(&height)
        };
        if !fits(width, height) {
            let help = match fits(height, width) {
                true => format!(
                    "the sources come first, however the glass is mounted: try \
                     {name}:{height}x{width}"
                ),
                false => format!(
                    "it drives at most {}x{}; a larger panel has two chips or another controller",
                    controller.max_width, controller.max_height
                ),
            };
            return Err(Mistake::new(
                format!("the {controller} cannot drive {width}x{height}"),
                help,
            ));
        }
        let drives = || controller.inks.iter().copied();
        let inks = drives()
            .find(|it| inks.is_none_or(|id| it.id() == id))
            .ok_or_else(|| {
                let ids = Vec::from_iter(drives().map(Inks::id));
                Mistake::new(
                    format!(
                        "the {controller} does not drive `{}` glass",
                        inks.unwrap_or_default()
                    ),
                    format!("use one of: {}", ids.join(", ")),
                )
            })?;
        Ok(Some(Self {
            controller,
            size: (width, height),
            inks,
        }))
    }

    /// As a panel file.
    pub fn file(&self) -> String {
        let Self {
            controller,
            size: (width, height),
            inks,
        } = *self;
        let sheet = controller
            .datasheet
            .as_deref()
            .unwrap_or("none was available, so no limit here comes from a datasheet");
        let (title, family, colours) = (
            format!("{width}x{height} {inks} glass on the {controller}"),
            controller.id,
            inks.id(),
        );
        let mut file = controller.panel.clone();
        file.extend(toml::toml! { format = 1 title = title sheet = sheet family = family width = width height = height colours = colours first-source = 0 });
        let mut add = |name: &str, keys: toml::Table| {
            let table = file
                .entry(name)
                .or_insert(toml::Table::new().into())
                .as_table_mut();
            table
                .into_iter()
                .for_each(|table| table.extend(keys.clone()));
        };
        add(
            "limits",
            toml::toml! { operating = { min = 0, max = 40, origin = "assumed" } },
        );
        // The slowest colour refresh that is published takes 39 s in the room.
        if inks != Inks::Bw {
            add("busy", toml::toml! { timeout = "90s" });
            add(
                "rules",
                toml::toml! { busy-stuck = "90s" refresh-max = "90s" },
            );
        }
        file.to_string()
    }
}

impl fmt::Display for Bare {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}x{}", self.controller.id, self.size.0, self.size.1)?;
        match self.inks {
            Inks::Bw => Ok(()),
            inks => write!(f, ":{}", inks.id()),
        }
    }
}
