//! A multimeter that speaks the 34401A's SCPI, in series with the panel's supply.

use std::time::Duration;

use inkbench_measure::Amperes;

use crate::link::{Fault, Link, ensure};
use crate::{Current, CurrentRange, InstrumentError, Meter, number, scpi};

/// An overload reads as 9.9e37.
const OVERLOAD: f64 = 9e37;
const OVER_RANGE: f64 = 1.2;
const PLACES_OF_A_34401A: usize = 8;
const INPUT_OHMS: f64 = 10e6;
const SUPPLY_VOLTS: f64 = 3.0;
/// Losing more than this across the shunt could reset the panel.
const MOST_DROP_VOLTS: f64 = 0.3;
/// How many times its error a drop must be to prove that the shunt is in circuit.
const CLEAR_OF_ZERO: f64 = 3.0;
/// Half the time constant of 10 kΩ and 40 µF.
const SETTLING_STEP: Duration = Duration::from_millis(200);
const MOST_SETTLING_STEPS: usize = 15;
/// Once a step adds less than this share, twice as much is the most that is still to come.
const SETTLED: f64 = 0.004;

/// A range, with its accuracy over one mains cycle as a share of the reading plus a floor.
#[derive(Clone, Copy, PartialEq)]
struct Range {
    function: &'static str,
    full_scale: f64,
    share: f64,
    floor: f64,
    /// Beyond this, the leads are swapped. A little can flow backwards, from the adapter's pull-ups.
    most_negative: f64,
}

const UPDATE: Range = Range {
    function: "CURR",
    full_scale: 0.1,
    share: 0.0005,
    floor: 10e-6,
    most_negative: 30e-6,
};
const REST: Range = Range {
    full_scale: 0.01,
    floor: 2.1e-6,
    most_negative: 10e-6,
    ..UPDATE
};
const ACROSS_SHUNT: Range = Range {
    function: "VOLT",
    full_scale: 10.0,
    floor: 150e-6,
    most_negative: 0.1,
    ..REST
};

#[derive(Clone, Copy)]
pub(crate) struct Shunt {
    pub ohms: f64,
    /// As a share of its resistance.
    pub tolerance: f64,
}

impl Shunt {
    fn current(self, volts: f64, error: f64) -> Current {
        // The meter's input takes a share, and the panel draws less on what the shunt leaves it.
        let share =
            self.tolerance + 2.0 * SETTLED + self.ohms / INPUT_OHMS + volts.abs() / SUPPLY_VOLTS;
        Current {
            value: Amperes(volts / self.ohms),
            uncertainty: Amperes((volts.abs() * share + error) / self.ohms),
        }
    }
}

#[derive(Clone, Copy)]
enum Path {
    Direct(Range),
    Through(Shunt),
}

pub(crate) struct ScpiMeter {
    link: Link,
    identity: String,
    shunt: Option<Shunt>,
    /// Unknown after a change that failed.
    path: Option<Path>,
    places: usize,
}

impl ScpiMeter {
    pub fn open(mut link: Link, shunt: Option<Shunt>) -> Result<Self, InstrumentError> {
        let mut meter = Self {
            identity: scpi::take_control(&mut link)?,
            link,
            shunt,
            path: None,
            places: PLACES_OF_A_34401A,
        };
        meter.prepare(CurrentRange::Update)?;
        Ok(meter)
    }

    fn select(&mut self, range: Range) -> Result<(), InstrumentError> {
        let function = range.function;
        self.link.retry("set its range", |link| {
            scpi::set(link, &format!("CONF:{function}:DC {}", range.full_scale))?;
            scpi::set(link, &format!("{function}:NPLC 1"))?;
            let held = scpi::query(link, "FUNC?")?;
            let matches = held.trim_matches('"').trim_end_matches(":DC") == function;
            ensure(matches, format!("it measures {held}, not {function}"))
        })
    }

