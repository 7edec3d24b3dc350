//! What the runs of a reliability row come to, and what is still to do.

use inkbench_input::counted;
use inkbench_measure::{
    COSMETIC_FAULTS, Dose, Measurement, NamedPicture, PHOTOGRAPH, Row, Run, Scope, Stage, Stress,
    Study, TestResult, Unit, Verdict, number,
};

use crate::risk::share_with_chance;
use crate::study::summary;

const CONFIDENCE: f64 = 0.9;

/// The share of all panels that would survive, at least, with this confidence (Clopper and Pearson).
fn surviving_share(panels: usize, failures: usize, confidence: f64) -> f64 {
    1.0 - share_with_chance(failures as u64, panels as u64, 1.0 - confidence)
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Task {
    Test(Stage, Option<String>),
    Stress,
}

pub struct Progress<'a> {
    pub row: &'a Row,
    pub runs: &'a [Run],
}

fn stage(run: &Run) -> Option<Stage> {
    match run.header.study.as_ref()?.study {
        Study::Reliability { stage, .. } => Some(stage),
        Study::Gauge(_) => None,
    }
}

impl<'a> Progress<'a> {
    fn panels(&self) -> Vec<Option<String>> {
        match self.row.serials.is_empty() {
            true => vec![None],
            false => self.row.serials.iter().cloned().map(Some).collect(),
        }
    }

