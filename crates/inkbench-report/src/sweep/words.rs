//! A sweep's results as sentences.

use inkbench_analysis::sweep::{Curve, Model, Shift};
use inkbench_measure::{SweepMode, Verdict, WaveformChoice};

use super::figures::{range, tenths, within};
use super::{Sweep, sensor_title};

/// A model that misses a point by more than this describes the curve poorly.
const POOR_FIT_PERCENT: f64 = 5.0;

impl Sweep<'_> {
    pub const PLAN_LIMIT: &'static str = "Add this limit to your plan, so that `lot` at 25 °C rejects any panel that is too slow for this timeout:";

    /// Such as `11 of 12 points, 1 not settled`.
    pub(crate) fn tally(&self) -> String {
        let points = &self.run.points;
        let mut tally = format!("{} of {} points", points.len(), self.plan.points.len());
        for why in ["failed", "not settled"] {
            let count = points.iter().filter(|point| point.left_out() == Some(why));
            match count.count() {
                0 => {}
                count => tally += &format!(", {count} {why}"),
            }
        }
        tally
    }

    /// Which points keep the sweep from passing.
    pub(crate) fn reasons(&self) -> Vec<String> {
        let kinds = [
            (Verdict::Fail, "Points that failed"),
            (Verdict::Inconclusive, "Points that are inconclusive"),
            (Verdict::NotRun, "Points not measured"),
        ];
        let tests: Vec<_> = self.tests().collect();
        let reason = |(verdict, kind)| {
            let numbered = (1_usize..).zip(&tests);
            let alike = numbered.filter(|(_, test)| test.result.verdict == verdict);
            let numbers: Vec<_> = alike.map(|(number, _)| number).collect();
            let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
                [first, .., last] => format!("{first} to {last}"),
                _ => run[0].to_string(),
            });
            (!numbers.is_empty())
                .then(|| format!("{kind}: {}", runs.collect::<Vec<_>>().join(", ")))
        };
        kinds.into_iter().filter_map(reason).collect()
    }

    /// What the mark means.
    pub fn caveat(&self) -> Option<&'static str> {
        match self.plan.mode {
            SweepMode::Chamber => None,
            SweepMode::Forced => Some(
                "The controller was told each temperature, and the panel stayed at room temperature. This maps the waveform table, not the film.",
            ),
            SweepMode::Drift => {
                Some("The panel was measured as it warmed up by itself, with no soak at any point.")
            }
        }
    }

    pub(super) fn temperature_column(&self) -> &'static str {
        match (self.plan.mode, &self.plan.probe) {
            (SweepMode::Forced, _) => "Told °C",
            (_, None) => "Air °C",
            (_, Some(_)) => "Panel °C",
        }
    }

    pub(super) fn temperature_axis(&self) -> &'static str {
        match (self.plan.mode, &self.plan.probe) {
            (SweepMode::Forced, _) => "temperature told to the controller (°C)",
            (_, None) => "chamber's air, with no probe at the panel (°C)",
            (_, Some(_)) => "panel's temperature (°C)",
        }
    }

    /// Such as `9700 ms, for 0.3 to 49.8 °C`, or why there is none.
    pub fn timeout(curve: &Curve) -> String {
        match &curve.timeout {
            Ok(timeout) => format!(
                "{} ms, for {}",
                timeout.ms,
                range(timeout.from_c, timeout.to_c)
            ),
            Err(why) => format!("none, because {why}"),
        }
    }

    pub(super) fn model(curve: &Curve) -> String {
        match curve.fit.as_ref().map(|fit| (fit.model, fit)) {
            None => "no model".to_owned(),
            Some((Model::Flat, _)) => "flat".to_owned(),
            Some((Model::Staircase, fit)) => format!("staircase, {} steps", fit.steps.len()),
            Some((Model::Arrhenius, fit)) => {
                format!("Arrhenius, {:.3} eV", fit.arrhenius.activation_ev)
            }
        }
    }

    /// The model and its doubts, then hysteresis and drift.
    pub fn findings(&self, curve: &Curve) -> Vec<String> {
        let mut findings = self.model_findings(curve);
        let shifted = curve.hysteresis.iter().filter(|shift| shift.significant);
        let shifted: Vec<_> = shifted.map(describe).collect();
        let greatest = (curve.hysteresis.iter()).map(|shift| shift.percent.abs());
        findings.extend(
            greatest
                .reduce(f64::max)
                .map(|percent| match shifted.is_empty() {
                    true => {
                        format!("No hysteresis: the two directions agree within {percent:.2} %.")
                    }
                    false => format!(
                        "Hysteresis: {}. The set point lies on the edge between two steps, or the soak is too short.",
                        shifted.join("; ")
                    ),
                }),
        );
        findings.extend(curve.drift.map(|shift| match shift.significant {
            true => format!(
                "Drift between the first and last reference points: {}. The panel changed, or the reference point lies on the edge between two steps.",
                describe(&shift)
            ),
            false => format!(
                "No drift: the first and last reference points agree within {:.2} %.",
                shift.percent.abs()
            ),
        }));
        findings
    }

    fn model_findings(&self, curve: &Curve) -> Vec<String> {
        let Some(fit) = &curve.fit else {
            return vec!["No model: a fit needs settled points at three temperatures.".to_owned()];
        };
        let mut findings = vec![format!(
            "Model: {}. The Bayesian information criterion (BIC) is {:.1} for steps and {:.1} for Arrhenius; the lower value is the better fit.",
            Self::model(curve),
            fit.staircase_bic,
            fit.arrhenius.bic
        )];
        if self.plan.waveform == WaveformChoice::Fixed {
            findings.push("One waveform was played at every temperature, so the curve says nothing about the film.".to_owned());
        }
        let lone = fit
            .steps
            .iter()
            .filter(|step| step.points == 1 && !self.plan.finds_edges);
        let lone: Vec<_> = lone.map(|step| tenths(step.from_c.0)).collect();
        match lone.as_slice() {
            [] => {}
            [at] => findings.push(format!(
                "The step at {at} °C holds one point, and needs a finer sweep."
            )),
            _ => findings.push(format!(
                "The steps at {} °C each hold one point, and need a finer sweep.",
                lone.join(", ")
            )),
        }
        if fit.worst_miss_percent > POOR_FIT_PERCENT {
            findings.push(format!(
                "The model misses a point by {:.0} %. There may be steps narrower than the sweep's: sweep more finely.",
                fit.worst_miss_percent
            ));
        } else if fit.model == Model::Arrhenius {
            findings.push("Steps no wider than the sweep's would look the same: only a finer sweep tells them apart.".to_owned());
        }
        findings
    }

    pub fn sensor_findings(&self) -> Vec<String> {
        let sensors = self.analysis.sensors.iter().map(|sensor| {
            format!(
                "{} minus the probe: {:+.2} K on average, and at worst {} K, at {} °C.",
                sensor_title(sensor.name),
                sensor.mean_c,
                within(sensor.worst_c, sensor.uncertainty_c),
                tenths(sensor.worst_at_c.0)
            )
        });
        sensors.collect()
    }

    /// The plan's warnings, then the points', each once.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.plan.warnings.clone();
        if self.plan.beyond_operating_range {
            warnings.push("Refreshes outside the panel's operating range were allowed.".to_owned());
        }
        let mut of_points: Vec<(&String, Vec<String>)> = Vec::new();
        for point in &self.run.points {
            let number = point.index.saturating_add(1).to_string();
            for warning in &point.result.warnings {
                match of_points.iter_mut().find(|(known, _)| *known == warning) {
                    Some((_, numbers)) => numbers.push(number.clone()),
                    None => of_points.push((warning, vec![number.clone()])),
                }
            }
        }
        warnings.extend(
            of_points
                .iter()
                .map(|(warning, numbers)| match numbers.len() {
                    1 => format!("Point {}: {warning}", numbers[0]),
                    all if all == self.run.points.len() => format!("Every point: {warning}"),
                    _ => format!("Points {}: {warning}", numbers.join(", ")),
                }),
        );
        warnings
    }

    pub fn gaps(&self) -> Vec<String> {
        let times = self
            .run
            .resumed
            .iter()
            .map(|at| at.strftime("%Y-%m-%d %H:%M:%S UTC"));
        (times.map(|at| format!("The sweep was interrupted, and resumed at {at}."))).collect()
    }

    /// What it takes to trace the sweep, as names and values.
    pub(crate) fn facts(&self) -> Vec<(&'static str, String)> {
        let plan = self.plan;
        let probe = plan.probe.as_ref().map_or("none".to_owned(), |probe| {
            format!("{}, ± {} K", probe.name, probe.accuracy_c.0)
        });
        let waveform = match plan.waveform {
            WaveformChoice::Controller => "picked by the controller",
            WaveformChoice::Table => "from the panel file's table",
            WaveformChoice::Fixed => "one for all temperatures",
            WaveformChoice::Driver => {
                &format!("that of `{}`", plan.driver.as_deref().unwrap_or_default())
            }
        };
        vec![
            ("sweep", self.mode().to_owned()),
            ("probe", probe),
            ("soak", plan.soak.clone()),
            ("repeats", plan.repeats.to_string()),
            ("waveform", waveform.to_owned()),
        ]
    }

    pub(crate) fn mode(&self) -> &'static str {
        self.mark().unwrap_or("chamber")
    }
}

fn describe(shift: &Shift) -> String {
    format!(
        "at {}, {} ms and later {} ms ({:+.1} %)",
        shift.set_c,
        tenths(shift.earlier_ms),
        tenths(shift.later_ms),
        shift.percent
    )
}
