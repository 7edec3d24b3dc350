//! The serial instruments, as machines from request bytes to reply bytes.
//!
//! Both chambers control the one climate, and both supplies the one output.

mod espec;
mod korad;
mod meter;
mod port;
mod scpi;
mod scpi_supply;
mod watlow;

pub(crate) use port::Port;

use crate::Settings;
use crate::board::Circuit;
use crate::time::Time;

enum Answer {
    Nothing,
    Reply(Vec<u8>),
    /// The same request is to be put again at this time.
    NotBefore(Time),
}

trait Instrument: Send {
    /// Takes the first whole request out of what has arrived.
    fn request(&self, arrived: &mut Vec<u8>) -> Option<Vec<u8>>;

    fn answer(&mut self, request: &[u8], circuit: &mut Circuit) -> Answer;

    /// What it says instead of obeying, if its protocol has words for that.
    fn refusal(&self, _request: &[u8]) -> Option<Vec<u8>> {
        None
    }

    /// It misses a request that comes sooner than this after the last.
    fn recovery(&self) -> Time {
        Time::ZERO
    }
}

pub(crate) fn ports(settings: &Settings) -> Vec<Port> {
    let (silent, alarm) = (settings.chamber_silent_at, settings.chamber_alarm_at);
    let meter = meter::Meter::new(settings.seed);
    let instruments: [(_, Box<dyn Instrument>, _); 5] = [
        (
            "sim:watlow-f4",
            Box::new(watlow::Watlow::new(alarm)),
            silent,
        ),
        ("sim:espec", Box::new(espec::Espec::new(alarm)), silent),
        (
            "sim:scpi-supply",
            Box::new(scpi::Scpi::new(scpi_supply::ScpiSupply)),
            Time::NEVER,
        ),
        ("sim:korad", Box::new(korad::Korad), Time::NEVER),
        (
            "sim:scpi-meter",
            Box::new(scpi::Scpi::new(meter)),
            Time::NEVER,
        ),
    ];
    (0..)
        .zip(instruments)
        .map(|(index, (name, instrument, silent_at))| {
            Port::new(name, index, instrument, silent_at, settings)
        })
        .collect()
}

/// The first line, without its `\n` or `\r\n`.
fn take_line(arrived: &mut Vec<u8>) -> Option<Vec<u8>> {
    let end = arrived.iter().position(|&byte| byte == b'\n')?;
    let line: Vec<u8> = arrived.drain(..=end).collect();
    Some(line.trim_ascii().to_vec())
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|it: &f64| it.is_finite())
}
