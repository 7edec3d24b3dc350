//! What a test gathers, and the one place where that becomes a verdict.

use std::collections::BTreeMap;

use inkbench_analysis::baseline::Conditions;
use inkbench_input::Mistake;
use inkbench_measure::Cause;
use inkbench_measure::{
    BusyPeriod, Judgement, Limit, Measurement, Origin, Status, TestResult, Unit, Verdict,
};
use inkbench_panel::Picture;
use inkbench_rig::{Halt, Timed};

const TRIES: usize = 3;
const MISMATCH_HINT: &str =
    "test it in the conditions under [baseline] in the plan, or learn a baseline for these";

/// A plan's bounds on one measurement.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Bounds {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// A plan's bounds on one test, by measurement.
#[derive(Debug, Clone, Default)]
pub struct Limits {
    pub given: BTreeMap<String, Bounds>,
    pub learned: Option<(BTreeMap<String, Bounds>, Conditions)>,
}

impl Limits {
    /// The measurements that have one.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        let learned = self.learned.iter().flat_map(|(bounds, _)| bounds.keys());
        self.given.keys().chain(learned)
    }
}

/// By test, then by measurement.
pub(crate) type LimitsByTest = BTreeMap<String, BTreeMap<String, Bounds>>;

/// What a learned limit can say here and now.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Fit {
    #[default]
    Holds,
    /// The limit says nothing either way, for this reason.
    Mismatch(String),
}

/// What a camera gave during one test.
#[derive(Debug, Default)]
pub struct Photographs {
    /// Each file as it came, with a name for it.
    pub frames: Vec<(String, Vec<u8>)>,
    /// A PNG of the glass alone, with each defect numbered.
    pub marked: Option<Vec<u8>>,
}

pub struct Outcome {
    pub result: TestResult,
    pub photographs: Photographs,
    pub limits: Limits,
    /// Of the learned limits, for the measurements still to come.
    pub fit: Fit,
    /// The reason and the hint for each measurement, should it not pass.
    remarks: Vec<Mistake>,
}

impl Outcome {
    pub fn new(id: &str, limits: Limits) -> Self {
        Self {
            result: TestResult::new(id, Verdict::Inconclusive),
            photographs: Photographs::default(),
            limits,
            fit: Fit::Holds,
            remarks: Vec::new(),
        }
    }

    /// The conditions of the learned limit on `name`, if there is one and they are met.
    pub fn learned_under(&self, name: &str) -> Option<&Conditions> {
        let (bounds, conditions) = self.limits.learned.as_ref()?;
        (bounds.contains_key(name) && self.fit == Fit::Holds).then_some(conditions)
    }

    /// Judges by the plan's bounds where it has any, and else by the measurement's own limit.
    pub fn judged(&self, measurement: Measurement) -> Measurement {
        self.by_learned_bounds(self.by_given_bounds(measurement)).0
    }

    /// A learned limit only ever tightens. Also gives the reason if it does not hold here.
    fn by_learned_bounds(&self, own: Measurement) -> (Measurement, Option<&str>) {
        let learned = self.limits.learned.as_ref();
        let Some(bounds) = learned.and_then(|(bounds, _)| bounds.get(&own.name)) else {
            return (own, None);
        };
        let mut limit = Limit::new(bounds.min, bounds.max, own.unit, Origin::Baseline);
        let (low, high) = own.bounds();
        let alone = limit.judge(low, high);
        let mismatch = match &self.fit {
            Fit::Mismatch(why) => Some(why.as_str()),
            Fit::Holds => None,
        };
        let fails = alone == Status::Fail && mismatch.is_none();
        let is_firm = own.origin != Some(Origin::Assumed);
        if own.status == Status::Fail || own.status == Status::Inconclusive && is_firm && !fails {
            return (own, None);
        }
        if let Some(kept) = own.limit().filter(|it| it.origin != Origin::Assumed) {
            limit.min = [limit.min, kept.min].into_iter().flatten().reduce(f64::max);
            limit.max = [limit.max, kept.max].into_iter().flatten().reduce(f64::min);
            if (limit.min, limit.max) == (kept.min, kept.max) && !fails && mismatch.is_none() {
                return (own, None);
            }
            if (limit.min, limit.max) != (bounds.min, bounds.max) {
                limit = limit.citing(format!("kept inside {}", kept.source()));
            }
        }
        let mut judged = own.against(&limit);
        if mismatch.is_some() {
            judged.status = Status::Inconclusive;
        }
        (judged, mismatch)
    }

    pub fn by_given_bounds(&self, measurement: Measurement) -> Measurement {
        let Some(bounds) = self.limits.given.get(&measurement.name) else {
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
            let (judged, mismatch) =
                self.by_learned_bounds(self.by_given_bounds(measurement.clone()));
            if judged.status != Status::Inconclusive || mismatch.is_some() || tries.next().is_none()
            {
                return Ok(measurement);
            }
        }
    }

    pub fn measure(&mut self, measurement: Measurement, hint: impl Into<String>) {
        self.keep(self.by_given_bounds(measurement), hint);
    }

    /// As [`Self::measure`], for a value that no fault of the rig can put out of its limit.
    pub fn measure_panel_alone(&mut self, measurement: Measurement, hint: impl Into<String>) {
        if self.judged(measurement.clone()).status == Status::Fail {
            self.result.cause = Some(Cause::Panel);
        }
        self.measure(measurement, hint);
    }

