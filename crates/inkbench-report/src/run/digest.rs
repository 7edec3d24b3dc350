//! What every report says of a run, so that the terminal, the page and JUnit agree.

use inkbench_measure::{Run, StopCause, Verdict};

use crate::text::unjudged;
use crate::{SIMULATED, Sweep, Test};

pub struct Digest<'a> {
    pub run: &'a Run,
    /// In the plan's order, and then a sweep's points.
    pub tests: Vec<Test>,
    pub sweep: Option<Sweep<'a>>,
}

impl<'a> Digest<'a> {
    pub fn of(run: &'a Run) -> Self {
        let planned = run.tests().map(|(planned, result)| Test {
            required: planned.required,
            casts_doubt: run.is_doubted_by(&result),
            point: None,
            result,
        });
        let mut tests: Vec<_> = planned.collect();
        tests.extend(run.unplanned().cloned().map(|result| Test {
            required: result.verdict == Verdict::Inconclusive,
            casts_doubt: false,
            point: None,
            result,
        }));
        let sweep = Sweep::of(run);
        tests.extend(sweep.iter().flat_map(Sweep::tests));
        Self { run, tests, sweep }
    }

    pub fn without_points(&self) -> impl Iterator<Item = &Test> {
        self.tests.iter().filter(|test| test.point.is_none())
    }

