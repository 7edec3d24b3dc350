//! Reads a trace's text.

use std::time::Duration;

use inkbench_input::{InputError, Source, utf8_line};
use inkbench_measure::{AcRole, Celsius};
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::VERSION;
use super::words::Words;
use crate::limits::{MAX_EVENTS, MAX_WIRE_BYTES};
use crate::{Ending, Event, EventKind, FramingPin, Timing, Trace, Transfer, Wire};

const KEYWORDS: [&str; 24] = [
    "cmd",
    "data",
    "read",
    "ram",
    "rst",
    "busy",
    "poll",
    "gap",
    "misframed",
    "undersampled",
    "power",
    "clock",
    "slack",
    "timing",
    "i2c",
    "lm75",
    "stress",
    "probe",
    "cut",
    "end",
    "panel",
    "wire",
    "simulated",
    "sampled",
];

impl Trace {
    /// Reads a trace. A `data` or `read` line with no time carries on the line before it.
    pub fn parse(source: &Source) -> Result<Self, InputError> {
        let mut parser = Parser::default();
        let lines = (1..).zip(source.text().lines());
        for (number, text) in lines.skip(snapshot_heading(source.text())) {
            let parsed = parser.line(number, text);
            parsed.map_err(|error| error.in_file(source.name()))?;
        }
        if !parser.begun {
            return Err(source.error("is empty").with_help(first_line_help()));
        }
        Ok(parser.trace)
    }
}

impl std::str::FromStr for Trace {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        Self::parse(&Source::new("trace", &utf8_line(text.as_bytes())))
    }
}

/// How many lines insta has put ahead of a golden, in a `.snap` file.
fn snapshot_heading(text: &str) -> usize {
    let rest = text.strip_prefix("---\n").unwrap_or_default();
    rest.lines()
        .position(|line| line == "---")
        .map_or(0, |last| last + 2)
}

fn first_line_help() -> String {
    format!("a trace begins with the line `inkbench trace {VERSION}`; put `#` before any title")
}

#[derive(Default)]
struct Parser {
    trace: Trace,
    begun: bool,
    past_headers: bool,
    headers: Vec<&'static str>,
    latest: Duration,
    wire_bytes: usize,
}

impl Parser {
    fn line(&mut self, number: usize, text: &str) -> Result<(), InputError> {
        let line = &mut Words::new(number, text);
        if !self.begun && !line.rest().is_empty() {
            self.begun = true;
            return version(line);
        }
        let time = self.time(line)?;
        let kind = match line.comment() {
            Some(text) if line.rest().is_empty() => Some(EventKind::Note(text.trim().to_owned())),
            None if line.rest().is_empty() && time.is_none() => None,
            _ => self.statement(line)?,
        };
        line.finish()?;
        let Some(kind) = kind else { return Ok(()) };
        let last = self.trace.events.last_mut().filter(|_| time.is_none());
        match (last.map(|event| &mut event.kind), kind) {
            (
                Some(EventKind::Command { data, .. } | EventKind::Data(data)),
                EventKind::Data(more),
            )
            | (Some(EventKind::Read(data)), EventKind::Read(more)) => data.extend(more),
            (_, kind) => self.trace.events.push(Event {
                time,
                line: Some(number),
                kind,
            }),
        }
        if self.trace.events.len() > MAX_EVENTS {
            return Err(line.mistake(
                format!("the trace is over the limit of {MAX_EVENTS} events"),
                SPLIT,
            ));
        }
        Ok(())
    }

