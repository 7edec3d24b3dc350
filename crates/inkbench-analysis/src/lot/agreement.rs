//! Whether a lot's stations read the known-good panel alike, and whether a difference could change the verdict.

use std::collections::BTreeMap;

use inkbench_measure::statistics::mean;
use inkbench_measure::{Measurement, Origin, Run, Status, Unit, Verdict};

/// What one folder's runs show, by `TEST:MEASUREMENT`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Readings {
    checks: Vec<Check>,
    /// The least distance from a limit among the samples that passed.
    nearest: BTreeMap<String, f64>,
    /// For each sample that failed only by measurements: how far outside each was.
    misses: Vec<Vec<(String, f64)>>,
}

/// One reading of the known-good panel.
#[derive(Debug, Clone, PartialEq)]
struct Check {
    name: String,
    serial: String,
    station: Option<String>,
    value: f64,
    uncertainty: f64,
    unit: Unit,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Disagreement {
    pub name: String,
    pub by: f64,
    pub unit: Unit,
    pub could_fail_a_pass: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Agreement {
    pub disagreements: Vec<Disagreement>,
    /// The failed samples that another station might have passed.
    pub disputed: usize,
}

fn judged(run: &Run) -> impl Iterator<Item = (String, &Measurement)> {
    let is_judged = |it: &&Measurement| {
        !it.bracket
            && it.uncertainty > 0.0
            && it.min.or(it.max).is_some()
            && it.origin != Some(Origin::Assumed)
    };
    (run.results.iter()).flat_map(move |test| {
        test.measurements
            .iter()
            .filter(is_judged)
            .map(|it| (format!("{}:{}", test.id, it.name), it))
    })
}

fn distance(it: &Measurement) -> f64 {
    let limits = it.min.into_iter().chain(it.max);
    limits
        .map(|limit| (limit - it.value).abs())
        .fold(f64::INFINITY, f64::min)
}

impl Readings {
    pub(super) fn add_check(&mut self, run: &Run, serial: &str, station: Option<&String>) {
        self.checks.extend(judged(run).map(|(name, it)| Check {
            name,
            serial: serial.to_owned(),
            station: station.cloned(),
            value: it.value,
            uncertainty: it.uncertainty,
            unit: it.unit,
        }));
    }

    pub(super) fn add_sample(&mut self, run: &Run) {
        let mut failed = run.results.iter().filter(|it| it.verdict == Verdict::Fail);
        if failed.clone().next().is_none() {
            for (name, it) in judged(run).filter(|(_, it)| it.status == Status::Pass) {
                let nearest = self.nearest.entry(name).or_insert(f64::INFINITY);
                *nearest = nearest.min(distance(it));
            }
        } else if failed.all(|test| {
            test.measurements
                .iter()
                .any(|it| it.status == Status::Fail && it.uncertainty > 0.0)
        }) {
            let outside = judged(run).filter(|(_, it)| it.status == Status::Fail);
            self.misses
                .push(outside.map(|(name, it)| (name, distance(it))).collect());
        }
    }
}

impl Agreement {
    /// Each folder is a station, and so is each name that a folder's sittings give.
    pub(super) fn of(folders: &[&Readings]) -> Self {
        let mut groups: BTreeMap<_, BTreeMap<_, Vec<&Check>>> = BTreeMap::new();
        for (folder, readings) in folders.iter().enumerate() {
            for it in &readings.checks {
                groups
                    .entry((&it.name, &it.serial))
                    .or_default()
                    .entry((folder, &it.station))
                    .or_default()
                    .push(it);
            }
        }
        let mut disagreements = Vec::new();
        for ((name, _), stations) in groups {
            let means = || (stations.values()).map(|checks| mean(checks.iter().map(|it| it.value)));
            let by = means().fold(f64::MIN, f64::max) - means().fold(f64::MAX, f64::min);
            let coarsest = stations
                .values()
                .flatten()
                .max_by(|a, b| a.uncertainty.total_cmp(&b.uncertainty));
            if let Some(check) = coarsest.filter(|it| by > 2.0 * it.uncertainty) {
                let could_fail_a_pass = folders
                    .iter()
                    .filter_map(|it| it.nearest.get(name))
                    .any(|it| *it < by);
                disagreements.push(Disagreement {
                    name: name.clone(),
                    by,
                    unit: check.unit,
                    could_fail_a_pass,
                });
            }
        }
        let is_covered = |(name, outside): &(String, f64)| {
            disagreements
                .iter()
                .any(|it| it.name == *name && *outside < it.by)
        };
        let misses = folders.iter().flat_map(|it| &it.misses);
        let disputed = misses
            .filter(|it| !it.is_empty() && it.iter().all(is_covered))
            .count();
        Self {
            disagreements,
            disputed,
        }
    }

    pub fn could_fail_a_pass(&self) -> bool {
        self.disagreements.iter().any(|it| it.could_fail_a_pass)
    }
}
