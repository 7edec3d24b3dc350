//! Applies what is left of a stress, and logs it as it goes.

use std::time::Duration;

use inkbench_measure::{Condition, Dose, Exposure, Record, Stop, Stress, Verdict, covering};
use inkbench_panel::{Pattern, Picture};
use inkbench_rig::{Halt, Rig};
use inkbench_station::make_contact;
use inkbench_suite::{Attempt, Outcome, Session};

use super::climate::{Chamber, LOOK_EVERY, PATIENCE, Target, is_dry, unreachable};
use super::retention;
use crate::log::Log;

/// At most this much is done twice after a kill.
const RECORD_EVERY_S: f64 = 600.0;
/// Two looks that are further apart do not vouch for the time between them.
const LONGEST_BLINK: Duration = Duration::from_secs(5 * 60);
/// Waveshare's advice, since no sheet says how often an operating panel refreshes.
const REFRESH_EVERY: Duration = Duration::from_secs(180);
const RECOVERY: Duration = Duration::from_secs(3600);
/// In K a minute, after tests A and B, and Nb, of IEC 60068-2.
const STEADY_RAMP: f64 = 1.0;
const CYCLING_RAMP: f64 = 3.0;
const FIRST_CHECKPOINT: u64 = 1000;

/// What a sitting has to do.
#[derive(Clone, Copy)]
pub struct Remainder {
    pub stress: Stress,
    pub earlier: Dose,
    /// If the panel has failed under the stress, only its way back is left.
    pub verdict: Verdict,
}

pub fn apply(
    Remainder {
        stress,
        earlier,
        verdict,
    }: Remainder,
    rig: &mut Rig,
    log: &mut Log<'_>,
) -> Result<(), Stop> {
    log.observer.begin(&stress.to_string(), 0, 1);
    let mut chamber = stress
        .temperatures()
        .map(|_| Chamber::take(rig))
        .transpose()?;
    let mut sitting = Sitting {
        rig,
        log,
        stretch: Exposure::default(),
        pictures: None,
        refreshes: earlier.refreshes,
    };
    match (stress, &mut chamber) {
        _ if verdict == Verdict::Fail => {}
        (
            Stress::Store {
                celsius,
                humidity,
                hours,
            }
            | Stress::Operate {
                celsius,
                humidity,
                hours,
            },
            Some(chamber),
        ) if earlier.hours() < hours => {
            sitting.pictures = stress.needs_the_socket().then(|| pictures(sitting.rig));
            sitting.hold(
                chamber,
                (Target { celsius, humidity }, STEADY_RAMP),
                hours * 3600.0 - earlier.within_s,
            )?;
        }
        (
            Stress::Cycle {
                celsius,
                dwell_minutes,
                cycles,
            },
            Some(chamber),
        ) => {
            for _ in earlier.cycles..cycles {
                for celsius in celsius {
                    sitting.hold(
                        chamber,
                        (
                            Target {
                                celsius,
                                humidity: None,
                            },
                            CYCLING_RAMP,
                        ),
                        dwell_minutes * 60.0,
                    )?;
                }
                sitting.stretch.cycles = 1;
                sitting.record()?;
            }
        }
        (Stress::Endure { refreshes }, _) => {
            sitting.endure(checkpoint_after(earlier.refreshes).min(refreshes))?
        }
        (
            Stress::Retain {
                hours,
                drift,
                contrast,
            },
            _,
        ) => {
            if earlier.hours() >= hours {
                return sitting.log.record(Record::Recovered);
            }
            if retention::watch(hours, (drift, contrast), sitting.rig, sitting.log)?
                == Verdict::Inconclusive
            {
                return Ok(());
            }
            sitting.stretch.seconds = hours * 3600.0;
            sitting.record()?;
        }
        _ => {}
    }
    if let Some(chamber) = &mut chamber {
        sitting.rest()?;
        let room = Target {
            celsius: rig.setup().room.0,
            humidity: None,
        };
        chamber.reach(rig, room, STEADY_RAMP, log.observer)?;
        log.observer
            .waiting("the panels recover in the room's conditions");
        rig.wires.nap(RECOVERY)?;
    }
    log.record(Record::Recovered)
}

/// The picture is judged at 1, 2 and 5 times each power of ten.
fn checkpoint_after(done: u64) -> u64 {
    let powers = std::iter::successors(Some(FIRST_CHECKPOINT), |it| it.checked_mul(10));
    powers
        .flat_map(|it| [1, 2, 5].map(|times| it.saturating_mul(times)))
        .find(|it| *it > done)
        .unwrap_or(u64::MAX)
}

fn pictures(rig: &Rig) -> [Picture; 2] {
    [Pattern::Checkerboard, Pattern::Inverse].map(|it| it.draw(rig.wires.panel()))
}

struct Sitting<'a, 'b> {
    rig: &'a mut Rig,
    log: &'a mut Log<'b>,
    /// Since the last record.
    stretch: Exposure,
    /// What the panel shows in turn, if it operates.
    pictures: Option<[Picture; 2]>,
    refreshes: u64,
}

impl Sitting<'_, '_> {
    fn record(&mut self) -> Result<(), Stop> {
        let next = Exposure {
            condition: self.stretch.condition,
            ..Exposure::default()
        };
        let stretch = std::mem::replace(&mut self.stretch, next);
        // A stress has no trace: it would fill the disk.
        self.rig.wires.take_events();
        self.log.record(Record::Exposure(Exposure {
            ended: jiff::Timestamp::now(),
            ..stretch
        }))
    }