    fn stresses(&self) -> impl DoubleEndedIterator<Item = &'a Run> + Clone {
        self.runs
            .iter()
            .filter(|it| stage(it) == Some(Stage::Stress))
    }

    pub fn dose(&self) -> Dose {
        self.stresses()
            .map(|it| it.dose)
            .fold(Dose::default(), Dose::then)
    }

    /// A panel's latest run of this stage; after the stress, since the stress last ran.
    fn latest(&self, wanted: Stage, serial: &Option<String>) -> Option<&'a Run> {
        let newest_first = self.runs.iter().rev();
        let mut since = newest_first
            .take_while(|it| wanted == Stage::Before || stage(it) != Some(Stage::Stress));
        since.find(|it| stage(it) == Some(wanted) && it.header.serial == *serial)
    }

    /// No pass counts unless something looked at the picture.
    fn verdict(&self, wanted: Stage, serial: &Option<String>) -> Option<Verdict> {
        let run = self.latest(wanted, serial)?;
        Some(run.verdict()).filter(|it| {
            *it == Verdict::Fail || *it == Verdict::Pass && run.scope() == Scope::Visual
        })
    }

    /// The panels that were good before the stress.
    pub fn sample(&self) -> Vec<Option<String>> {
        let is_good = |serial: &_| self.verdict(Stage::Before, serial) == Some(Verdict::Pass);
        self.panels().into_iter().filter(is_good).collect()
    }

    pub fn failure_under_stress(&self) -> Option<&'a TestResult> {
        self.stresses()
            .flat_map(|it| &it.results)
            .find(|it| it.verdict == Verdict::Fail)
    }

    fn is_dosed(&self) -> bool {
        let dose = self.dose();
        match self.row.stress {
            Stress::Store { hours, .. }
            | Stress::Operate { hours, .. }
            | Stress::Retain { hours, .. } => dose.hours() >= hours,
            Stress::Cycle { cycles, .. } => dose.cycles >= cycles,
            Stress::Endure { refreshes } => dose.refreshes >= refreshes,
            Stress::Elsewhere => dose.has_recovered,
        }
    }

    /// `None` once the row is finished.
    pub fn next(&self) -> Option<Task> {
        let untested = |stage, panels: Vec<_>| {
            let serial = panels
                .into_iter()
                .find(|it| self.verdict(stage, it).is_none())?;
            Some(Task::Test(stage, serial))
        };
        let sample = self.sample();
        let fails = |serial| self.verdict(Stage::After, serial) == Some(Verdict::Fail);
        let is_over =
            self.is_dosed() || self.failure_under_stress().is_some() || sample.iter().any(fails);
        untested(Stage::Before, self.panels()).or_else(|| match self.dose().has_recovered {
            _ if sample.is_empty() => None,
            false => Some(Task::Stress),
            true => untested(Stage::After, sample).or((!is_over).then_some(Task::Stress)),
        })
    }

    /// The times that the chamber left its tolerance, or that the command had to be given again.
    fn interruptions(&self) -> usize {
        let broken_off = self.stresses().filter(|it| !it.dose.has_recovered).count();
        let is_still_stopped = self
            .stresses()
            .next_back()
            .is_some_and(|it| !it.dose.has_recovered);
        self.dose().lapses as usize + broken_off - usize::from(is_still_stopped)
    }

    /// Why a failure may not be the panel's.
    fn excuse(&self) -> Option<&'static str> {
        let has_a_gap = self.row.stress.temperatures().is_some()
            && self.stresses().any(|it| it.elapsed_s.is_none());
        let harsher = self
            .dose()
            .was_harsher
            .then_some("the chamber was harsher than the row for a time");
        harsher.or(has_a_gap.then_some("nothing logged the chamber for a time"))
    }

    fn excused(&self, result: TestResult) -> TestResult {
        match self.excuse().filter(|_| result.verdict == Verdict::Fail) {
            None => result,
            Some(excuse) => TestResult {
                why: Some(format!("{}; but {excuse}", result.why.unwrap_or_default())),
                hint: Some("run the row again with new panels".to_owned()),
                ..TestResult::new(&result.id, Verdict::Inconclusive)
            },
        }
    }

    fn stress_result(&self) -> TestResult {
        let (dose, stress) = (self.dose(), self.row.stress);
        let judged = (self.failure_under_stress())
            .or(self.stresses().flat_map(|it| &it.results).next_back());
        let mut result = TestResult {
            id: "stress".to_owned(),
            ..judged
                .cloned()
                .unwrap_or(TestResult::new("", Verdict::Pass))
        };
        let hours = number((dose.hours() * 10.0).floor() / 10.0);
        let done = match stress {
            Stress::Cycle { .. } => format!("{} complete", counted(dose.cycles as usize, "cycle")),
            Stress::Endure { .. } => format!("{} refreshes", dose.refreshes),
            Stress::Operate { .. } => format!(
                "{hours} h within tolerance, with {} refreshes",
                dose.refreshes
            ),
            Stress::Store { .. } | Stress::Retain { .. } => format!("{hours} h within tolerance"),
            Stress::Elsewhere => "none of the stress, since inkbench did not monitor it".to_owned(),
        };
        result.notes.push(format!(
            "The row asks for {stress}. The records show {done}, and {}.",
            counted(self.interruptions(), "interruption")
        ));
        for (name, range, unit) in [
            ("temperature", dose.celsius, Unit::Celsius),
            ("humidity", dose.humidity, Unit::Percent),
        ] {
            result.measurements.extend(range.map(|[low, high]| {
                Measurement::new(name, f64::midpoint(low, high), (high - low) / 2.0, unit)
                    .noting("covers every reading that was counted")
            }));
        }
        if result.verdict == Verdict::Pass && !self.is_dosed() {
            result.verdict = Verdict::Inconclusive;
            result.why = Some(format!(
                "the row asks for {stress}, and the records show {done}"
            ));
            result.hint = self.next().map(|_| match stress {
                Stress::Elsewhere => "have the panels stressed, then give the same command with \
                                      --returned"
                    .to_owned(),
                _ => "give the same command again, with this folder as --out".to_owned(),
            });
        }
        self.excused(result)
    }

    fn panel_result(&self, serial: &Option<String>) -> TestResult {
        let id = serial
            .as_ref()
            .map_or("panel".to_owned(), |it| format!("panel {it}"));
        let (before, after) = (
            self.latest(Stage::Before, serial),
            self.latest(Stage::After, serial),
        );
        let (verdict, why) = match (
            self.verdict(Stage::Before, serial),
            self.verdict(Stage::After, serial),
        ) {
            (Some(Verdict::Fail), _) => (
                Verdict::NotRun,
                Some(format!(
                    "the panel is left out, since it failed before the stress: {}",
                    complaint(before)
                )),
            ),
            (None, _) => (
                Verdict::Inconclusive,
                Some(format!(
                    "the panel has no verdict before the stress: {}",
                    complaint(before)
                )),
            ),
            (_, None) => (
                Verdict::Inconclusive,
                Some(format!(
                    "the panel has no verdict after the stress: {}",
                    complaint(after)
                )),
            ),
            (_, Some(Verdict::Fail)) => (
                Verdict::Fail,
                Some(format!(
                    "the panel passed before the stress, and fails after it: {}",
                    complaint(after)
                )),
            ),
            (_, Some(verdict)) => (verdict, None),
        };
        let mut result = self.excused(TestResult {
            why,
            ..TestResult::new(&id, verdict)
        });
        let readings = |run: Option<&'a Run>| {
            run.into_iter()
                .flat_map(|it| &it.results)
                .flat_map(|test| test.measurements.iter().map(move |it| (&test.id, it)))
        };
        for (test, now) in readings(after).filter(|_| result.verdict != Verdict::Inconclusive) {
            let earlier = readings(before).find(|(id, it)| *id == test && it.name == now.name);
            let name = if now.name == COSMETIC_FAULTS {
                now.name.clone()
            } else {
                format!("{test} {}", now.name)
            };
            result.measurements.push(Measurement {
                name,
                note: earlier.map(|(_, it)| format!("before the stress: {it}")),
                ..now.clone()
            });
        }
        for (run, when) in [(before, "before"), (after, "after")] {
            let pictures = run
                .iter()
                .flat_map(|it| &it.results)
                .flat_map(|it| &it.evidence.pictures);
            let photographs = pictures.filter(|it| it.name.starts_with(PHOTOGRAPH));
            result
                .evidence
                .pictures
                .extend(photographs.map(|it| NamedPicture {
                    name: format!("{PHOTOGRAPH} {when} the stress"),
                    ..it.clone()
                }));
        }
        result
    }

    /// The row as one run, which has a test for the stress and one for each panel.
    pub fn summary(&self) -> Option<Run> {
        let panels = Vec::from_iter(self.panels().iter().map(|it| self.panel_result(it)));
        let count = |verdict| panels.iter().filter(|it| it.verdict == verdict).count();
        let (passed, failed, mut stress) = (
            count(Verdict::Pass),
            count(Verdict::Fail),
            self.stress_result(),
        );
        if stress.verdict == Verdict::Pass && passed > 0 {
            let percent =
                (surviving_share(passed + failed, failed, CONFIDENCE) * 100.0 + 1e-6).floor();
            stress.measurements.push(Measurement::bracket(
                "share proven to survive",
                percent,
                None,
                Unit::Percent,
            ));
            stress.notes.push(format!(
                "{passed} of {} survived. With 90 % confidence, that shows only that at least \
                 {percent} % of such panels would survive.",
                counted(passed + failed, "panel")
            ));
        } else if stress.verdict == Verdict::Pass && failed == 0 {
            (stress.verdict, stress.why) = (
                Verdict::Inconclusive,
                Some("no panel has been judged after the stress".to_owned()),
            );
        }
        let plan = format!("reliability row {}: {}", self.row.name, self.row.stress);
        summary(self.runs, plan, [vec![stress], panels].concat())
    }
}

