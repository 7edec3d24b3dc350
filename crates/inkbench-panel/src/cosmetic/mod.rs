//! Defects, and the sheets' tables that judge them.

mod defect;
mod judge;

use std::collections::BTreeMap;
use std::fmt;

pub use defect::{Defect, DefectKind, Micrometres};
pub use judge::{Appraisal, Ruling};

/// A sheet's table. It has no rows if the sheet has none.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Cosmetic {
    /// The light, distance and time of an inspection.
    pub conditions: Option<String>,
    pub rows: BTreeMap<DefectKind, CosmeticRow>,
}

/// Every bound is inclusive. The size of a spot or a bubble is (L + W) / 2, and of the rest L.
#[derive(Debug, Clone, PartialEq)]
pub struct CosmeticRow {
    pub kind: DefectKind,
    pub ignore: Option<Micrometres>,
    pub ignore_width: Option<Micrometres>,
    pub max: Micrometres,
    pub max_width: Option<Micrometres>,
    /// How many a panel may have that are neither ignored nor too large.
    pub count: u32,
    /// Those must be further than this from any other such spot or line.
    pub apart: Option<Micrometres>,
    /// A line no longer than this is a spot.
    pub spot_length: Option<Micrometres>,
    /// So is one no longer than this many times its width.
    pub spot_ratio: Option<u32>,
    /// `None` for a user's own figures.
    pub section: Option<String>,
    /// How the row is read, where the sheet leaves room for doubt.
    pub reading: Option<String>,
}

impl CosmeticRow {
    pub fn source(&self) -> String {
        let section = self.section.as_ref();
        section.map_or("user".to_owned(), |section| format!("sheet §{section}"))
    }

    fn is_round(&self) -> bool {
        matches!(self.kind, DefectKind::Spot | DefectKind::Bubble)
    }

    /// Such as `L ≤ 2 mm and W ≤ 0.05 mm`.
    fn bounds(&self, size: Option<Micrometres>, joint: &str, width: Option<Micrometres>) -> String {
        let symbol = match self.kind {
            DefectKind::Warp => "T",
            _ if self.is_round() => "D",
            _ => "L",
        };
        let size = size.map(|size| format!("{symbol} ≤ {size} mm"));
        let width = width.map(|width| format!("W ≤ {width} mm"));
        Vec::from_iter(size.into_iter().chain(width)).join(joint)
    }
}

/// The row in words.
impl fmt::Display for CosmeticRow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(length) = self.spot_length {
            write!(f, "a spot if L ≤ {length} mm; ")?;
        }
        if let Some(ratio) = self.spot_ratio {
            write!(f, "a spot if L ≤ {ratio} W; ")?;
        }
        if self.ignore.or(self.ignore_width).is_some() {
            let joint = if self.kind == DefectKind::Line {
                " or "
            } else {
                " and "
            };
            write!(
                f,
                "ignored if {}; ",
                self.bounds(self.ignore, joint, self.ignore_width)
            )?;
        }
        if self.count > 0 {
            let bounds = self.bounds(Some(self.max), " and ", self.max_width);
            let apart = self.apart.map(|apart| format!(", over {apart} mm apart"));
            write!(
                f,
                "at most {} with {bounds}{}; ",
                self.count,
                apart.unwrap_or_default()
            )?;
        }
        f.write_str("no other")
    }
}
