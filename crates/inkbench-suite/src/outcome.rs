//! What a test gathers, and the one place where that becomes a verdict.

use std::collections::BTreeMap;

use inkbench_measure::{
    BusyPeriod, Judgement, Limit, Measurement, Origin, Status, Stop, StopCause, TestResult, Unit,
    Verdict,
};
use inkbench_panel::Picture;
use inkbench_rig::{PlayError, RigError, Timed};

const TRIES: usize = 3;

/// A plan's bounds on one measurement.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Bounds {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// Why a test ended early.
#[derive(Debug)]
pub enum Halt {
    NotRun(String),
    Fail {
        why: String,
        hint: String,
    },
    Inconclusive {
        why: String,
        hint: String,
    },
    /// The run cannot go on.
    Stop(Stop),
}

impl Halt {
    pub fn not_run(why: impl Into<String>) -> Self {
        Self::NotRun(why.into())
    }

    pub fn fail(why: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Fail {
            why: why.into(),
            hint: hint.into(),
        }
    }

    pub fn inconclusive(why: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Inconclusive {
            why: why.into(),
            hint: hint.into(),
        }
    }

    pub fn no_answer(message: &str, hint: &str) -> Self {
        Self::Stop(Stop {
            cause: StopCause::NoAnswer,
            message: message.to_owned(),
            hint: Some(hint.to_owned()),
        })
    }
}

impl From<RigError> for Halt {
    fn from(error: RigError) -> Self {
        Self::Stop(error.to_stop())
    }
}

impl From<PlayError> for Halt {
    fn from(error: PlayError) -> Self {
        match error {
            PlayError::Rig(error) => error.into(),
            PlayError::Panel(fault) => Self::fail(fault.to_string(), fault.hint()),
        }
    }
}

pub struct Outcome {
    pub result: TestResult,
    bounds: BTreeMap<String, Bounds>,
    /// The hint for each measurement, should it not pass.
    hints: Vec<String>,
}

impl Outcome {
    pub fn new(id: &str, bounds: BTreeMap<String, Bounds>) -> Self {
        Self {
            result: TestResult::new(id, Verdict::Inconclusive),
            bounds,
            hints: Vec::new(),
        }
    }

    /// Judges by the plan's bounds where it has any, and else by the measurement's own limit.
    pub fn judged(&self, measurement: Measurement) -> Measurement {
        let Some(bounds) = self.bounds.get(&measurement.name) else {
            return measurement;
        };
        // A bound that the plan leaves out stays as it was, unless it was only a guess.
        let kept = measurement
            .limit()
            .filter(|own| own.origin != Origin::Assumed);
        let mut limit = Limit::new(bounds.min, bounds.max, measurement.unit, Origin::User);
        if let Some(own) = kept {
            limit.min = limit.min.or(own.min);
            limit.max = limit.max.or(own.max);
            if (limit.min, limit.max) != (bounds.min, bounds.max) {
                limit = limit.citing(format!("the other bound is {}", own.source()));
            }
        }
        measurement.against(&limit)
    }

    /// Takes a measurement again while it straddles its limit, as a pause of the host can make it.
    pub fn sharpest(
        &mut self,
        mut take: impl FnMut(&mut Self) -> Result<Measurement, Halt>,
    ) -> Result<Measurement, Halt> {
        let mut tries = 1..TRIES;
        loop {
            let measurement = take(self)?;
            if self.judged(measurement.clone()).status != Status::Inconclusive
                || tries.next().is_none()
            {
                return Ok(measurement);
            }
        }
    }

    pub fn measure(&mut self, measurement: Measurement, hint: impl Into<String>) {
        let measurement = self.judged(measurement);
        if measurement.status == Status::Warning {
            self.warn(standing(&measurement));
        }
        self.result.measurements.push(measurement);
        self.hints.push(hint.into());
    }

    /// Puts a period on the run's BUSY timeline.
    pub fn saw(&mut self, timed: &Timed) {
        let millis = |time| Unit::Milliseconds.of(time).unwrap_or_default();
        self.result.evidence.busy.push(BusyPeriod {
            activity: timed.activity.to_string(),
            opcode: timed.opcode,
            start_s: timed.pulse.start.as_secs_f64(),
            duration_ms: millis(timed.pulse.length.middle()),
            uncertainty_ms: millis(timed.pulse.length.uncertainty()),
            cut: false,
        });
    }

