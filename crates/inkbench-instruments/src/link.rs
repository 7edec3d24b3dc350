//! One request at a time over a serial line: gaps, timeouts, retries, and keeping in step.

use std::sync::Arc;
use std::time::Duration;

use inkbench_cable::{Clock, SerialError, SerialLine};

use crate::InstrumentError;

/// A night has thousands of requests, and one late reply can outlast several tries.
const ATTEMPTS: usize = 8;
/// Silence that ends a reply. USB adapters hold bytes back for up to 16 ms.
const QUIET: Duration = Duration::from_millis(50);
const MOST_BYTES: usize = 1024;
const READ_SIZE: usize = 64;

/// Why one attempt failed.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Fault {
    Port(SerialError),
    Silent,
    Garbled(Vec<u8>),
    /// A well-formed refusal, or a setting that did not read back.
    Refused(String),
}

impl Fault {
    pub fn garbled(reply: impl AsRef<[u8]>) -> Self {
        Self::Garbled(reply.as_ref().to_vec())
    }
}

impl From<SerialError> for Fault {
    fn from(error: SerialError) -> Self {
        Self::Port(error)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Ending {
    /// The reply is whole once this holds.
    When(fn(&[u8]) -> bool),
    Silence,
}

pub(crate) const LINE: Ending = Ending::When(|reply| reply.ends_with(b"\n"));

#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub timeout: Duration,
    /// Rest before the next request.
    pub gap: Duration,
}

/// A request whose reply never changes. Instruments answer in order, so whatever comes before that reply is stale.
struct Marker {
    request: Vec<u8>,
    reply: Vec<u8>,
}

pub(crate) struct Link {
    line: Box<dyn SerialLine>,
    clock: Arc<dyn Clock>,
    name: String,
    pub pace: Pace,
    /// The adapter returns every byte that is sent, as some two-wire RS-485 ones do.
    pub echoes: bool,
    ready_at: Duration,
    marker: Option<Marker>,
    in_step: bool,
}

impl Link {
    pub fn new(line: Box<dyn SerialLine>, clock: Arc<dyn Clock>, name: String, pace: Pace) -> Self {
        Self {
            line,
            clock,
            name,
            pace,
            echoes: false,
            ready_at: Duration::ZERO,
            marker: None,
            in_step: true,
        }
    }

    pub fn mark_with(&mut self, request: &[u8], reply: &[u8]) {
        self.marker = Some(Marker {
            request: request.to_vec(),
            reply: reply.to_vec(),
        });
    }