    /// A reading and its error, in the range's unit.
    fn read(&mut self, range: Range) -> Result<(f64, f64), InstrumentError> {
        let known_model = self.identity.contains("34401A");
        let value = self.link.retry("take a reading", |link| {
            let reply = scpi::query(link, "READ?")?;
            let (value, places) = number::scientific(&reply).ok_or(Fault::garbled(&reply))?;
            // A reply of another length has lost a digit, unless this model always sends such.
            let usual = places == self.places;
            if !known_model {
                self.places = places;
            }
            let possible = value.abs() <= range.full_scale * OVER_RANGE || value.abs() >= OVERLOAD;
            (usual && possible)
                .then_some(value)
                .ok_or(Fault::garbled(reply))
        })?;
        // Not retried: a second reading would hide the peak.
        if value.abs() >= OVERLOAD {
            let cause = "the reading is beyond its range".into();
            return Err(self
                .link
                .error(cause, "look for a short in the panel's supply"));
        }
        // A negative current would pass every upper limit.
        if value < -range.most_negative {
            let cause = format!("the reading is negative ({value:e})");
            return Err(self.link.error(cause, "swap the meter's leads"));
        }
        Ok((value, value.abs() * range.share + range.floor))
    }

    /// The drop rises as the board's capacitors follow, and an early reading would hide a leak.
    fn settled_drop(&mut self) -> Result<(f64, f64), InstrumentError> {
        let mut last = self.read(ACROSS_SHUNT)?.0;
        for _ in 0..MOST_SETTLING_STEPS {
            self.link.pause(SETTLING_STEP);
            let (volts, error) = self.read(ACROSS_SHUNT)?;
            if volts - last <= volts * SETTLED + error / 2.0 {
                return Ok((volts, error));
            }
            last = volts;
        }
        Err(self.link.error(
            "the drop across the shunt is still rising after 3 s".into(),
            "fit a smaller shunt, or less capacitance on the panel's supply",
        ))
    }

    /// Takes a coarse reading first, which tells whether the shunt is safe to use and really in circuit.
    fn try_shunt(&mut self, shunt: Shunt) -> Result<Path, InstrumentError> {
        let (coarse, error) = self.read(REST)?;
        let at_least = coarse - error;
        if at_least * shunt.ohms > MOST_DROP_VOLTS {
            return Ok(Path::Direct(REST));
        }
        self.select(ACROSS_SHUNT)?;
        let (volts, error) = self.settled_drop()?;
        if at_least > 0.0 && volts + error < at_least * shunt.ohms / 50.0 {
            return Err(self.link.error(
                format!(
                    "the current is {:.1} µA, but the shunt shows almost none",
                    coarse * 1e6
                ),
                "check `shunt-ohms`, and that the bypass opens while the meter reads volts",
            ));
        }
        // A bypass that stays shut looks like this too, and would pass any leak of a few µA.
        if volts < CLEAR_OF_ZERO * error {
            self.select(REST)?;
            return Ok(Path::Direct(REST));
        }
        Ok(Path::Through(shunt))
    }
}

impl Meter for ScpiMeter {
    fn identity(&self) -> &str {
        &self.identity
    }

    fn prepare(&mut self, range: CurrentRange) -> Result<(), InstrumentError> {
        let (direct, shunt) = match range {
            CurrentRange::Update => (UPDATE, None),
            CurrentRange::Rest => (REST, self.shunt),
        };
        if shunt.is_none() && matches!(self.path, Some(Path::Direct(now)) if now == direct) {
            return Ok(());
        }
        self.path = None;
        self.select(direct)?;
        self.path = Some(match shunt {
            Some(shunt) => self.try_shunt(shunt)?,
            None => Path::Direct(direct),
        });
        Ok(())
    }

    fn current(&mut self) -> Result<Current, InstrumentError> {
        match self.path {
            Some(Path::Direct(range)) => self.read(range).map(|(value, error)| Current {
                value: Amperes(value),
                uncertainty: Amperes(error),
            }),
            Some(Path::Through(shunt)) => {
                let (volts, error) = self.read(ACROSS_SHUNT)?;
                Ok(shunt.current(volts, error))
            }
            None => {
                let cause = "its range could not be set".into();
                Err(self.link.error(cause, "run `inkbench doctor`"))
            }
        }
    }
}

impl Drop for ScpiMeter {
    fn drop(&mut self) {
        // The shunt must not stay in the panel's supply.
        if self.shunt.is_some() && !matches!(self.path, Some(Path::Direct(_))) {
            let _ = scpi::send(
                &mut self.link,
                &format!("CONF:CURR:DC {}", UPDATE.full_scale),
            );
        }
        scpi::release(&mut self.link);
    }
}