    /// Keeps a picture that went to the controller, once.
    pub fn sent(&mut self, name: &str, picture: &Picture) {
        let pictures = &mut self.result.evidence.pictures;
        if pictures.iter().all(|kept| kept.name != name) {
            pictures.push(picture.named(name));
        }
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.result.warnings.push(warning.into());
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.result.notes.push(note.into());
    }

    /// The verdict from how the test ended, its measurements, and the rules on its own traffic.
    pub fn conclude(mut self, ended: &Result<(), Halt>, traffic: Judgement) -> TestResult {
        let first = |status| {
            let mut all = self.result.measurements.iter().zip(&self.hints);
            let (measurement, hint) = all.find(|(measurement, _)| measurement.status == status)?;
            Some((standing(measurement), hint.clone()))
        };
        let (verdict, why, hint) = match (ended, first(Status::Fail)) {
            (Err(Halt::Fail { why, hint }), _) => (Verdict::Fail, why.clone(), Some(hint.clone())),
            (_, Some((why, hint))) => (Verdict::Fail, why, Some(hint)),
            (Err(Halt::NotRun(why)), _) => (Verdict::NotRun, why.clone(), None),
            (Err(Halt::Inconclusive { why, hint }), _) => {
                (Verdict::Inconclusive, why.clone(), Some(hint.clone()))
            }
            (Err(Halt::Stop(stop)), _) => (
                Verdict::Inconclusive,
                stop.message.clone(),
                stop.hint.clone(),
            ),
            (Ok(()), None) => match (first(Status::Inconclusive), traffic.errors().next()) {
                (Some((why, hint)), _) => (Verdict::Inconclusive, why, Some(hint)),
                // The host's mistake, such as a panel file's sequence without a wait.
                (None, Some(error)) => (
                    Verdict::Inconclusive,
                    format!(
                        "the test's own traffic broke `{}`: {}",
                        error.rule, error.message
                    ),
                    Some(format!("check the panel file's sequences; {}", error.hint)),
                ),
                (None, None) => (Verdict::Pass, String::new(), None),
            },
        };
        self.result.verdict = verdict;
        self.result.why = Some(why).filter(|why| !why.is_empty());
        self.result.hint = hint;
        self.result.findings = traffic.findings;
        self.result
    }
}

/// A measurement that did not pass, against its limit.
fn standing(measurement: &Measurement) -> String {
    let relation = match measurement.status {
        Status::Inconclusive => "which cannot be told from the limit",
        Status::Warning => "which is not inside",
        _ => "which is outside",
    };
    let limit = measurement.limit();
    let limit = limit.map(|limit| format!("{limit} ({})", limit.source()));
    let name = &measurement.name;
    format!(
        "{name} is {measurement}, {relation} {}",
        limit.unwrap_or_default()
    )
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    /// A 50 ms value under a built-in limit of 60 to 70 ms, and a plan that gives only a maximum.
    #[rstest]
    #[case(Origin::Derived, Verdict::Fail)]
    #[case(Origin::Assumed, Verdict::Pass)]
    fn a_plan_that_gives_one_bound_keeps_the_other(#[case] own: Origin, #[case] verdict: Verdict) {
        let bounds = Bounds {
            min: None,
            max: Some(80.0),
        };
        let mut outcome = Outcome::new("t", [("duration".to_owned(), bounds)].into());
        let limit = Limit::new(Some(60.0), Some(70.0), Unit::Milliseconds, own);
        let duration = Measurement::new("duration", 50.0, 1.0, Unit::Milliseconds);
        outcome.measure(duration.against(&limit), "");
        let result = outcome.conclude(&Ok(()), Judgement::default());
        assert_eq!(result.verdict, verdict);
        assert_eq!(result.measurements[0].max, Some(80.0));
    }

    #[test]
    fn a_failed_measurement_stands_even_if_the_rig_then_fails() {
        let mut outcome = Outcome::new("t", BTreeMap::new());
        let limit = Limit::new(None, Some(1.0), Unit::None, Origin::Sheet);
        outcome.measure(
            Measurement::new("n", 2.0, 0.0, Unit::None).against(&limit),
            "",
        );
        let result = outcome.conclude(&Err(RigError::Timeout.into()), Judgement::default());
        assert_eq!(result.verdict, Verdict::Fail);
    }
}
