//! One set of timeouts for every sweep of a panel type, and for the units of its lots.

use inkbench_measure::statistics::greatest;
use inkbench_measure::{Celsius, Measurement, Run, Unit, measured};
use serde::Serialize;

use super::margin::{REPEATABILITY, ROOM_C};
use super::timeout::{Band, good_panels, rounded_up};
use super::waveforms::Waveforms;
use super::{Analysis, Timeout};

const PHASES: [&str; 4] = [
    measured::REFRESH,
    measured::PARTIAL_REFRESH,
    measured::POWER_ON,
    measured::POWER_OFF,
];

/// A panel that passed in a lot or a run, and was not swept.
pub struct OtherUnit {
    pub name: String,
    pub panel: String,
    pub simulated: bool,
    pub ambient: Option<Celsius>,
    /// Each with its test's id.
    pub times: Vec<(String, Measurement)>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Fleet {
    pub panel: String,
    pub simulated: bool,
    pub phases: Vec<Phase>,
    /// In sentences.
    pub basis: Vec<String>,
    /// A sentence for each sweep whose own timeout is too short for another unit.
    pub beaten: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Phase {
    /// As in `measured`.
    pub name: &'static str,
    /// The greatest of the bands.
    pub ms: u64,
    /// Coldest first. Sweeps whose ranges do not meet leave a gap.
    pub bands: Vec<Band>,
}

struct Swept<'a> {
    name: String,
    run: &'a Run,
    analysis: &'a Analysis,
}

impl Fleet {
    /// One for each panel type that has a timeout. The sweeps come with their names.
    pub fn all(sweeps: &[(String, &Run, &Analysis)], others: &[OtherUnit]) -> Vec<Self> {
        let mut panels = Vec::from_iter(sweeps.iter().map(|(_, run, _)| &run.header.panel.id));
        panels.sort();
        panels.dedup();
        let of_panel = |panel: &String| {
            let own = sweeps
                .iter()
                .filter(|(_, run, _)| run.header.panel.id == *panel);
            let own = Vec::from_iter(own.map(|(name, run, analysis)| Swept {
                name: name.clone(),
                run,
                analysis,
            }));
            Self::of(
                panel,
                &own,
                &Vec::from_iter(others.iter().filter(|it| it.panel == *panel)),
            )
        };
        panels
            .into_iter()
            .map(of_panel)
            .filter(|fleet| !fleet.phases.is_empty())
            .collect()
    }

