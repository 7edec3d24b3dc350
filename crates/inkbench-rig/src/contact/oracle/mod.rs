//! Ways to tell whether a write arrived.
//!
//! Only parameters go at the clock under test. Opcodes, set-up and read-backs go at 1 MHz, and
//! patterns alternate so that a lost write cannot pass. Every parameter is harmless as an opcode,
//! in case D/C is stuck low.

pub mod busy_length;
mod read_back;
mod seen;
mod sleep_code;

use std::time::Duration;

use inkbench_measure::Span;
use inkbench_panel::{Controller, OracleKind};

use crate::contact::halt::Halt;
use crate::contact::oracle::seen::Seen;
use crate::{Booster, Lm75, SpiClock, Wires};

/// One wrong count changes a refresh by 20 ms or more; the same one repeats far closer.
const SAME_WITHIN: Duration = Duration::from_millis(15);
const DIFFERENT_FROM: Duration = Duration::from_millis(5);
/// For a time that a pause of the host has blurred.
const TRIES: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Oracle {
    Ram,
    TemperatureRegister,
    Lm75Threshold(Lm75),
    SleepCode { reads: bool },
    BusyLength,
}

/// Whether a write had the effect that it has at 1 MHz; `None` if the times are too blurred to say.
fn agrees(slow: Seen, seen: Seen) -> Option<bool> {
    match (slow, seen) {
        (Seen::Lasted(a), Seen::Lasted(b)) => {
            let nearest = a
                .least
                .saturating_sub(b.most)
                .max(b.least.saturating_sub(a.most));
            let farthest = a
                .most
                .saturating_sub(b.least)
                .max(b.most.saturating_sub(a.least));
            (nearest > DIFFERENT_FROM || farthest < SAME_WITHIN)
                .then_some(nearest <= DIFFERENT_FROM)
        }
        (_, seen) => Some(matches!(seen, Seen::Arrived(true))),
    }
}

impl Oracle {
    /// Best first: the most bits, and the booster off.
    fn candidates(wires: &Wires, reads: bool) -> Vec<Self> {
        let usable = |kind: &OracleKind| match kind {
            OracleKind::Ram => reads.then_some(Self::Ram),
            OracleKind::TemperatureRegister => reads.then_some(Self::TemperatureRegister),
            OracleKind::Lm75 => wires
                .setup()
                .panel_lm75
                .filter(|_| reads)
                .map(|it| Self::Lm75Threshold(it.sensor)),
            OracleKind::SleepCode => Some(Self::SleepCode { reads }),
            OracleKind::BusyLength => Some(Self::BusyLength),
        };
        wires
            .panel()
            .controller()
            .oracles
            .iter()
            .filter_map(usable)
            .collect()
    }

    fn description(self) -> &'static str {
        match self {
            Self::Ram => "RAM, read back",
            Self::TemperatureRegister => "the temperature register, read back",
            Self::Lm75Threshold(_) => {
                "the LM75's alarm threshold, read back through the controller"
            }
            Self::SleepCode { .. } => "the check code of deep sleep",
            Self::BusyLength => "the length of a refresh with an all-ground table",
        }
    }

    fn patterns(self) -> usize {
        match self {
            Self::Ram | Self::BusyLength => 2,
            Self::SleepCode { .. } => sleep_code::CODES.len(),
            Self::TemperatureRegister | Self::Lm75Threshold(_) => read_back::WORDS.len(),
        }
    }

    fn booster(self, controller: &Controller) -> Booster {
        let needs = |kind| controller.oracles_with_booster.contains(&kind);
        match self {
            Self::BusyLength if needs(OracleKind::BusyLength) => Booster::Needed,
            Self::Lm75Threshold(_) if needs(OracleKind::Lm75) => Booster::Needed,
            _ => Booster::Off,
        }
    }

    fn write(self, wires: &mut Wires, pattern: usize, clock: SpiClock) -> Result<Seen, Halt> {
        match self {
            Self::Ram => read_back::ram(wires, pattern, clock),
            Self::TemperatureRegister => read_back::temperature_register(wires, pattern, clock),
            Self::Lm75Threshold(sensor) => read_back::lm75_threshold(wires, sensor, pattern, clock),
            Self::SleepCode { reads } => sleep_code::write(wires, reads, pattern, clock),
            Self::BusyLength => busy_length::write(wires, pattern, clock),
        }
    }

    /// Gives each pattern to `trial`, from a reset panel to a reset panel.
    fn each_pattern<T>(
        self,
        wires: &mut Wires,
        mut trial: impl FnMut(&mut Wires, usize) -> Result<T, Halt>,
    ) -> Result<Vec<T>, Halt> {
        let booster = self.booster(wires.panel().controller());
        wires.stress(booster, |wires| {
            wires.reset()?;
            if let Self::Lm75Threshold(_) = self {
                read_back::power_sensor_port(wires, booster)?;
            }
            let seen = (0..self.patterns()).map(|pattern| trial(wires, pattern));
            let seen = seen.collect::<Result<_, _>>()?;
            if let Self::Lm75Threshold(sensor) = self {
                read_back::restore_lm75(wires, sensor)?;
            }
            if wires.tracker().booster_may_be_on() {
                wires.power_off()?;
            }
            Ok(seen)
        })
    }

    /// What the pattern does at 1 MHz. One refresh repeats so closely that the truth lies inside
    /// every try, so tries that a pause of the host has blurred narrow one another.
    fn slow(self, wires: &mut Wires, pattern: usize) -> Result<Seen, Halt> {
        let mut seen = self.write(wires, pattern, SpiClock::SLOW)?;
        for _ in 1..TRIES {
            match seen {
                Seen::Lasted(span) if !is_sharp(span) => {
                    seen = match self.write(wires, pattern, SpiClock::SLOW)? {
                        Seen::Lasted(again) => Seen::Lasted(span.shared(again).unwrap_or(again)),
                        other => other,
                    };
                }
                _ => break,
            }
        }
        Ok(seen)
    }
}

