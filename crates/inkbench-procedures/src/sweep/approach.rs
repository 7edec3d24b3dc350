//! Brings the panel to a point's temperature. It is unpowered all the while.

use std::ops::RangeInclusive;
use std::time::Duration;

use inkbench_measure::{Celsius, Leg, PlannedPoint, number};
use inkbench_panel::Figure;
use inkbench_rig::{ProbeReading, Rig, RigError};

use super::Sweep;
use super::air::{Air, DEW_MARGIN, ask_chamber, patiently, read_probe};
use super::soak::{Criterion, Window};
use crate::Observer;
use crate::sweep::air::alarm;

const LOOK_EVERY: Duration = Duration::from_secs(10);
const LOOK_WHILE_DRIFTING: Duration = Duration::from_secs(2);
/// 1 K/min.
const RAMP_STEP_K: f64 = 0.5;
const RAMP_EVERY: Duration = Duration::from_secs(30);
/// How long a point may take beyond its ramp and its soak.
const PATIENCE: Duration = Duration::from_secs(90 * 60);
/// A panel this near the air, in K, has caught up with it.
const CAUGHT_UP: f64 = 1.0;

/// In K. The least room that any sheet leaves is 20, which serves where a file gives no storage range.
const STORAGE_BEYOND_OPERATING: f64 = 20.0;
const OVERSHOOT: f64 = 2.0;
const SET_POINT_ROUNDING: f64 = 1.0;

/// How a panel came to be where it is.
pub struct Arrival {
    pub air: Air,
    pub state: State,
}

pub enum State {
    Settled,
    Unsettled {
        why: String,
    },
    /// It must not be powered, or is nowhere near the point.
    Unfit {
        why: String,
        hint: &'static str,
    },
}

pub fn ramp_time(from: Celsius, to: Celsius) -> Duration {
    RAMP_EVERY.mul_f64((to.0 - from.0).abs() / RAMP_STEP_K)
}

/// Moves the chamber a step at a time, and never towards dew on the panel.
struct Ramp {
    set_point: Celsius,
    /// A person cannot be asked for every half degree.
    at_once: bool,
    moved: Option<Duration>,
}

impl Ramp {
    fn step(&mut self, rig: &mut Rig, target: Celsius, air: &Air) -> Result<(), RigError> {
        let now = rig.wires.clock().now();
        let due = self
            .moved
            .is_none_or(|moved| now - moved >= RAMP_EVERY && self.set_point != target);
        if !due {
            return Ok(());
        }
        let lags = air
            .climate
            .air
            .is_some_and(|it| it.0 - air.panel.celsius.0 > CAUGHT_UP + air.panel.error.0);
        let held = air.too_damp(rig.setup()).is_some() && (target < self.set_point || lags);
        let next = match (self.at_once, held) {
            (true, _) => target,
            (false, true) => return Ok(()),
            (false, false) => Celsius(target.0.clamp(
                self.set_point.0 - RAMP_STEP_K,
                self.set_point.0 + RAMP_STEP_K,
            )),
        };
        patiently(rig, |rig| rig.bench.move_chamber(next))?;
        (self.set_point, self.moved) = (next, Some(now));
        Ok(())
    }
}

pub struct ChamberDriver {
    ramp: Ramp,
    criterion: Criterion,
    /// What the panel can be stored at.
    bearable: RangeInclusive<f64>,
}

impl ChamberDriver {
    /// Starts from where the chamber really is, which after a gap may be anywhere.
    pub fn new(rig: &mut Rig, sweep: &Sweep) -> Result<Self, RigError> {
        let start = Air::read(rig, rig.setup().room)?;
        let here = start.climate.air.unwrap_or(start.panel.celsius);
        let ramp = Ramp {
            set_point: Celsius((here.0 / RAMP_STEP_K).round() * RAMP_STEP_K),
            at_once: ask_chamber(rig, |chamber| Ok(chamber.is_manual()))?,
            moved: None,
        };
        let panel = &sweep.panel;
        let (range, slack) = panel
            .figures
            .get(&Figure::Storage)
            .map_or((&panel.operating, STORAGE_BEYOND_OPERATING), |storage| {
                (storage, OVERSHOOT)
            });
        let bearable = range.min.unwrap_or(f64::NEG_INFINITY) - slack
            ..=range.max.unwrap_or(f64::INFINITY) + slack;
        Ok(Self {
            ramp,
            criterion: sweep.soak,
            bearable,
        })
    }

    /// What shows that the chamber is not in the sweep's hands.
    fn runaway(&self, air: &Air) -> Option<String> {
        let mut temperatures = air.climate.air.into_iter().chain([air.panel.celsius]);
        if let Some(beyond) = temperatures.find(|it| !self.bearable.contains(&it.0)) {
            return Some(format!(
                "it is at {}, which could damage the panel",
                tenths(beyond)
            ));
        }
        let held = air
            .climate
            .set_point
            .filter(|_| self.ramp.moved.is_some())?;
        ((held.0 - self.ramp.set_point.0).abs() > SET_POINT_ROUNDING)
            .then(|| format!("its set point was changed to {}", tenths(held)))
    }

