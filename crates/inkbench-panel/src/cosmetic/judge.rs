//! Judges a panel's defects by its table.

use std::collections::BTreeSet;
use std::fmt;

use super::{Cosmetic, CosmeticRow, Defect, DefectKind, Micrometres};

/// Where a table has no row for lines, a longer one is a wrong image rather than a blemish. The
/// ED013TC1 sheet (§10) allows no line defect, and no built-in table allows one of even 1 mm.
const BROKEN_LINE: Micrometres = Micrometres(5_000);

/// What the table makes of one defect by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ruling {
    Ignored,
    /// Towards the number that a panel may have.
    Counted,
    Rejected,
    /// The table has no row for it.
    Unjudged,
}

impl fmt::Display for Ruling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ignored => "ignored",
            Self::Counted => "counted",
            Self::Rejected => "rejected",
            Self::Unjudged => "not judged",
        })
    }
}

/// A panel is accepted if there is no failure and no doubt.
#[derive(Debug, Default)]
pub struct Appraisal {
    /// One for each defect.
    pub rulings: Vec<Ruling>,
    pub failures: Vec<String>,
    pub doubts: Vec<String>,
    /// The readings of ambiguous rows on which this rests.
    pub readings: BTreeSet<String>,
}

impl Cosmetic {
    pub fn appraise(&self, defects: &[Defect]) -> Appraisal {
        let mut appraisal = Appraisal::default();
        let mut counted = Vec::new();
        for defect in defects {
            let row = self.row_for(defect);
            let ruling = match row {
                Some(row) => row.rule(defect),
                None if defect.kind == DefectKind::Line && defect.length() > BROKEN_LINE => {
                    Ruling::Rejected
                }
                None if defect.kind.is_cosmetic() => Ruling::Unjudged,
                None => Ruling::Rejected,
            };
            appraisal.rulings.push(ruling);
            match (ruling, row) {
                (Ruling::Ignored, _) => {}
                (Ruling::Counted, row) => counted.extend(row.map(|row| (defect, row))),
                (Ruling::Rejected, Some(row)) => {
                    appraisal.fail(
                        format!("{defect} is too large for a {}", row.kind.name()),
                        row,
                    );
                }
                (Ruling::Rejected, None) => appraisal
                    .failures
                    .push(format!("`{defect}` is not allowed on any panel")),
                (Ruling::Unjudged, _) => appraisal
                    .doubts
                    .push(format!("the panel file has no cosmetic limit for {defect}")),
            }
            // The row for lines also decides which of them are spots.
            let elongated =
                defect.kind == DefectKind::Line || defect.length().0 / 2 > defect.width().0;
            match row.map(|row| row.kind) {
                Some(DefectKind::Spot) if elongated => {
                    appraisal.rests_on(self.rows.get(&DefectKind::Line))
                }
                Some(DefectKind::Spot) => {}
                _ => appraisal.rests_on(row),
            }
        }
        for row in self.rows.values() {
            let count = counted
                .iter()
                .filter(|(_, own)| own.kind == row.kind)
                .count();
            if count > row.count as usize {
                let (kind, most) = (row.kind.name(), row.count);
                appraisal.fail(
                    format!(
                        "{} of this size were found, and the table allows {most}",
                        inkbench_input::counted(count, kind)
                    ),
                    row,
                );
            }
        }
        // The search for pairs is quadratic, and a panel that has failed may have any number.
        if appraisal.failures.is_empty() {
            counted.retain(|(defect, _)| defect.kind.is_in_the_picture());
            appraisal.check_spacing(&counted);
            if counted.len() > 1 {
                appraisal.rests_on(self.rows.get(&DefectKind::Spot));
            }
        }
        appraisal
    }

    /// Whether the verdict can depend on where this defect is.
    pub fn needs_place(&self, defect: &Defect) -> bool {
        let counts = |row: &CosmeticRow| row.apart.is_some() && row.rule(defect) == Ruling::Counted;
        self.row_for(defect).is_some_and(counts)
    }

    /// Between spot and line the shape decides, whatever the inspector called it.
    fn row_for(&self, defect: &Defect) -> Option<&CosmeticRow> {
        let (length, width) = (defect.length(), u64::from(defect.width().0));
        let kind = match self.rows.get(&DefectKind::Line) {
            Some(line)
                if defect.kind.is_in_the_picture()
                    && (line.spot_length.is_some() || line.spot_ratio.is_some()) =>
            {
                let short = line.spot_length.is_some_and(|most| length <= most);
                let stout = line
                    .spot_ratio
                    .is_some_and(|ratio| u64::from(length.0) <= u64::from(ratio) * width);
                if short || stout {
                    DefectKind::Spot
                } else {
                    DefectKind::Line
                }
            }
            _ => defect.kind,
        };
        self.rows.get(&kind)
    }
}

impl CosmeticRow {
    fn rule(&self, defect: &Defect) -> Ruling {
        let other_side = if self.is_round() {
            defect.width()
        } else {
            defect.length()
        };
        let twice_the_size = u64::from(defect.length().0) + u64::from(other_side.0);
        let fits = |bound: Micrometres| twice_the_size <= 2 * u64::from(bound.0);
        let thin = |bound: Micrometres| defect.width() <= bound;
        let ignored = match (self.ignore.map(fits), self.ignore_width.map(thin)) {
            (Some(short), Some(thin)) if self.kind == DefectKind::Line => short || thin,
            (Some(short), Some(thin)) => short && thin,
            (one, other) => one.or(other).unwrap_or(false),
        };
        if !fits(self.max) || !self.max_width.is_none_or(thin) {
            Ruling::Rejected
        } else if ignored {
            Ruling::Ignored
        } else {
            Ruling::Counted
        }
    }
}

impl Appraisal {
    fn fail(&mut self, what: String, row: &CosmeticRow) {
        self.failures
            .push(format!("{what} ({}: {row})", row.source()));
    }

    fn rests_on(&mut self, row: Option<&CosmeticRow>) {
        self.readings
            .extend(row.and_then(|row| row.reading.clone()));
    }

    fn check_spacing(&mut self, counted: &[(&Defect, &CosmeticRow)]) {
        for (index, (one, one_row)) in counted.iter().enumerate() {
            for (other, other_row) in &counted[..index] {
                let row = if one_row.apart > other_row.apart {
                    one_row
                } else {
                    other_row
                };
                let Some(apart) = row.apart else { continue };
                let Some(([x1, y1], [x2, y2])) = one.place.zip(other.place) else {
                    self.doubts.push(format!(
                        "{other} and {one} must be over {apart} mm apart, and a position is missing"
                    ));
                    continue;
                };
                let square = |a: Micrometres, b: Micrometres| u128::from(a.0.abs_diff(b.0)).pow(2);
                if square(x1, x2) + square(y1, y2) <= square(apart, Micrometres(0)) {
                    self.fail(format!("{other} and {one} are too close"), row);
                }
            }
        }
    }
}
