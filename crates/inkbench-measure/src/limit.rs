use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Status, Unit, number};

/// Why a number is the limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    /// A minimum or maximum in a datasheet.
    Sheet,
    /// Computed from the loaded waveform, by a formula that published measurements confirm.
    Derived,
    /// A window around published measurements of this controller.
    Field,
    /// Learned from the user's known-good panels.
    Baseline,
    /// From the user's plan file.
    User,
    /// A guess, or a sheet's typical value. Outside it is a warning, never a failure.
    Assumed,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sheet => "sheet",
            Self::Derived => "derived",
            Self::Field => "field",
            Self::Baseline => "baseline",
            Self::User => "user",
            Self::Assumed => "assumed",
        })
    }
}

/// Bounds with their unit and origin. Both bounds are inside the limit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Limit {
    pub min: Option<f64>,
    pub typ: Option<f64>,
    pub max: Option<f64>,
    pub unit: Unit,
    pub origin: Origin,
    /// The sheet's section, or for other origins the source or the reasoning.
    pub section: Option<String>,
}

impl Limit {
    pub fn new(min: Option<f64>, max: Option<f64>, unit: Unit, origin: Origin) -> Self {
        Self {
            min,
            typ: None,
            max,
            unit,
            origin,
            section: None,
        }
    }

    pub fn citing(self, section: impl Into<String>) -> Self {
        Self {
            section: Some(section.into()),
            ..self
        }
    }

    /// Judges a value that lies somewhere from `low` to `high`.
    pub fn judge(&self, low: f64, high: f64) -> Status {
        if self.min.is_none() && self.max.is_none() {
            return Status::Unjudged;
        }
        let min = self.min.unwrap_or(f64::NEG_INFINITY);
        let max = self.max.unwrap_or(f64::INFINITY);
        // In this order, a NaN is neither inside nor outside.
        if min <= low && high <= max {
            Status::Pass
        } else if self.origin == Origin::Assumed {
            Status::Warning
        } else if high < min || max < low {
            Status::Fail
        } else {
            Status::Inconclusive
        }
    }

    /// The origin with its section, such as `sheet §7-3`.
    pub fn source(&self) -> String {
        match &self.section {
            Some(section) if section.starts_with(|first: char| first.is_ascii_digit()) => {
                let mark = if self.origin == Origin::Sheet {
                    " §"
                } else {
                    ": "
                };
                format!("{}{mark}{section}", self.origin)
            }
            Some(section) => format!("{}: {section}", self.origin),
            None => self.origin.to_string(),
        }
    }
}

/// The bounds alone, such as `≥ 100 ns`.
impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |value| self.unit.show(value);
        f.pad(&match (self.min, self.typ, self.max) {
            (Some(min), _, Some(max)) if min == max => format!("= {}", show(max)),
            (Some(min), _, Some(max)) => format!("{} to {}", number(min), show(max)),
            (Some(min), _, None) => format!("≥ {}", show(min)),
            (None, _, Some(max)) => format!("≤ {}", show(max)),
            (None, Some(typ), None) => format!("typically {}", show(typ)),
            (None, None, None) => "none".to_owned(),
        })
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(10.0, 20.0, Origin::Sheet, Status::Pass)]
    #[case(9.9, 12.0, Origin::Sheet, Status::Inconclusive)]
    #[case(20.0, 21.0, Origin::Derived, Status::Inconclusive)]
    #[case(5.0, 25.0, Origin::Field, Status::Inconclusive)]
    #[case(20.1, 21.0, Origin::User, Status::Fail)]
    #[case(1.0, 9.9, Origin::Field, Status::Fail)]
    #[case(1.0, 9.9, Origin::Assumed, Status::Warning)]
    #[case(f64::NAN, f64::NAN, Origin::Sheet, Status::Inconclusive)]
    fn only_a_whole_interval_passes_or_fails(
        #[case] low: f64,
        #[case] high: f64,
        #[case] origin: Origin,
        #[case] status: Status,
    ) {
        let limit = Limit::new(Some(10.0), Some(20.0), Unit::Milliseconds, origin);
        assert_eq!(limit.judge(low, high), status);
    }

    #[test]
    fn no_bounds_is_no_pass() {
        let limit = Limit::new(None, None, Unit::Milliseconds, Origin::Sheet);
        assert_eq!(limit.judge(1.0, 1.0), Status::Unjudged);
    }
}
