//! Watches over a program while it drives the rig. Whatever the program does, this ends.

use std::process::ExitStatus;
use std::time::{Duration, Instant};

use inkbench_measure::{Celsius, Finding, Severity, show_duration};
use inkbench_rig::{RigError, Wires};
use inkbench_station::{Driven, DriverEnd, hand_over, mishap, polls_for_ever, take_back};

use crate::channel::{Channel, Heard};
use crate::process::Process;
use crate::request::{Request, VERSION};
use crate::server::{MOST_WARNINGS, Server};
use crate::stand_ins::unpack_python;
use crate::{Keeper, Program};

const USUAL_TIMEOUT: Duration = Duration::from_secs(600);
const USUAL_SILENCE: Duration = Duration::from_secs(30);

/// How long the program may be away before the rig looks in.
const LOOK_IN_AFTER: Duration = Duration::from_millis(1);
const LOOK_IN_VIRTUALLY_AFTER: Duration = Duration::from_millis(10);

/// The most traffic that a kill can lose.
const KEEP_EVERY: Duration = Duration::from_millis(50);

const FLOOD: &str = "look for an endless loop, or test a shorter part of the program";
const OVERTIME: &str =
    "make it end by itself, with one process at a time on the bus, or give --timeout more seconds";
const UNCOVERED: &str = "leave that call out of the test, or correct it";
const PROTOCOL: &str = "use the header or the stand-ins that came with this inkbench";

/// Why the program did not get to its end.
enum Cut {
    /// What it did, and the hint.
    Mishap(String, &'static str),
    Rig(RigError),
}

impl From<RigError> for Cut {
    fn from(error: RigError) -> Self {
        Self::Rig(error)
    }
}

fn cut<T>(what: String, hint: &'static str) -> Result<T, Cut> {
    Err(Cut::Mishap(what, hint))
}

fn blame(what: &str, hint: &str) -> Finding {
    mishap("program", format!("the program {what}"), hint)
}

struct Watch<'a, 'k> {
    server: Server<'a>,
    keep: Keeper<'k>,
    channel: Channel,
    process: Process,
    greeted: bool,
    requests: usize,
}

impl Program {
    /// Runs it on a panel with which contact has been made. The caller makes the bench safe.
    pub fn run(
        &self,
        wires: &mut Wires,
        set_point: Option<Celsius>,
        keep: Keeper<'_>,
    ) -> Result<Driven, RigError> {
        let patience = match wires.clock().is_virtual() {
            true => LOOK_IN_VIRTUALLY_AFTER,
            false => LOOK_IN_AFTER,
        };
        let channel = Channel::open(patience).map_err(|error| no_channel(&error))?;
        let stand_ins = unpack_python(channel.folder()).map_err(|error| no_channel(&error))?;
        hand_over(wires)?;
        let timeout = self.timeout.unwrap_or(USUAL_TIMEOUT);
        let mut remarks = Vec::new();
        let ended = match Process::start(self, &channel, stand_ins, &wires.panel().id, set_point) {
            Err(error) => cut(
                format!("could not be started: {error}"),
                "check that it runs by itself",
            ),
            Ok(process) => {
                let mut watch = Watch {
                    server: Server::new(wires, self.pins, timeout),
                    keep,
                    channel,
                    process,
                    greeted: false,
                    requests: 0,
                };
                let ended = watch.until_it_ends(timeout, self.timeout.unwrap_or(USUAL_SILENCE));
                remarks = watch.remarks();
                ended
            }
        };
        let mut driven = take_back(
            wires,
            if ended.is_ok() {
                DriverEnd::Finished
            } else {
                DriverEnd::Stopped
            },
        );
        driven.mishaps.extend(remarks);
        match ended {
            Ok(()) => {}
            Err(Cut::Mishap(what, hint)) => driven.mishaps.insert(0, blame(&what, hint)),
            Err(Cut::Rig(error)) => driven.stop = Some(error.into()),
        }
        Ok(driven)
    }
}

fn no_channel(error: &std::io::Error) -> RigError {
    RigError::file(std::env::temp_dir(), error)
}

impl Watch<'_, '_> {
    /// What the program did amiss that did not end it.
    fn remarks(&self) -> Vec<Finding> {
        let Server {
            board, warnings, ..
        } = &self.server;
        let mut of_pins = board.complaints();
        of_pins.sort_by_key(|(level, _)| *level != Severity::Error);
        let hint = board.hint();
        let of_pins =
            (of_pins.iter().take(MOST_WARNINGS)).map(|(level, what)| (*level, what, &*hint));
        let others = (warnings.iter()).map(|what| (Severity::Warning, what, "correct the driver"));
        let finding = |(level, what, hint): (_, &String, _)| Finding {
            level,
            ..blame(what, hint)
        };
        of_pins.chain(others).map(finding).collect()
    }