    fn rest(&mut self) -> Result<(), Stop> {
        self.rig.rest_panel().check(self.log.run.verdict())
    }

    /// Returns whether the panel still works.
    fn refresh(&mut self) -> Result<bool, Stop> {
        let Some(pictures) = &self.pictures else {
            return Ok(true);
        };
        let picture = &pictures[(self.refreshes % 2) as usize];
        let panel = self.rig.wires.panel().clone();
        let needs_contact = !self.rig.wires.is_powered()
            || self.stretch.refreshes + self.log.run.dose.refreshes == 0;
        let contact = needs_contact
            .then(|| make_contact(&mut self.rig.wires))
            .transpose()?;
        let mut result = match contact.filter(|it| it.verdict != Verdict::Pass) {
            Some(contact) => contact,
            None => Attempt::of(
                &mut Session::new(self.rig),
                Outcome::new("refresh", Default::default()),
                |session, outcome| {
                    let waveform = panel.waveforms.real().ok_or_else(|| {
                        Halt::not_run("the panel has no waveform that can draw a picture")
                    })?;
                    session.refresh_to(picture, waveform, outcome)?;
                    session.power_off(outcome)
                },
            )
            .ended()?,
        };
        if result.verdict == Verdict::Pass {
            self.refreshes += 1;
            self.stretch.refreshes += 1;
            return Ok(true);
        }
        let why = format!(
            "at refresh {}, {}",
            self.refreshes + 1,
            result.why.unwrap_or_default()
        );
        if result.verdict != Verdict::Fail {
            return Err(Stop {
                cause: inkbench_measure::StopCause::RigFault,
                message: why,
                hint: result.hint,
            });
        }
        result.why = Some(why);
        self.log.result(result).map(|()| false)
    }

    fn endure(&mut self, until: u64) -> Result<(), Stop> {
        self.pictures = Some(pictures(self.rig));
        let mut since = self.rig.wires.clock().now();
        while self.refreshes < until && self.refresh()? {
            let now = self.rig.wires.clock().now();
            self.stretch.seconds = (now - since).as_secs_f64();
            if self.stretch.seconds >= RECORD_EVERY_S {
                self.log
                    .observer
                    .waiting(&format!("{} done", self.refreshes));
                self.record()?;
                since = now;
            }
        }
        self.record()
    }

    /// Until so many seconds have been seen within tolerance, or the panel fails.
    fn hold(
        &mut self,
        chamber: &mut Chamber,
        (target, ramp): (Target, f64),
        seconds: f64,
    ) -> Result<(), Stop> {
        chamber.reach(self.rig, target, ramp, self.log.observer)?;
        let goal = self.log.run.dose.within_s + seconds;
        let held = self.watch(chamber, target, goal);
        self.record().and(held)
    }

    fn watch(&mut self, chamber: &Chamber, target: Target, goal: f64) -> Result<(), Stop> {
        let (clock, room) = (self.rig.wires.clock().clone(), self.rig.setup().room);
        let (mut looked, mut was) = (clock.now(), Condition::Within);
        let (mut last_within, mut refresh_due) = (looked, looked);
        loop {
            self.rig.wires.nap(LOOK_EVERY)?;
            let (air, now) = (chamber.read(self.rig)?, clock.now());
            let may_operate = is_dry(&air, self.rig);
            let is = match target.judge(&air, room) {
                Condition::Within if self.pictures.is_some() && !may_operate => Condition::Milder,
                condition => condition,
            };
            // The time between two looks counts only if both were within tolerance.
            let condition = match (was, is) {
                (Condition::Within, Condition::Within) if now - looked > LONGEST_BLINK => {
                    Condition::Milder
                }
                (_, Condition::Within) => was,
                _ => is,
            };
            if condition != self.stretch.condition || self.stretch.seconds >= RECORD_EVERY_S {
                self.record()?;
                let left = (goal - self.log.run.dose.within_s) / 3600.0;
                self.log.observer.waiting(&format!(
                    "at {:.1} °C, with {left:.1} h to go",
                    air.panel.celsius.0
                ));
            }
            let stretch = &mut self.stretch;
            (stretch.condition, stretch.seconds) =
                (condition, stretch.seconds + (now - looked).as_secs_f64());
            stretch.celsius = covering(stretch.celsius, Some([air.panel.celsius.0; 2]));
            stretch.humidity = covering(
                stretch.humidity,
                target
                    .humidity
                    .and(air.climate.humidity)
                    .map(|it| [it.0; 2]),
            );
            (looked, was) = (now, is);

            if condition == Condition::Within {
                last_within = now;
                if self.log.run.dose.within_s + self.stretch.seconds >= goal {
                    return Ok(());
                }
            } else if now - last_within > PATIENCE {
                return Err(unreachable(target, &air).into());
            }
            if self.pictures.is_some() && is != Condition::Within && self.rig.wires.is_powered() {
                self.rest()?;
            } else if is == Condition::Within && now >= refresh_due {
                refresh_due = (refresh_due + REFRESH_EVERY).max(now);
                if !self.refresh()? {
                    return Ok(());
                }
            }
        }
    }
}