fn is_sharp(span: Span) -> bool {
    span.uncertainty() * 4 < SAME_WITHIN
}

pub fn noisy_host() -> Halt {
    Halt::inconclusive(
        "the host paused too often for BUSY to be timed finely enough",
        "run it again on a quieter host, with the adapter on a port of its own",
    )
}

/// An oracle that has told its patterns apart at 1 MHz, on this very panel.
#[derive(Debug, Clone)]
pub struct Proven {
    oracle: Oracle,
    slow: Vec<Seen>,
}

/// What came of trying each oracle at 1 MHz.
#[derive(Debug, Clone, Default)]
pub struct Search {
    pub proven: Option<Proven>,
    /// The description of each that did not work.
    pub failed: Vec<&'static str>,
    /// One could be neither proven nor ruled out, which is the host's doing.
    pub blurred: bool,
    /// How BUSY misbehaved meanwhile.
    pub busy_fault: Option<Halt>,
}

impl Search {
    pub fn run(wires: &mut Wires, reads: bool) -> Result<Self, Halt> {
        let candidates = Oracle::candidates(wires, reads);
        Self::among(wires, candidates)
    }

    fn among(wires: &mut Wires, candidates: Vec<Oracle>) -> Result<Self, Halt> {
        let mut search = Self::default();
        for oracle in candidates {
            let slow =
                match oracle.each_pattern(wires, |wires, pattern| oracle.slow(wires, pattern)) {
                    Ok(slow) => slow,
                    Err(fault @ Halt::Fail { .. }) => {
                        search.busy_fault = Some(fault);
                        wires.stand_by()?;
                        Vec::new()
                    }
                    Err(halt) => return Err(halt),
                };
            let works = match slow[..] {
                [] => false,
                [Seen::Lasted(first), Seen::Lasted(second)] => {
                    if !is_sharp(first) || !is_sharp(second) {
                        search.blurred = true;
                        continue;
                    }
                    busy_length::are_in_proportion(wires.panel().controller(), [first, second])
                }
                _ => slow.iter().all(|seen| matches!(seen, Seen::Arrived(true))),
            };
            if works {
                search.proven = Some(Proven { oracle, slow });
                break;
            }
            search.failed.push(oracle.description());
        }
        Ok(search)
    }

    pub fn oracle(&self) -> Result<Proven, Halt> {
        match &self.proven {
            Some(proven) => Ok(proven.clone()),
            None if self.blurred => Err(noisy_host()),
            None => Err(Halt::missing_feature(
                "inkbench found no way to confirm that writes reach this panel, even at 1 MHz",
            )),
        }
    }
}

impl Proven {
    pub fn description(&self) -> &'static str {
        self.oracle.description()
    }

    pub fn trials(&self) -> u32 {
        self.slow.len() as u32
    }

    /// Proves it afresh, after a change that may have moved the oscillator or stopped the panel.
    pub fn again(&self, wires: &mut Wires) -> Result<Self, Halt> {
        let search = Search::among(wires, vec![self.oracle])?;
        match (search.proven, search.busy_fault) {
            (Some(proven), _) => Ok(proven),
            (None, _) if search.blurred => Err(noisy_host()),
            (None, Some(fault)) => Err(fault),
            (None, None) => Err(Halt::fail(
                "writes do not arrive even at 1 MHz",
                "reseat the flat cable",
            )),
        }
    }

    /// How many of the trials go wrong at `clock`.
    pub fn errors(&self, wires: &mut Wires, clock: SpiClock) -> Result<u32, Halt> {
        let arrived = self.oracle.each_pattern(wires, |wires, pattern| {
            for _ in 0..TRIES {
                let seen = self.oracle.write(wires, pattern, clock)?;
                if let Some(arrived) = agrees(self.slow[pattern], seen) {
                    return Ok(arrived);
                }
            }
            Err(noisy_host())
        })?;
        Ok(arrived.iter().filter(|arrived| !**arrived).count() as u32)
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case::same((299, 301), Some(true))]
    #[case::one_frame_more((319, 321), Some(false))]
    #[case::blurred_but_far_off((340, 400), Some(false))]
    #[case::blurred((299, 330), None)]
    fn a_blurred_time_proves_nothing(#[case] seen: (u64, u64), #[case] agreement: Option<bool>) {
        let lasted = |(least, most)| {
            Seen::Lasted(Span {
                least: Duration::from_millis(least),
                most: Duration::from_millis(most),
            })
        };
        assert_eq!(agrees(lasted((299, 301)), lasted(seen)), agreement);
    }
}