    fn time(&mut self, line: &mut Words) -> Result<Option<Duration>, InputError> {
        if !line
            .rest()
            .starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | '-' | '+'))
        {
            return Ok(None);
        }
        let time = line.time()?;
        if time < self.latest {
            return Err(line.mistake(
                format!("time goes back from {:?} to {time:?}", self.latest),
                "times count from the start of the trace, not from the line before",
            ));
        }
        self.latest = time;
        Ok(Some(time))
    }

    /// An event, or `None` for a header.
    fn statement(&mut self, line: &mut Words) -> Result<Option<EventKind>, InputError> {
        let high = |line: &mut Words| line.one_of(&["low", "high"]).map(|it| it == "high");
        let switch = |line: &mut Words| line.one_of(&["on", "off"]).map(|it| it == "on");
        let kind = match line.one_of(&KEYWORDS)? {
            "cmd" => EventKind::Command {
                opcode: line.byte()?,
                data: self.bytes(line)?,
            },
            "data" => EventKind::Data(self.bytes(line)?),
            "read" => EventKind::Read(self.bytes(line)?),
            "ram" => ram(line)?,
            "rst" => EventKind::Reset(high(line)?.into()),
            "busy" => EventKind::Busy {
                level: high(line)?.into(),
                within: line.time_after("within")?,
            },
            "poll" => EventKind::Poll {
                level: high(line)?.into(),
                count: times(line)?,
                over: line.time_after("over")?,
            },
            "gap" => EventKind::Gap(line.time()?),
            "misframed" => EventKind::Misframed {
                pin: if line.one_of(&["cs", "dc"])? == "cs" {
                    FramingPin::Cs
                } else {
                    FramingPin::Dc
                },
                count: times(line)?,
            },
            "power" => EventKind::Power(switch(line)?),
            "clock" => EventKind::Clock(
                line.quantity("a rate with Hz, kHz or MHz, such as 4MHz", |text| {
                    text.parse().ok()
                })?,
            ),
            "slack" => EventKind::Slack(line.time()?),
            "timing" => EventKind::Timing(timing(line)?),
            "i2c" => EventKind::I2c(self.transfer(line)?),
            "lm75" => EventKind::Temperature {
                address: line.address()?,
                celsius: line.quantity("a temperature in C, such as -12.5C", celsius)?,
            },
            "stress" => EventKind::Stress(switch(line)?),
            "probe" => EventKind::Probe(switch(line)?),
            "undersampled" => EventKind::Undersampled,
            "cut" => EventKind::Cut,
            "end" => EventKind::End,
            header => return self.header(header, line).map(|()| None),
        };
        self.past_headers = true;
        Ok(Some(kind))
    }

    fn header(&mut self, keyword: &'static str, line: &mut Words) -> Result<(), InputError> {
        if self.past_headers || self.headers.contains(&keyword) {
            return Err(line.mistake(
                format!("`{keyword}` is out of place"),
                "give each header once, before the first event",
            ));
        }
        self.headers.push(keyword);
        match keyword {
            "panel" if line.rest().is_empty() => {
                return Err(line.mistake("the line is incomplete", "add the panel's id"));
            }
            "panel" => self.trace.panel = Some(line.take_rest().to_owned()),
            "wire" if line.one_of(&["3", "4"])? == "3" => self.trace.wire = Wire::Three,
            "simulated" => self.trace.simulated = true,
            "sampled" => self.trace.sampled = Some(line.time()?),
            _ => {}
        }
        Ok(())
    }

    fn bytes(&mut self, line: &mut Words) -> Result<Vec<u8>, InputError> {
        self.bytes_before(line, &[])
    }

    /// Stops ahead of any of `keywords`.
    fn bytes_before(&mut self, line: &mut Words, keywords: &[&str]) -> Result<Vec<u8>, InputError> {
        let mut bytes = Vec::new();
        while !keywords.iter().any(|keyword| line.clone().skip(keyword))
            && let Some((byte, count)) = line.run()?
        {
            self.wire_bytes += count;
            if self.wire_bytes > MAX_WIRE_BYTES {
                return Err(line.mistake(
                    format!("the data is over the limit of {} MiB", MAX_WIRE_BYTES >> 20),
                    SPLIT,
                ));
            }
            bytes.resize(bytes.len() + count, byte);
        }
        Ok(bytes)
    }

    fn transfer(&mut self, line: &mut Words) -> Result<Transfer, InputError> {
        let address = line.address()?;
        let read = line.one_of(&["read", "write"])? == "read";
        let mut data = self.bytes_before(line, &["nack", "restart", "cut"])?;
        let nack = line.skip("nack").then_some(data.len() as u32);
        data.extend(self.bytes_before(line, &["restart", "cut"])?);
        let ending = if line.skip("restart") {
            Ending::Restart
        } else if line.skip("cut") {
            Ending::Cut
        } else {
            Ending::Stop
        };
        Ok(Transfer {
            address,
            read,
            data,
            nack,
            ending,
        })
    }
}

const SPLIT: &str = "split the trace, and check each part";

fn version(line: &mut Words) -> Result<(), InputError> {
    if !(line.skip("inkbench") && line.skip("trace")) {
        line.take_rest();
        return Err(line.mistake("this is not the first line of a trace", first_line_help()));
    }
    let version = line.value("the format's version: inkbench trace 1", |word| {
        word.parse::<u32>().ok()
    })?;
    if version != VERSION {
        return Err(line.mistake(
            format!("this trace has format {version}, and this inkbench reads format {VERSION}"),
            "install a newer inkbench",
        ));
    }
    line.finish()
}

/// `12 times`, or nothing for once.
fn times(line: &mut Words) -> Result<usize, InputError> {
    if line.rest().is_empty() {
        return Ok(1);
    }
    let count = line.value("a decimal count, such as 12 times", |word| {
        word.parse::<u32>().ok()
    })?;
    line.one_of(&["times"])?;
    Ok(count as usize)
}

fn ram(line: &mut Words) -> Result<EventKind, InputError> {
    let opcode = line.byte()?;
    let count = |word: &str| word.parse().ok().filter(|&count| count <= MAX_WIRE_BYTES);
    let bytes = line.value("a decimal count of bytes", count)?;
    line.one_of(&["bytes"])?;
    line.one_of(&["hash"])?;
    let hash = line.value("16 hexadecimal digits", |word| {
        u64::from_str_radix(word, 16).ok()
    })?;
    Ok(EventKind::Ram {
        opcode,
        bytes,
        hash,
    })
}

fn celsius(text: &str) -> Option<Celsius> {
    let degrees = text.strip_suffix(['C', 'c'])?.trim_end_matches('°');
    let degrees: f64 = degrees.trim().parse().ok()?;
    degrees.is_finite().then_some(Celsius(degrees))
}

fn timing(line: &mut Words) -> Result<Timing, InputError> {
    let role = line.value("what was timed, such as write-period or cs-setup", |word| {
        AcRole::deserialize(StrDeserializer::<Error>::new(&word.to_lowercase())).ok()
    })?;
    let nanoseconds = |line: &mut Words| {
        line.quantity("a time in ns, such as 62.5ns", |text| {
            let ns: f64 = text
                .to_lowercase()
                .strip_suffix("ns")?
                .trim()
                .parse()
                .ok()?;
            (ns.is_finite() && ns >= 0.0).then_some(ns)
        })
    };
    let ns = nanoseconds(line)?;
    let uncertainty_ns = if line.skip("+-") || line.skip("±") {
        nanoseconds(line)?
    } else {
        0.0
    };
    Ok(Timing {
        role,
        ns,
        uncertainty_ns,
    })
}