    /// Repeats `attempt` until it succeeds, the port fails or patience runs out.
    pub fn retry<T>(
        &mut self,
        action: &str,
        mut attempt: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, InstrumentError> {
        let mut fault = Fault::Silent;
        for _ in 0..ATTEMPTS {
            match attempt(self) {
                Ok(value) => return Ok(value),
                Err(Fault::Port(error)) => return Err(port_error(&self.name, &error)),
                Err(Fault::Silent) => {}
                Err(telling) => fault = telling,
            }
            self.in_step = false;
        }
        let (why, hint) = match fault {
            Fault::Garbled(reply) => (
                format!("the reply \"{}\" is not understood", printable(&reply)),
                "check `kind`, `baud` and `framing` against the instrument, and the cable",
            ),
            Fault::Refused(reason) => (reason, "look for a lock or a limit on its front panel"),
            _ => (
                "no reply".into(),
                "check its power, the cable, and `port`, `baud` and any `address` in the rig file",
            ),
        };
        Err(self.error(
            format!("could not {action} in {ATTEMPTS} tries: {why}"),
            hint,
        ))
    }

    /// Two equal readings, or else the middle one of three, which one changed digit cannot move.
    pub fn measure(
        &mut self,
        action: &str,
        read: impl Fn(&mut Self) -> Result<f64, Fault>,
    ) -> Result<f64, InstrumentError> {
        self.retry(action, |link| {
            let (first, second) = (read(link)?, read(link)?);
            if first == second {
                return Ok(first);
            }
            Ok(read(link)?.clamp(first.min(second), first.max(second)))
        })
    }

    pub fn error(&self, cause: String, hint: &str) -> InstrumentError {
        InstrumentError::new(&self.name, cause, hint)
    }

    pub fn pause(&self, time: Duration) {
        self.clock.sleep(time);
    }

    /// Lengthens the gap before the next request.
    pub fn rest(&mut self, gap: Duration) {
        self.ready_at = self.clock.now() + gap;
    }

    /// Sends a request that has no reply.
    pub fn send(&mut self, request: &[u8]) -> Result<(), Fault> {
        let wait = self.ready_at.saturating_sub(self.clock.now());
        if !wait.is_zero() {
            self.clock.sleep(wait);
        }
        self.until_quiet(Duration::ZERO, &mut Vec::new())?;
        self.line.write(request)?;
        self.rest(self.pace.gap);
        Ok(())
    }

    pub fn ask(&mut self, request: &[u8], ending: Ending) -> Result<Vec<u8>, Fault> {
        self.get_in_step()?;
        self.send(request)?;
        let reply = self.reply_to(request, ending);
        self.rest(self.pace.gap);
        reply
    }

    /// As `ask`, for a setting. It goes out even if nothing can be heard, since it may make the bench safe.
    pub fn order(&mut self, request: &[u8], ending: Ending) -> Result<Vec<u8>, Fault> {
        if let Err(fault) = self.get_in_step() {
            self.send(request)?;
            return Err(fault);
        }
        self.ask(request, ending)
    }

    fn reply_to(&mut self, request: &[u8], ending: Ending) -> Result<Vec<u8>, Fault> {
        let echo = if self.echoes { request } else { &[] };
        let mut heard = self.receive(|heard| {
            let reply = heard.get(echo.len()..).unwrap_or_default();
            match ending {
                Ending::When(whole) => whole(reply),
                Ending::Silence => !reply.is_empty(),
            }
        })?;
        if matches!(ending, Ending::Silence) {
            self.until_quiet(QUIET, &mut heard)?;
        }
        match heard.strip_prefix(echo) {
            Some(reply) => Ok(reply.to_vec()),
            None => Err(Fault::Garbled(heard)),
        }
    }

    fn get_in_step(&mut self) -> Result<(), Fault> {
        if self.in_step {
            return Ok(());
        }
        self.until_quiet(QUIET, &mut Vec::new())?;
        let Some(marker) = &self.marker else {
            return Ok(());
        };
        let (request, reply) = (marker.request.clone(), marker.reply.clone());
        self.send(&request)?;
        self.receive(|heard| {
            let mut newest = heard.windows(reply.len()).rev().take(READ_SIZE);
            newest.any(|part| part == reply)
        })?;
        self.until_quiet(QUIET, &mut Vec::new())?;
        self.rest(self.pace.gap);
        self.in_step = true;
        Ok(())
    }

    fn receive(&mut self, whole: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>, Fault> {
        let deadline = self.clock.now() + self.pace.timeout;
        let mut heard = Vec::new();
        while !whole(&heard) {
            let left = deadline.saturating_sub(self.clock.now());
            if !self.read_more(left, &mut heard)? {
                return Err(if heard.is_empty() {
                    Fault::Silent
                } else {
                    Fault::Garbled(heard)
                });
            }
        }
        Ok(heard)
    }

    fn until_quiet(&mut self, quiet: Duration, heard: &mut Vec<u8>) -> Result<(), Fault> {
        while self.read_more(quiet, heard)? {}
        Ok(())
    }

    fn read_more(&mut self, timeout: Duration, heard: &mut Vec<u8>) -> Result<bool, Fault> {
        if heard.len() > MOST_BYTES {
            return Err(Fault::garbled(heard));
        }
        let mut buffer = [0; READ_SIZE];
        let count = self.line.read(&mut buffer, timeout)?;
        heard.extend(buffer.iter().take(count));
        Ok(count > 0)
    }
}

pub(crate) fn port_error(name: &str, error: &SerialError) -> InstrumentError {
    let hint = match error {
        SerialError::InUse => "close that program; two instruments cannot share a port",
        SerialError::Denied => "on Linux, join the group `dialout` and log in again",
        _ => "check the cable, and `port` in the rig file",
    };
    InstrumentError::new(name, error.to_string(), hint)
}

/// The start of a reply, safe to show on a terminal.
pub(crate) fn printable(bytes: &[u8]) -> String {
    let start = bytes.iter().take(200);
    start
        .map(|&byte| match byte {
            b' '..=b'~' => char::from(byte).to_string(),
            _ => format!("\\x{byte:02X}"),
        })
        .collect()
}

/// One whole line of printable ASCII, without its ending.
pub(crate) fn text_line(reply: &[u8]) -> Result<String, Fault> {
    let line = reply.strip_suffix(b"\r\n").or(reply.strip_suffix(b"\n"));
    line.and_then(text).ok_or_else(|| Fault::garbled(reply))
}

pub(crate) fn text(bytes: &[u8]) -> Option<String> {
    let is_text = !bytes.is_empty() && bytes.iter().all(|byte| (b' '..=b'~').contains(byte));
    is_text.then(|| String::from_utf8_lossy(bytes).into_owned())
}

/// Refuses a setting that did not read back.
pub(crate) fn ensure(held: bool, otherwise: String) -> Result<(), Fault> {
    held.then_some(()).ok_or(Fault::Refused(otherwise))
}

/// Text has no checksum, so what must be exact is read twice.
pub(crate) fn twice(mut read: impl FnMut() -> Result<String, Fault>) -> Result<String, Fault> {
    let (first, second) = (read()?, read()?);
    if first == second {
        Ok(first)
    } else {
        Err(Fault::garbled(format!("{first}\", then \"{second}")))
    }
}
