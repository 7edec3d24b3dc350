//! Which row the user means, and whether this panel and rig could pass it.

use inkbench_input::InputError;
use inkbench_measure::{Row, Stress};
use inkbench_panel::Figure;
use inkbench_suite::{IMAGE_PATTERNS, Plan};

use crate::Site;
use crate::inspection::real_waveform;
use crate::series::refuse_twins;

const LIFE: &str = "life";
const ELSEWHERE: &str = "elsewhere";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Whereabouts {
    #[default]
    AtTheBench,
    /// From a stress that was applied elsewhere.
    Returned,
}

#[derive(Debug, Clone, Default)]
pub struct Request {
    pub row: String,
    pub serials: Vec<String>,
    /// In place of the sheet's life.
    pub refreshes: Option<u64>,
    pub panels: Whereabouts,
}

impl Request {
    pub(super) fn row(&self, site: &Site, plan: &Plan) -> Result<Row, InputError> {
        let (panel, name) = (&site.panel, self.row.trim().to_lowercase());
        let refuse = |cause: String, help: &str| Err(InputError::new(cause).with_help(help));
        let rows = || panel.clauses.iter().filter_map(|it| it.stress());
        let stress = match (
            name.as_str(),
            self.refreshes,
            rows().find(|(row, _)| row.to_lowercase() == name),
        ) {
            (LIFE, Some(refreshes), _) => Stress::Endure { refreshes },
            (_, Some(_), _) => {
                return refuse(
                    format!("row `{name}` counts no refreshes"),
                    "give --refreshes with --row life",
                );
            }
            (_, _, Some((_, stress))) => stress,
            (ELSEWHERE, ..) => Stress::Elsewhere,
            _ => {
                let known = String::from_iter(rows().map(|(row, _)| format!("{row}, ")));
                return refuse(
                    format!("{} has no reliability row `{name}`", panel.id),
                    &format!(
                        "the rows are {known}and `elsewhere` for a stress of your own; `inkbench explain` describes a panel's rows, and `--row life --refreshes N` works on any panel"
                    ),
                );
            }
        };
        refuse_twins(&self.serials)?;
        real_waveform(panel)?;
        if !plan.test_ids().any(|id| id == IMAGE_PATTERNS) {
            return refuse(
                "the picture would not be judged, and no reliability row can pass without judging it".to_owned(),
                "give the rig a camera, or run this at a terminal, with the standard plan",
            );
        }
        if stress.needs_the_socket() && self.serials.len() > 1 {
            return refuse(
                format!("{stress} needs the panel in the socket, which holds only one"),
                "give one --serial, and run the row again for each panel",
            );
        }
        if matches!(stress, Stress::Retain { .. })
            && !site
                .rig
                .setup
                .camera
                .as_ref()
                .is_some_and(|it| it.has_grey_scale())
        {
            return refuse(
                "this row measures reflectance, and the rig cannot".to_owned(),
                "give the rig a camera with `greys`: see docs/camera.md",
            );
        }
        let (setup, stays_seated) = (
            &site.rig.setup,
            stress.needs_the_socket() || self.serials.is_empty(),
        );
        if stress.temperatures().is_some()
            && stays_seated
            && setup.pins.power.is_none()
            && setup.supply.is_none()
        {
            return refuse(
                "this rig cannot switch the panel off, so it could be powered while condensation forms on it".to_owned(),
                "give the rig a power switch or a supply; or, for storage and cycling, give --serial and unplug the panel",
            );
        }
        let range = match stress {
            Stress::Operate { .. } => &panel.operating,
            _ => panel
                .figures
                .get(&Figure::Storage)
                .unwrap_or(&panel.operating),
        };
        if stress.temperatures().is_some_and(|[low, high]| {
            range.min.is_some_and(|it| low < it) || range.max.is_some_and(|it| high > it)
        }) {
            return refuse(
                format!("{stress} is outside the panel's range, {range}"),
                "correct the row or the range in the panel file",
            );
        }
        let name = rows()
            .map(|(row, _)| row)
            .find(|row| row.to_lowercase() == name)
            .unwrap_or(&name)
            .to_owned();
        Ok(Row {
            name,
            stress,
            serials: self.serials.clone(),
        })
    }
}
