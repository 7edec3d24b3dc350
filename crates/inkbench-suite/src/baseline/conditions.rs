//! Whether the bench is as it was when the limits were learned.

use std::fmt;

use inkbench_measure::{Celsius, number};
use serde::{Deserialize, Serialize};

use super::step;
use crate::halt::Halt;
use crate::outcome::Outcome;
use crate::session::Session;

/// How far outside the learned temperatures the limits still hold. Their margins allow for it, and
/// for a probe that is off by as much again.
pub const DRIFT: Celsius = Celsius(2.0);

/// The least and the greatest of some temperatures, in °C.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Window {
    pub min: f64,
    pub max: f64,
}

impl Window {
    pub fn around(temperatures: impl IntoIterator<Item = Celsius>) -> Option<Self> {
        let each = (temperatures.into_iter()).map(|Celsius(it)| Self { min: it, max: it });
        each.reduce(|all, one| Self {
            min: all.min.min(one.min),
            max: all.max.max(one.max),
        })
    }

    fn is_within(self, distance: Celsius, of: Celsius) -> bool {
        (self.min - distance.0..=self.max + distance.0).contains(&of.0)
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", number(self.min), Celsius(self.max))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Conditions {
    pub carrier: String,
    /// As [`inkbench_measure::PanelFacts::waveforms`].
    pub waveforms: String,
    /// By the rig's reference sensor.
    pub room: Option<Window>,
    /// By the panels' own sensors, which choose the factory waveform.
    pub sensor: Option<Window>,
}

/// What a learned limit can say here and now.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Fit {
    #[default]
    Holds,
    /// The limit says nothing either way, for this reason.
    Mismatch(String),
}

impl Conditions {
    pub fn fit(&self, session: &mut Session<'_>, outcome: &mut Outcome) -> Result<Fit, Halt> {
        let carrier = session.rig.setup().carrier.id;
        let mismatch = if self.carrier != carrier {
            Some(format!(
                "it was learned on the `{}` carrier, and this rig has `{carrier}`",
                self.carrier
            ))
        } else if self.waveforms != session.panel.waveforms_fingerprint() {
            Some("it was learned with other waveforms or sequences than the panel file has".into())
        } else {
            self.other_temperature(session, outcome)?
        };
        Ok(mismatch.map_or(Fit::Holds, Fit::Mismatch))
    }

    fn other_temperature(
        &self,
        session: &mut Session<'_>,
        outcome: &mut Outcome,
    ) -> Result<Option<String>, Halt> {
        if let (Some(room), Some(now)) = (self.room, session.rig.ambient()?) {
            return Ok((!room.is_within(DRIFT, now))
                .then(|| format!("it was learned at {room}, and the bench is at {now}")));
        }
        // Without any temperature, only times that do not follow it are learned.
        let Some(learned) = self.sensor.or(self.room) else {
            return Ok(None);
        };
        let now = match self.sensor {
            Some(_) => step::own_temperature(session, outcome, 0)?,
            None => None,
        };
        let code = session.panel.sensor.as_ref().map_or(0.0, |it| it.step.0);
        Ok(match now {
            Some(now) if learned.is_within(Celsius(DRIFT.0.max(code)), now) => None,
            Some(now) => Some(format!(
                "it was learned from panels that read {learned}, and this one reads {now}"
            )),
            None => Some(format!(
                "it was learned at {learned}, and this rig cannot tell the temperature"
            )),
        })
    }
}
