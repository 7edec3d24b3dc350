//! The bench as it was when limits were learned.

use std::fmt;

use inkbench_measure::{Celsius, number};
use serde::{Deserialize, Serialize};

/// How far outside the learned temperatures the limits still hold. Their margins allow for it, and
/// for a probe that is off by as much again.
pub const DRIFT: Celsius = Celsius(2.0);

/// The least and the greatest of some temperatures, in °C.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TemperatureRange {
    pub min: f64,
    pub max: f64,
}

impl TemperatureRange {
    pub fn around(temperatures: impl IntoIterator<Item = Celsius>) -> Option<Self> {
        let each = (temperatures.into_iter()).map(|Celsius(it)| Self { min: it, max: it });
        each.reduce(|all, one| Self {
            min: all.min.min(one.min),
            max: all.max.max(one.max),
        })
    }

    pub fn is_within(self, distance: Celsius, of: Celsius) -> bool {
        (self.min - distance.0..=self.max + distance.0).contains(&of.0)
    }
}

impl fmt::Display for TemperatureRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match number(self.min) == number(self.max) {
            true => write!(f, "{}", Celsius(self.max)),
            false => write!(f, "{} to {}", number(self.min), Celsius(self.max)),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Conditions {
    pub carrier: String,
    /// As [`inkbench_measure::PanelFacts::waveforms`].
    pub waveforms: String,
    /// By the rig's reference sensor.
    pub room: Option<TemperatureRange>,
    /// By the panels' own sensors, which choose the factory waveform.
    pub sensor: Option<TemperatureRange>,
}