    fn of(panel: &str, sweeps: &[Swept<'_>], others: &[&OtherUnit]) -> Self {
        let mut fleet = Self {
            panel: panel.to_owned(),
            simulated: sweeps.iter().any(|it| it.run.header.rig.simulated)
                || others.iter().any(|it| it.simulated),
            phases: Vec::new(),
            basis: Vec::new(),
            beaten: Vec::new(),
        };
        for name in PHASES {
            fleet.add_phase(name, sweeps, others);
        }
        fleet.basis.extend(
            sweeps
                .iter()
                .map(|sweep| match &sweep.analysis.full.timeout {
                    Ok(timeout) => format!(
                        "Full refresh, from sweep {}: {} {}",
                        sweep.name,
                        timeout.basis,
                        timeout.limits.join(" ")
                    ),
                    Err(why) => format!("Sweep {} is left out, because {why}.", sweep.name),
                }),
        );
        if !others.is_empty() {
            fleet.basis.push(format!(
                "The timeouts also cover the good panels of lots and runs, {} in all. Each is \
                 taken to slow down in the cold as a swept one does.",
                others.len()
            ));
        }
        fleet
    }

    fn add_phase(&mut self, name: &'static str, sweeps: &[Swept<'_>], others: &[&OtherUnit]) {
        let timed = Vec::from_iter(sweeps.iter().filter_map(|sweep| {
            let curve = sweep.analysis.curves().find(|it| it.name == name)?;
            Some((sweep, curve.timeout.as_ref().ok()?))
        }));
        let mut bands = Vec::new();
        for &(sweep, timeout) in &timed {
            let ratios = sweep.ratios(name, others);
            let slowest = ratios.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
            let factor = slowest
                .map_or(0.0, |(_, ratio)| ratio * REPEATABILITY)
                .max(timeout.factor);
            bands.extend(timeout.bands.iter().map(|band| Band {
                ms: rounded_up(band.measured_ms * factor),
                ..*band
            }));

            let of_sweeps = timed
                .iter()
                .map(|(other, theirs)| (other.name.as_str(), longest_within(theirs, timeout)));
            let of_lots =
                slowest.map(|(unit, ratio)| (unit, ratio * longest_within(timeout, timeout)));
            let rival = of_sweeps.chain(of_lots).max_by(|a, b| a.1.total_cmp(&b.1));
            self.beaten
                .extend(
                    rival
                        .filter(|(_, ms)| *ms >= timeout.ms as f64)
                        .map(|(unit, ms)| {
                            format!(
                                "The {name} timeout of sweep {}, {} ms, is too short for {unit}, \
                                 which needs {}.",
                                sweep.name,
                                timeout.ms,
                                Unit::Milliseconds.show(ms)
                            )
                        }),
                );
        }
        if let Some(ms) = bands.iter().map(|band| band.ms).max() {
            self.phases.push(Phase {
                name,
                ms,
                bands: envelope(&bands),
            });
        }
    }
}

fn longest_within(timeout: &Timeout, range: &Timeout) -> f64 {
    let overlaps = |band: &&Band| band.from_c <= range.to_c && range.from_c <= band.to_c;
    timeout
        .bands
        .iter()
        .filter(overlaps)
        .map(|band| band.measured_ms)
        .fold(0.0, f64::max)
}

impl Swept<'_> {
    /// How many times as long as this panel each unit took.
    fn ratios<'a>(&self, phase: &str, units: &[&'a OtherUnit]) -> Vec<(&'a str, f64)> {
        let Some(plan) = &self.run.header.sweep else {
            return Vec::new();
        };
        let good = good_panels(plan);
        let waveforms = Waveforms::of(self.run, plan, &good, measured::REFRESH);
        let specimen = self.run.specimen.as_deref();
        let shortest = self
            .run
            .points
            .iter()
            .filter_map(|it| Some(it.reading(phase)?.low))
            .reduce(f64::min);
        let ratio = |unit: &OtherUnit| {
            let time = |test: &str, names: &[&str]| {
                let named = |name: &&str| {
                    let times = unit
                        .times
                        .iter()
                        .filter(|(id, it)| id == test && it.name == *name);
                    times
                        .map(|(_, it)| it.value + it.uncertainty)
                        .reduce(f64::max)
                };
                names.iter().find_map(named)
            };
            Some(match phase {
                measured::POWER_ON | measured::POWER_OFF => {
                    time(&format!("busy/{phase}"), &["duration"])? / shortest?
                }
                _ if good.from_otp.iter().any(|it| it == phase) => {
                    let own = waveforms.near_ms(unit.ambient.map_or(ROOM_C, |it| it.0));
                    time("busy/refresh", &["factory-duration", "duration"])?
                        / own.or(specimen.and_then(|it| Some(it.factory.as_ref()?.value)))?
                }
                _ => time("busy/refresh", &["duration"])? / specimen?.table.as_ref()?.value,
            })
        };
        units
            .iter()
            .filter_map(|unit| Some((unit.name.as_str(), ratio(unit)?)))
            .collect()
    }
}

/// The greatest timeout at each temperature, with equal neighbours joined.
fn envelope(bands: &[Band]) -> Vec<Band> {
    let mut cuts = Vec::from_iter(bands.iter().flat_map(|band| [band.from_c, band.to_c]));
    cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut joined: Vec<Band> = Vec::new();
    for pair in cuts.windows(2) {
        let (from_c, to_c) = (pair[0], pair[1]);
        let within = bands
            .iter()
            .filter(|it| it.from_c <= from_c && to_c <= it.to_c);
        // A band of one temperature counts only where a sweep has no other.
        let within = Vec::from_iter(within.filter(|it| from_c < to_c || it.from_c == it.to_c));
        let Some(ms) = within.iter().map(|it| it.ms).max() else {
            continue;
        };
        match joined.last_mut() {
            Some(last) if last.ms == ms && last.to_c == from_c => last.to_c = to_c,
            _ => joined.push(Band {
                from_c,
                to_c,
                measured_ms: greatest(within.iter().map(|it| it.measured_ms)),
                ms,
            }),
        }
    }
    joined
}