fn complaint(run: Option<&Run>) -> String {
    let Some(run) = run else {
        return "it has not been tested".to_owned();
    };
    let with = |verdict| run.results.iter().find(|it| it.verdict == verdict);
    let test = with(Verdict::Fail).or(with(Verdict::Inconclusive));
    let why = test.map(|it| format!("{}: {}", it.id, it.why.as_deref().unwrap_or_default()));
    why.or(run.stop.as_ref().map(|it| it.message.clone()))
        .unwrap_or("its test did not finish".to_owned())
}

#[cfg(test)]
mod tests {
    use inkbench_measure::{Condition, Exposure, Header, Record, Step};
    use rstest::rstest;

    use super::*;

    /// The figures were computed with R.
    #[rstest]
    #[case(1, 0, 0.1)]
    #[case(3, 0, 0.464159)]
    #[case(5, 0, 0.630957)]
    #[case(10, 0, 0.794328)]
    #[case(22, 1, 0.834411)]
    fn what_a_sample_proves(#[case] panels: usize, #[case] failures: usize, #[case] share: f64) {
        assert!((surviving_share(panels, failures, 0.9) - share).abs() < 1e-4);
    }

    #[rstest]
    #[case(0.90, 0.90, [22, 38])]
    #[case(0.90, 0.95, [29, 46])]
    #[case(0.95, 0.90, [45, 77])]
    #[case(0.95, 0.95, [59, 93])]
    #[case(0.99, 0.90, [230, 388])]
    #[case(0.99, 0.95, [299, 473])]
    fn how_many_panels_a_claim_takes(
        #[case] share: f64,
        #[case] confidence: f64,
        #[case] sizes: [usize; 2],
    ) {
        let least = |failures| (1..).find(|n| surviving_share(*n, failures, confidence) >= share);
        assert_eq!([0, 1].map(least), sizes.map(Some));
    }

    #[test]
    fn only_logged_hours_within_tolerance_count() {
        let row = Row {
            name: "3".into(),
            stress: Stress::Store {
                celsius: 70.0,
                humidity: None,
                hours: 240.0,
            },
            serials: vec![],
        };
        let sitting = |stretches: &[(f64, Condition)]| {
            let study = Study::Reliability {
                row: row.clone(),
                stage: Stage::Stress,
            };
            let mut run = Run::new(Header {
                study: Some(Step { number: 1, study }),
                ..Header::new(Default::default(), Default::default(), "")
            });
            for &(hours, condition) in stretches {
                run.add(Record::Exposure(Exposure {
                    seconds: hours * 3600.0,
                    condition,
                    ..Default::default()
                }));
            }
            run
        };
        let runs = [
            sitting(&[(100.0, Condition::Within), (3.0, Condition::Milder)]),
            sitting(&[(130.0, Condition::Within)]),
        ];
        let progress = Progress {
            row: &row,
            runs: &runs,
        };
        assert_eq!(
            (progress.dose().hours(), progress.interruptions()),
            (230.0, 2)
        );
        assert_eq!(progress.stress_result().verdict, Verdict::Inconclusive);
        assert_eq!(
            progress.excused(TestResult::new("", Verdict::Fail)).verdict,
            Verdict::Inconclusive
        );
    }
}
