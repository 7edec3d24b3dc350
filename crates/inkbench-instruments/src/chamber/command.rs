//! Any other chamber, through the user's program. `docs/instruments.md` has the protocol.

use inkbench_measure::{Celsius, Humidity};

use super::{if_measured, plausible_humidity, plausible_temperature};
use crate::link::printable;
use crate::program::Program;
use crate::{Chamber, Climate, InstrumentError};

const ATTEMPTS: usize = 3;
/// A controller that shows whole degrees rounds its set point.
const SET_POINT_SLACK: f64 = 0.5;

/// What the program prints for `status`.
#[derive(Default)]
struct Status {
    identity: String,
    climate: Climate,
    min: Option<Celsius>,
    max: Option<Celsius>,
    obstacle: Option<String>,
    controls_humidity: bool,
}

impl Status {
    fn parse(output: &str) -> Result<Self, String> {
        if !output.ends_with('\n') {
            return Err("its output does not end with a whole line".into());
        }
        let mut status = Self::default();
        for line in output.lines().filter(|line| !line.trim().is_empty()) {
            let senseless = || {
                format!(
                    "the line \"{}\" is not understood",
                    printable(line.as_bytes())
                )
            };
            status.take(line).ok_or_else(senseless)?;
        }
        if status.identity.is_empty() {
            return Err("it printed no `identity=` line".into());
        }
        if status.min.is_some() != status.max.is_some() {
            return Err("it printed only one of `min=` and `max=`".into());
        }
        Ok(status)
    }

    fn take(&mut self, line: &str) -> Option<()> {
        let (key, value) = line.split_once('=')?;
        let value = value.trim();
        let degrees = || plausible_temperature(value.parse().ok()?);
        match (key.trim(), value) {
            ("identity", _) => self.identity = printable(value.as_bytes()),
            ("air", _) => self.climate.air = Some(degrees()?),
            ("set-point", _) => self.climate.set_point = Some(degrees()?),
            ("humidity", _) => {
                self.climate.humidity = if_measured(plausible_humidity(value.parse().ok()?)?);
            }
            ("min", _) => self.min = Some(degrees()?),
            ("max", _) => self.max = Some(degrees()?),
            ("obstacle", "") => {}
            ("obstacle", _) => self.obstacle = Some(printable(value.as_bytes())),
            ("humidity-control", "yes" | "no") => self.controls_humidity = value == "yes",
            _ => return None,
        }
        Some(())
    }
}

impl Program {
    fn retry<T>(
        &self,
        words: &[&str],
        accept: impl Fn(&str) -> Result<T, String>,
    ) -> Result<T, InstrumentError> {
        let mut outcome = Err(String::new());
        for _ in 0..ATTEMPTS {
            outcome = outcome.or_else(|_| accept(&self.run(words)?));
        }
        outcome.map_err(|why| {
            InstrumentError::new(
                &format!("the chamber's program {}", self.path.escape_debug()),
                format!("`{}` failed in {ATTEMPTS} tries: {why}", words.join(" ")),
                "run it by hand with those arguments; docs/instruments.md says what it must do",
            )
        })
    }

    fn status(&self) -> Result<Status, InstrumentError> {
        self.retry(&["status"], Status::parse)
    }
}

pub(crate) struct Commanded {
    program: Program,
    at_opening: Status,
}

impl Commanded {
    pub fn open(program: Program) -> Result<Self, InstrumentError> {
        Ok(Self {
            at_opening: program.status()?,
            program,
        })
    }
}

impl Chamber for Commanded {
    fn identity(&self) -> &str {
        &self.at_opening.identity
    }

    fn limits(&mut self) -> Result<Option<(Celsius, Celsius)>, InstrumentError> {
        self.program
            .status()
            .map(|status| status.min.zip(status.max))
    }

    fn obstacle(&mut self) -> Result<Option<String>, InstrumentError> {
        Ok(self.program.status()?.obstacle)
    }

    fn climate(&mut self) -> Result<Climate, InstrumentError> {
        Ok(self.program.status()?.climate)
    }

    fn set_temperature(&mut self, target: Celsius) -> Result<(), InstrumentError> {
        let degrees = format!("{:.1}", (target.0 * 10.0).round() / 10.0 + 0.0);
        self.program.retry(&["temperature", &degrees], |_| {
            match Status::parse(&self.program.run(&["status"])?)?
                .climate
                .set_point
            {
                Some(held) if (held.0 - target.0).abs() > SET_POINT_SLACK => {
                    Err(format!("the set point stays at {} °C", held.0))
                }
                _ => Ok(()),
            }
        })
    }

    fn set_humidity(&mut self, target: Option<Humidity>) -> Result<bool, InstrumentError> {
        if !self.at_opening.controls_humidity {
            return Ok(false);
        }
        let per_cent = target.map_or("off".into(), |target| format!("{:.0}", target.0));
        self.program.retry(&["humidity", &per_cent], |_| Ok(true))
    }

    fn set_running(&mut self, running: bool) -> Result<(), InstrumentError> {
        self.program
            .retry(&[if running { "start" } else { "stop" }], |_| Ok(()))
    }
}