    /// What must go wherever a result goes, such as `SIMULATED` or `FORCED`.
    pub fn marks(&self) -> Vec<&'static str> {
        let simulated = self.run.header.rig.simulated.then_some(SIMULATED);
        let mode = self.sweep.as_ref().and_then(Sweep::mark);
        simulated.into_iter().chain(mode).collect()
    }

    /// The panel and its serial number.
    pub fn subject(&self) -> String {
        let header = &self.run.header;
        match (&header.serial, &header.traffic) {
            (Some(serial), _) => format!("{}, serial {serial}", header.panel.id),
            (None, Some(file)) => format!("{file}, to {}", header.panel.id),
            (None, None) => header.panel.id.clone(),
        }
    }

    pub fn started(&self) -> String {
        self.run
            .header
            .started
            .strftime("%Y-%m-%d %H:%M:%S UTC")
            .to_string()
    }

    /// Failures, then what gave no verdict, then passes, then optional tests that were not run.
    pub fn worst_first(&self) -> Vec<&Test> {
        let mut tests: Vec<_> = self.tests.iter().collect();
        tests.sort_by_key(|test| match test.result.verdict {
            Verdict::Fail => 0,
            Verdict::Inconclusive => 1,
            Verdict::NotRun if test.required => 2,
            Verdict::Pass => 3,
            Verdict::NotRun => 4,
        });
        tests
    }

    /// Such as `14 passed, 1 failed, 2 not run`.
    pub fn tally(&self) -> String {
        if let Some(sweep) = &self.sweep {
            return sweep.tally();
        }
        let count = |verdict| {
            self.tests
                .iter()
                .filter(|test| test.result.verdict == verdict)
                .count()
        };
        let warnings = self
            .tests
            .iter()
            .map(|test| test.result.warnings.len())
            .sum();
        let counts = [
            (count(Verdict::Fail), "failed"),
            (count(Verdict::Inconclusive), "inconclusive"),
            (count(Verdict::Pass), "passed"),
            (count(Verdict::NotRun), "not run"),
            (warnings, if warnings == 1 { "warning" } else { "warnings" }),
        ];
        let counts = counts.iter().filter(|(count, _)| *count > 0);
        let parts: Vec<_> = counts
            .map(|(count, what)| format!("{count} {what}"))
            .collect();
        if parts.is_empty() {
            "no tests".to_owned()
        } else {
            parts.join(", ")
        }
    }

    /// Why the run did not reach its end, if it did not.
    pub fn interruption(&self) -> Option<String> {
        let Some(stop) = &self.run.stop else {
            let cut_off = "The run was cut off: its records have no end.";
            return self.run.elapsed_s.is_none().then(|| cut_off.to_owned());
        };
        let cause = match stop.cause {
            StopCause::RigFault => "by a fault of the rig, not of the panel",
            StopCause::NoAnswer => "because nothing answered",
            StopCause::Signal(signal) => {
                return Some(format!("The run was stopped by signal {signal}"));
            }
        };
        Some(format!("The run was stopped {cause}: {}", stop.message))
    }

    pub fn stop_hint(&self) -> Option<&str> {
        self.run.stop.as_ref()?.hint.as_deref()
    }

    /// Which tests keep the run from passing. Empty for a pass.
    pub fn reasons(&self) -> Vec<String> {
        let kinds = [
            (Verdict::Fail, "Failed"),
            (Verdict::Inconclusive, "Inconclusive"),
            (Verdict::NotRun, "Required, but not run"),
        ];
        let mut reasons = Vec::new();
        for (verdict, kind) in kinds {
            let tests = self
                .without_points()
                .filter(|test| test.blocks() && test.result.verdict == verdict);
            let ids: Vec<_> = tests.map(|test| test.result.id.as_str()).collect();
            if !ids.is_empty() {
                reasons.push(format!("{kind}: {}", ids.join(", ")));
            }
        }
        reasons.extend(self.sweep.iter().flat_map(Sweep::reasons));
        if reasons.is_empty()
            && self.interruption().is_none()
            && self.run.verdict() != Verdict::Pass
        {
            reasons.push("No test gave a verdict, so the run cannot pass.".to_owned());
        }
        reasons
    }

    /// The tests that a pass does not speak for. Those of checked traffic are its rules.
    pub fn unjudged_tests(&self) -> Vec<&str> {
        let is_a_pass = self.run.verdict() == Verdict::Pass && self.run.header.traffic.is_none();
        self.run.unjudged_tests().filter(|_| is_a_pass).collect()
    }

    /// What the verdict does not speak for, in sentences.
    pub fn unjudged(&self) -> Vec<String> {
        unjudged(
            &self.unjudged_tests(),
            &Vec::from_iter(self.run.unjudged_limits()),
        )
    }

    /// A warning, unless the bench is known to have been left safe.
    pub fn unsafe_bench(&self) -> Option<String> {
        let steps = &self.run.safe_state;
        let missed = steps
            .iter()
            .filter_map(|step| Some(format!("{} ({})", step.step, step.error.as_ref()?)));
        let missed: Vec<_> = missed.collect();
        if !missed.is_empty() {
            Some(format!(
                "The bench may not be safe. Not done: {}.",
                missed.join("; ")
            ))
        } else if steps.is_empty() && self.run.elapsed_s.is_none() {
            Some(
                "The bench may not be safe: the records do not show that it was shut down safely."
                    .to_owned(),
            )
        } else {
            None
        }
    }

    /// What it takes to trace the run, as names and values.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let Run {
            header,
            ambient,
            elapsed_s,
            ..
        } = self.run;
        let (panel, rig) = (&header.panel, &header.rig);
        let or = |fact: Option<String>, lack: &str| fact.unwrap_or_else(|| lack.to_owned());
        if let Some(file) = &header.traffic {
            return vec![
                ("panel", panel.id.clone()),
                ("traffic", file.clone()),
                ("controller", panel.controller.clone()),
                ("datasheet", panel.sheet.clone()),
                ("fingerprint", panel.fingerprint.clone()),
                ("checked", self.started()),
                ("inkbench", header.version.clone()),
            ];
        }
        let extras = (!rig.extras.is_empty()).then(|| rig.extras.join(", "));
        let mut facts = vec![
            ("panel", panel.id.clone()),
            ("serial", or(header.serial.clone(), "not given")),
            ("controller", panel.controller.clone()),
            ("datasheet", panel.sheet.clone()),
            ("fingerprint", panel.fingerprint.clone()),
            ("plan", header.plan.clone()),
            ("rig", rig.name.clone()),
            ("adapter", rig.adapter.clone()),
            ("carrier", rig.carrier.clone()),
            ("extras", or(extras, "none")),
            (
                "ambient",
                or(ambient.map(|celsius| celsius.to_string()), "not measured"),
            ),
            ("started", self.started()),
            ("duration", or(elapsed_s.map(length), "cut off")),
            ("inkbench", header.version.clone()),
        ];
        facts.extend(self.sweep.iter().flat_map(Sweep::facts));
        if !rig.instruments.is_empty() {
            facts.push(("instruments", rig.instruments.join("; ")));
        }
        if !rig.calibration.is_empty() {
            facts.push(("calibration", rig.calibration.join("; ")));
        }
        facts
    }
}

fn length(seconds: f64) -> String {
    match seconds {
        3600.0.. => format!("{:.1} h", seconds / 3600.0),
        _ => format!("{seconds:.1} s"),
    }
}
