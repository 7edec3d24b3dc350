//! What SCPI supplies and meters share.

use std::time::Duration;

use crate::InstrumentError;
use crate::link::{Fault, LINE, Link, Pace, text_line, twice};

pub(crate) const PACE: Pace = Pace {
    timeout: Duration::from_secs(3),
    gap: Duration::ZERO,
};
/// A 34401A's queue holds twenty.
const MOST_ERRORS: usize = 32;

/// Asks who it is, and only then takes remote control.
pub(crate) fn take_control(link: &mut Link) -> Result<String, InstrumentError> {
    let identity = link.retry("identify it", |link| {
        let identity = twice(|| query(link, "*IDN?"))?;
        // Maker, type, serial number, firmware.
        if identity.split(',').count() < 4 {
            return Err(Fault::garbled(identity));
        }
        Ok(identity)
    })?;
    link.mark_with(b"*IDN?\n", identity.as_bytes());
    link.retry("take remote control", |link| {
        send(link, "SYST:REM")?;
        send(link, "*CLS")?;
        // Not every instrument knows `SYST:REM`, and those that do not need none.
        take_errors(link)
    })?;
    Ok(identity)
}

/// Gives the front panel back. Nothing depends on it.
pub(crate) fn release(link: &mut Link) {
    let _ = send(link, "SYST:LOC");
}

pub(crate) fn send(link: &mut Link, command: &str) -> Result<(), Fault> {
    link.send(format!("{command}\n").as_bytes())
}

pub(crate) fn query(link: &mut Link, query: &str) -> Result<String, Fault> {
    text_line(&link.ask(format!("{query}\n").as_bytes(), LINE)?)
}

/// Sends a setting, and asks whether it was taken.
pub(crate) fn set(link: &mut Link, command: &str) -> Result<(), Fault> {
    send(link, command)?;
    match take_errors(link)? {
        Some(error) => Err(Fault::Refused(format!(
            "it answered `{command}` with {error}"
        ))),
        None => Ok(()),
    }
}

/// Empties the error queue, and returns its newest entry.
fn take_errors(link: &mut Link) -> Result<Option<String>, Fault> {
    let mut newest = None;
    for _ in 0..MOST_ERRORS {
        let entry = query(link, "SYST:ERR?")?;
        match entry.split_once(',').map(|(code, _)| code.parse::<i32>()) {
            Some(Ok(0)) => return Ok(newest),
            Some(Ok(_)) => newest = Some(entry),
            _ => return Err(Fault::garbled(entry)),
        }
    }
    let newest = newest.unwrap_or_default();
    Err(Fault::Refused(format!("it keeps reporting {newest}")))
}