    fn until_it_ends(&mut self, timeout: Duration, silence: Duration) -> Result<(), Cut> {
        let (began, mut last_heard) = (Instant::now(), Instant::now());
        let mut status: Option<ExitStatus> = None;
        let (mut kept_at, mut kept_requests) = (began, 0);
        loop {
            if self.requests > kept_requests && kept_at.elapsed() > KEEP_EVERY {
                (self.keep)(self.server.wires)?;
                (kept_at, kept_requests) = (Instant::now(), self.requests);
            }
            self.server.wires.check_interrupt()?;
            match self.channel.listen().map_err(|error| no_channel(&error))? {
                Heard::Connected => self.greeted = false,
                Heard::Line(line) => {
                    self.serve(&line)?;
                    last_heard = Instant::now();
                }
                // Only a silence after its exit shows that all it sent has been read.
                Heard::Nothing => match status {
                    Some(status) if status.success() => return Ok(()),
                    Some(status) => {
                        return cut(
                            format!("ended with {status}"),
                            "read what the program printed, which should say why it failed",
                        );
                    }
                    None if last_heard.elapsed() > silence => {
                        let silence = show_duration(silence);
                        return cut(format!("sent nothing for {silence}"), OVERTIME);
                    }
                    None => {
                        self.server.look_in()?;
                        status = self.process.status().map_err(|error| no_channel(&error))?;
                    }
                },
            }
            if began.elapsed() > timeout || self.server.now() > self.server.deadline {
                return cut(
                    format!("did not end within {}", show_duration(timeout)),
                    OVERTIME,
                );
            }
        }
    }

    fn serve(&mut self, line: &[u8]) -> Result<(), Cut> {
        let request = match Request::parse(line) {
            Some(Request::Hello(version)) if version != VERSION => {
                let what = format!("speaks version {version} of the channel, and not {VERSION}");
                return cut(what, PROTOCOL);
            }
            Some(Request::Fail(what)) => return cut(what, UNCOVERED),
            Some(request) if self.greeted != matches!(request, Request::Hello(_)) => request,
            _ => {
                let start = String::from_utf8_lossy(line[..line.len().min(40)].trim_ascii_end());
                return cut(
                    format!("sent `{start}`, which is not a valid request"),
                    PROTOCOL,
                );
            }
        };
        self.greeted = true;
        self.requests += 1;
        let trace_lines = self.server.wires.trace_lines();
        if let Some(limit) = self.server.flood.count(&request, trace_lines) {
            return cut(format!("went over the limit of {limit}"), FLOOD);
        }
        if let Some(reply) = self.server.serve(request)?
            && !self.channel.reply(reply.trim_end())
        {
            return cut("does not read its replies".to_owned(), PROTOCOL);
        }
        if polls_for_ever(self.server.wires) {
            return cut(
                "would poll BUSY for ever".to_owned(),
                "give its wait a timeout",
            );
        }
        Ok(())
    }
}
