//! Judges a current or a power, with what the rig itself adds to it.

use std::ops::RangeInclusive;

use inkbench_measure::{Celsius, Limit, Measurement, Origin, Status};
use inkbench_rig::Rig;

use crate::metering::Gauge;
use crate::outcome::{Halt, Outcome};

/// The sheets give their currents at 25 °C, and leakage grows with heat.
const ROOM: RangeInclusive<Celsius> = Celsius(15.0)..=Celsius(32.0);
/// How far above a typical value earns a warning.
const TIMES_TYPICAL: f64 = 2.0;

pub fn need_gauge(rig: &Rig) -> Result<Gauge, Halt> {
    Gauge::of(rig).ok_or_else(|| {
        Halt::not_run("the rig has no meter and no supply ([meter] or [supply] in a rig file)")
    })
}

pub fn unresolved_hint(gauge: Gauge) -> &'static str {
    match gauge {
        Gauge::Meter => {
            "the meter cannot resolve this limit; for microamperes, give it a shunt in the rig file"
        }
        Gauge::Supply => "a supply's read-back is too coarse for this limit: add a [meter]",
    }
}

pub struct Judge {
    pub gauge: Gauge,
    /// Why a value above the sheet's limit need not be the panel's fault.
    pub doubt: Option<String>,
    /// For a value that is.
    pub hint: &'static str,
}

impl Judge {
    pub fn new(rig: &mut Rig, hint: &'static str) -> Result<Self, Halt> {
        let gauge = need_gauge(rig)?;
        let carrier = rig.setup().carrier;
        let doubt = if carrier.regulator || carrier.level_shifter {
            Some(format!(
                "the `{}` carrier's own current is part of this: measure it empty, and add that \
                 to a plan's limit, or use a carrier with nothing in the supply",
                carrier.id
            ))
        } else {
            let ambient = rig.ambient()?.filter(|ambient| !ROOM.contains(ambient));
            ambient.map(|ambient| {
                format!(
                    "the limit holds at 25 °C and the bench is at {ambient}: test it again there"
                )
            })
        };
        Ok(Self { gauge, doubt, hint })
    }

    pub fn measure(&self, outcome: &mut Outcome, value: Measurement, limit: Option<&Limit>) {
        let mut value = match limit {
            Some(limit) => value.against(&with_a_top(limit)),
            None => value,
        };
        let mut hint = self.hint;
        match (value.status, &self.doubt) {
            (Status::Fail, Some(doubt)) => (value.status, hint) = (Status::Inconclusive, doubt),
            // Not even a guess is met by a value that cannot be told from it.
            (Status::Warning, _) if value.max.is_some_and(|max| value.bounds().0 <= max) => {
                value.status = Status::Inconclusive;
            }
            _ => {}
        }
        let judged = outcome.judged(value.clone());
        if judged.status == Status::Inconclusive && !is_above(&judged) {
            hint = unresolved_hint(self.gauge);
        }
        outcome.measure(value, hint);
    }
}

fn is_above(value: &Measurement) -> bool {
    value.max.is_some_and(|max| value.bounds().0 > max)
}

/// A figure that is only typical gets a top that can only warn.
fn with_a_top(limit: &Limit) -> Limit {
    match (limit.min, limit.typ, limit.max) {
        (None, Some(typ), None) => Limit {
            max: Some(typ * TIMES_TYPICAL),
            origin: Origin::Assumed,
            ..limit.clone()
        }
        .citing("twice the sheet's typical value"),
        _ => limit.clone(),
    }
}

/// Judging nothing is not a pass.
pub fn need_a_limit(outcome: &Outcome) -> Result<(), Halt> {
    let mut measurements = outcome.result.measurements.iter();
    if measurements.all(|value| value.status == Status::Unjudged) {
        return Err(Halt::not_run(
            "it was measured, but neither the panel file nor the plan has a limit for it",
        ));
    }
    Ok(())
}