    /// Starts the chamber where it is.
    pub fn start(&mut self, rig: &mut Rig) -> Result<(), RigError> {
        if !self.ramp.at_once {
            patiently(rig, |rig| rig.bench.move_chamber(self.ramp.set_point))?;
            self.ramp.moved = Some(rig.wires.clock().now());
        }
        Ok(())
    }

    /// After a gap, goes back to `previous` if `point` would otherwise be met from the wrong side.
    pub fn line_up(
        &mut self,
        rig: &mut Rig,
        previous: Celsius,
        point: PlannedPoint,
        observer: &mut dyn Observer,
    ) -> Result<(), RigError> {
        let wrong_side = match point.leg {
            Leg::Down => self.ramp.set_point <= point.set_c,
            Leg::Up => self.ramp.set_point >= point.set_c,
            Leg::Reference => false,
        };
        if wrong_side {
            self.reach(rig, previous, observer)?;
        }
        Ok(())
    }

    pub fn reach(
        &mut self,
        rig: &mut Rig,
        target: Celsius,
        observer: &mut dyn Observer,
    ) -> Result<Arrival, RigError> {
        let began = rig.wires.clock().now();
        let allowed = ramp_time(self.ramp.set_point, target) + self.criterion.length + PATIENCE;
        let mut window = Window::new(self.criterion, target);
        let mut suspected = false;
        loop {
            if let Some(obstacle) = ask_chamber(rig, |chamber| chamber.obstacle())? {
                return Err(alarm(obstacle));
            }
            let air = Air::read(rig, self.ramp.set_point)?;
            // Twice in a row, since not every chamber's replies have a checksum.
            match self.runaway(&air) {
                Some(runaway) if suspected => return Err(alarm(runaway)),
                runaway => suspected = runaway.is_some(),
            }
            if !suspected {
                self.ramp.step(rig, target, &air)?;
            }
            let (now, panel) = (rig.wires.clock().now(), air.panel.celsius);
            let dew = air.too_damp(rig.setup());
            if suspected || dew.is_some() || self.ramp.set_point != target {
                window.restart();
            } else if window.add(now, panel) {
                return Ok(Arrival {
                    air,
                    state: State::Settled,
                });
            }
            if now - began >= allowed {
                let minutes = number((allowed.as_secs_f64() / 60.0).round());
                let state = match dew {
                    Some(dew) => State::Unfit {
                        why: format!(
                            "the panel, at {panel}, stayed within {DEW_MARGIN} K of the dew point, {}, so it was not powered",
                            tenths(dew)
                        ),
                        hint: "dry the chamber's air, or give a higher --from",
                    },
                    None => State::Unsettled {
                        why: format!(
                            "not settled: after {minutes} min the panel was at {}",
                            tenths(panel)
                        ),
                    },
                };
                return Ok(Arrival { air, state });
            }
            observer.waiting(&match dew {
                Some(dew) => format!(
                    "panel at {}; held near the dew point, {}",
                    tenths(panel),
                    tenths(dew)
                ),
                None => format!("panel at {}", tenths(panel)),
            });
            rig.wires.nap(LOOK_EVERY)?;
        }
    }
}

impl Sweep {
    /// Waits for a cold panel to warm past `target`.
    pub(super) fn drift_to(
        &self,
        rig: &mut Rig,
        target: Celsius,
        observer: &mut dyn Observer,
    ) -> Result<Arrival, RigError> {
        let deadline = rig.wires.clock().now() + PATIENCE;
        loop {
            let panel = read_probe(rig)?.unwrap_or(exactly(target));
            let here = tenths(panel.celsius);
            let state = if panel.celsius.0 >= target.0 + self.step {
                State::Unfit {
                    why: format!("the panel had already warmed to {here}"),
                    hint: "start colder, insulate the box better, or give a higher --from or a wider --step",
                }
            } else if panel.celsius >= target {
                State::Settled
            } else if rig.wires.clock().now() >= deadline {
                State::Unfit {
                    why: format!("the panel stopped warming at {here}"),
                    hint: "give a lower --to",
                }
            } else {
                observer.waiting(&format!("panel at {here}"));
                rig.wires.nap(LOOK_WHILE_DRIFTING)?;
                continue;
            };
            return Ok(Arrival::at(panel, state));
        }
    }
}

impl Arrival {
    /// For a temperature that the controller is only told.
    pub fn told(celsius: Celsius) -> Self {
        Self::at(exactly(celsius), State::Settled)
    }

    fn at(panel: ProbeReading, state: State) -> Self {
        Self {
            air: Air {
                climate: Default::default(),
                panel,
            },
            state,
        }
    }
}

fn exactly(celsius: Celsius) -> ProbeReading {
    ProbeReading {
        celsius,
        error: Celsius(0.0),
    }
}

fn tenths(celsius: Celsius) -> Celsius {
    Celsius((celsius.0 * 10.0).round() / 10.0 + 0.0)
}
