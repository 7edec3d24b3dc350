//! The `[cosmetic]` table of a panel file, in millimetres.

use inkbench_input::{InputError, printable};
use serde::Deserialize;
use toml::Spanned;

use super::layers::Layers;
use crate::{Cosmetic, CosmeticRow, DefectKind, Micrometres};

#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields)]
pub struct Table {
    conditions: Option<String>,
    spot: Option<Spanned<Row>>,
    line: Option<Spanned<Row>>,
    scratch: Option<Spanned<Row>>,
    bubble: Option<Spanned<Row>>,
    warp: Option<Spanned<Row>>,
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    rename_all = "kebab-case",
    expecting = "a table such as { ignore = 0.2, max = 0.4, count = 3 }"
)]
struct Row {
    ignore: Option<Size>,
    ignore_width: Option<Size>,
    max: Size,
    max_width: Option<Size>,
    #[serde(default)]
    count: u8,
    apart: Option<Size>,
    spot_length: Option<Size>,
    spot_ratio: Option<u32>,
    section: Option<String>,
    reading: Option<String>,
}

#[derive(Deserialize, Clone, Copy, PartialEq, PartialOrd)]
#[serde(try_from = "f64")]
struct Size(Micrometres);

impl TryFrom<f64> for Size {
    type Error = String;

    fn try_from(millimetres: f64) -> Result<Self, String> {
        Micrometres::from_millimetres(millimetres).map(Self)
    }
}

impl Table {
    pub fn resolve(&self, layers: &Layers) -> Result<Cosmetic, InputError> {
        let rows = [
            (DefectKind::Spot, &self.spot),
            (DefectKind::Line, &self.line),
            (DefectKind::Scratch, &self.scratch),
            (DefectKind::Bubble, &self.bubble),
            (DefectKind::Warp, &self.warp),
        ];
        let rows = rows.into_iter().filter_map(|(kind, row)| {
            let row = row.as_ref()?;
            Some(match row.get_ref().mistake(kind) {
                Some((cause, help)) => Err(layers.error(row.span(), cause, help)),
                None => Ok((kind, row.get_ref().resolve(kind))),
            })
        });
        Ok(Cosmetic {
            conditions: self.conditions.as_deref().map(printable),
            rows: rows.collect::<Result<_, _>>()?,
        })
    }
}

impl Row {
    fn mistake(&self, kind: DefectKind) -> Option<(String, &'static str)> {
        let (line, scratch) = (kind == DefectKind::Line, kind == DefectKind::Scratch);
        let keys = [
            ("ignore-width", self.ignore_width.is_some(), line || scratch),
            ("max-width", self.max_width.is_some(), line || scratch),
            ("apart", self.apart.is_some(), kind.is_in_the_picture()),
            ("spot-length", self.spot_length.is_some(), line),
            ("spot-ratio", self.spot_ratio.is_some(), line),
        ];
        if let Some((key, ..)) = keys.iter().find(|(_, given, applies)| *given && !applies) {
            return Some((
                format!("`{key}` does not apply to a {}", kind.name()),
                "remove it",
            ));
        }
        let too_wide = self.max_width.is_some() && self.ignore_width > self.max_width;
        (self.ignore > Some(self.max) || too_wide).then(|| {
            (
                "this row ignores sizes that it rejects".to_owned(),
                "make ignore ≤ max; a key that is left out comes from the panel that this file extends",
            )
        })
    }

    fn resolve(&self, kind: DefectKind) -> CosmeticRow {
        let size = |size: Option<Size>| size.map(|size| size.0);
        CosmeticRow {
            kind,
            ignore: size(self.ignore),
            ignore_width: size(self.ignore_width),
            max: self.max.0,
            max_width: size(self.max_width),
            count: self.count.into(),
            apart: size(self.apart),
            spot_length: size(self.spot_length),
            spot_ratio: self.spot_ratio,
            section: self.section.as_deref().map(printable),
            reading: self.reading.as_deref().map(printable),
        }
    }
}
