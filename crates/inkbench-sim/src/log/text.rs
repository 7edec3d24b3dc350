//! The log as a trace of the words that the silicon took.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::time::Duration;

use inkbench_trace::{Event, EventKind, Trace, Wire};

use super::{Condition, Sight, Sink};
use crate::silicon::Word;
use crate::time::Time;

/// After a longer gap, or this many bytes, data starts a line with a time of its own.
const SAME_BURST: Time = Time::us(100);
const LONGEST_BURST: usize = 1 << 16;

pub(super) struct TextLog {
    out: BufWriter<File>,
    last: Sight,
    /// The trace so far, kept until the first word shows which `wire` header it needs.
    opening: Option<Trace>,
    three_wire: bool,
    /// The event that further bytes may join, and when the last one came.
    burst: Option<(Event, Time)>,
}

impl TextLog {
    pub fn new(file: File, first: Sight) -> io::Result<Self> {
        let header = Trace {
            simulated: true,
            ..Trace::default()
        };
        let mut out = BufWriter::new(file);
        write!(out, "{header}")?;
        // A trace starts powered and out of reset, and says nothing of BUSY.
        let implied = Sight {
            rst: true,
            busy: !first.busy,
            condition: Condition {
                powered: true,
                ..Condition::default()
            },
            ..first
        };
        let mut log = Self {
            out,
            last: implied,
            opening: Some(header),
            three_wire: false,
            burst: None,
        };
        log.record(Time::ZERO, first, None)?;
        Ok(log)
    }

    fn end_burst(&mut self) -> io::Result<()> {
        match self.burst.take() {
            Some((event, _)) => writeln!(self.out, "{event}"),
            None => Ok(()),
        }
    }

    fn line(&mut self, now: Time, kind: EventKind) -> io::Result<()> {
        self.end_burst()?;
        let event = Event::at(now.into(), kind);
        writeln!(self.out, "{event}")?;
        if let Some(opening) = &mut self.opening {
            opening.events.push(event);
        }
        Ok(())
    }

    fn note(&mut self, now: Time, changed: bool, text: &str) -> io::Result<()> {
        if changed {
            self.line(now, EventKind::Note(text.to_owned()))?;
        }
        Ok(())
    }

    fn word(&mut self, now: Time, word: Word, three_wire: bool) -> io::Result<()> {
        match self.opening.take() {
            Some(mut opening) if three_wire => {
                opening.wire = Wire::Three;
                self.out.rewind()?;
                write!(self.out, "{opening}")?;
            }
            _ => {
                let mode = if three_wire { "wire 3" } else { "wire 4" };
                self.note(now, three_wire != self.three_wire, mode)?;
            }
        }
        self.three_wire = three_wire;
        if let Some((event, last)) = &mut self.burst
            && now - *last < SAME_BURST
            && let (EventKind::Command { data, .. } | EventKind::Data(data), Word::Data(byte))
            | (EventKind::Read(data), Word::Read(byte)) = (&mut event.kind, word)
            && data.len() < LONGEST_BURST
        {
            data.push(byte);
            *last = now;
            return Ok(());
        }
        self.end_burst()?;
        let kind = match word {
            Word::Command(opcode) => EventKind::Command {
                opcode,
                data: Vec::new(),
            },
            Word::Data(byte) => EventKind::Data(vec![byte]),
            Word::Read(byte) => EventKind::Read(vec![byte]),
        };
        self.burst = Some((Event::at(now.into(), kind), now));
        Ok(())
    }
}

impl Sink for TextLog {
    fn record(&mut self, now: Time, sight: Sight, word: Option<Word>) -> io::Result<()> {
        let last = std::mem::replace(&mut self.last, sight);
        let (was, is) = (last.condition, sight.condition);
        if let Some(word) = word {
            self.word(now, word, sight.three_wire)?;
        }
        if was.powered != is.powered {
            self.line(now, EventKind::Power(is.powered))?;
        }
        if last.rst != sight.rst {
            self.line(now, EventKind::Reset(sight.rst.into()))?;
        }
        if last.busy != sight.busy {
            let (level, within) = (sight.busy.into(), Duration::ZERO);
            self.line(now, EventKind::Busy { level, within })?;
        }
        let booster = if is.booster {
            "booster on"
        } else {
            "booster off"
        };
        self.note(now, was.booster != is.booster, booster)?;
        self.note(
            now,
            was.asleep != is.asleep,
            if is.asleep { "asleep" } else { "awake" },
        )?;
        self.note(now, was.burns != is.burns, "OTP burnt")
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_burst()?;
        self.out.flush()
    }

    fn finish(mut self: Box<Self>, now: Time) -> io::Result<()> {
        self.line(now, EventKind::End)?;
        self.flush()
    }
}