    /// For a measurement that has been through [`Self::by_given_bounds`].
    pub fn keep(&mut self, measurement: Measurement, hint: impl Into<String>) {
        let (measurement, mismatch) = self.by_learned_bounds(measurement);
        let remark = match mismatch {
            Some(why) => Mistake::new(
                format!(
                    "{} is {measurement}, but the baseline does not hold: {why}",
                    measurement.name
                ),
                MISMATCH_HINT,
            ),
            None => Mistake::new(standing(&measurement), hint.into()),
        };
        if measurement.status == Status::Warning {
            self.warn(standing(&measurement));
        }
        self.result.measurements.push(measurement);
        self.remarks.push(remark);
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

    fn unmeasured(&self) -> Option<&String> {
        let measured = &self.result.measurements;
        (self.limits.names()).find(|name| measured.iter().all(|it| it.name != **name))
    }

    /// The verdict from how the test ended, its measurements, and the rules on its own traffic.
    pub fn conclude(mut self, ended: &Result<(), Halt>, traffic: Judgement) -> TestResult {
        let first = |status| {
            let mut all = self.result.measurements.iter().zip(&self.remarks);
            let (_, remark) = all.find(|(measurement, _)| measurement.status == status)?;
            Some(remark.clone())
        };
        let halt = match (ended, first(Status::Fail)) {
            (Err(halt @ Halt::Fail { .. }), _) | (Err(halt), None) => Some(halt.clone()),
            (_, Some(remark)) => Some(Halt::fail(remark.cause, remark.help)),
            (Ok(()), None) => match (first(Status::Inconclusive), traffic.errors().next()) {
                (Some(remark), _) => Some(Halt::inconclusive(remark.cause, remark.help)),
                // The host's mistake, such as a panel file's sequence without a wait.
                (None, Some(error)) => Some(Halt::inconclusive(
                    format!(
                        "the test's own traffic broke `{}`: {}",
                        error.rule, error.message
                    ),
                    format!("check the panel file's sequences; {}", error.hint),
                )),
                (None, None) => self.unmeasured().map(|name| {
                    Halt::inconclusive(
                        format!("the plan has a limit on `{name}`, which was not measured"),
                        "use a rig and a panel that can measure it, or take the limit out",
                    )
                }),
            },
        };
        self.result.verdict = Verdict::Pass;
        halt.inspect(|halt| halt.explain(&mut self.result));
        self.result.findings = traffic.findings;
        self.result
    }
}

/// A measurement that did not pass, against its limit.
fn standing(measurement: &Measurement) -> String {
    let (low, high) = measurement.bounds();
    let relation = match measurement.status {
        Status::Inconclusive
            if measurement.limit().is_some_and(|it| {
                matches!(it.judge(low, high), Status::Fail | Status::Warning)
            }) && measurement.reads_outside() =>
        {
            "which reads outside"
        }
        Status::Inconclusive => "which cannot be distinguished from the limit",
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
    use inkbench_rig::RigError;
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
        let limits = Limits {
            given: [("duration".to_owned(), bounds)].into(),
            learned: None,
        };
        let mut outcome = Outcome::new("t", limits);
        let limit = Limit::new(Some(60.0), Some(70.0), Unit::Milliseconds, own);
        let duration = Measurement::new("duration", 50.0, 1.0, Unit::Milliseconds);
        outcome.measure(duration.against(&limit), "");
        let result = outcome.conclude(&Ok(()), Judgement::default());
        assert_eq!(result.verdict, verdict);
        assert_eq!(result.measurements[0].max, Some(80.0));
    }

    /// A derived limit of 60 to 70 ms, and a learned one of 64 to 90 ms.
    #[rstest]
    #[case(66.0, Fit::Holds, Status::Pass, Origin::Baseline)]
    #[case(62.0, Fit::Holds, Status::Fail, Origin::Baseline)]
    #[case(70.0, Fit::Holds, Status::Inconclusive, Origin::Derived)]
    #[case(80.0, Fit::Holds, Status::Fail, Origin::Derived)]
    #[case(
        66.0,
        Fit::Mismatch(String::new()),
        Status::Inconclusive,
        Origin::Baseline
    )]
    #[case(
        62.0,
        Fit::Mismatch(String::new()),
        Status::Inconclusive,
        Origin::Baseline
    )]
    #[case(80.0, Fit::Mismatch(String::new()), Status::Fail, Origin::Derived)]
    fn a_learned_limit_only_tightens_and_only_where_it_holds(
        #[case] value: f64,
        #[case] fit: Fit,
        #[case] status: Status,
        #[case] origin: Origin,
    ) {
        let plan = "tests = ['busy/refresh']\n[baseline]\npanel = ''\nsimulated = true\n\
                    carrier = ''\nwaveforms = ''\n\
                    limits.'busy/refresh'.duration = { min = 64, max = 90 }";
        let plan = crate::Plan::parse(&inkbench_input::Source::new("p", plan)).unwrap();
        let planned = plan.for_panel(&inkbench_panel::Panel::load("gde029").unwrap());
        let mut outcome = Outcome::new("t", planned[1].bounds.clone());
        outcome.fit = fit;
        let limit = Limit::new(Some(60.0), Some(70.0), Unit::Milliseconds, Origin::Derived);
        let duration = Measurement::new("duration", value, 1.0, Unit::Milliseconds);
        let judged = outcome.judged(duration.against(&limit));
        assert_eq!((judged.status, judged.origin), (status, Some(origin)));
        assert_eq!(judged.max, Some(70.0));
    }

    #[test]
    fn a_failed_measurement_stands_even_if_the_rig_then_fails() {
        let mut outcome = Outcome::new("t", Limits::default());
        let limit = Limit::new(None, Some(1.0), Unit::None, Origin::Sheet);
        outcome.measure(
            Measurement::new("n", 2.0, 0.0, Unit::None).against(&limit),
            "",
        );
        let result = outcome.conclude(&Err(RigError::Timeout.into()), Judgement::default());
        assert_eq!(result.verdict, Verdict::Fail);
    }
}
