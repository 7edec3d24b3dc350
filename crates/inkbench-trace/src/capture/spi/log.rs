//! Puts decoded words and the slow pins' edges into one order, as a trace's events.

use std::time::Duration;

use inkbench_measure::Level;

use crate::capture::timebase::time_of;
use crate::capture::{Fault, Role};
use crate::limits::{MAX_EVENTS, MAX_WIRE_BYTES};
use crate::{Event, EventKind};

/// This many edges of one pin, each soon after the last and with no word between, are chatter.
const CHATTER_EDGES: usize = 16;
const CHATTER_GAP: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    Command,
    Data,
    Read,
}

#[derive(Clone, Copy)]
struct PinEdge {
    time: Duration,
    role: Role,
    level: Level,
}

pub(super) struct Log {
    tick_ns: f64,
    events: Vec<Event>,
    /// Edges that wait for the next word, which goes in at the time of its first clock edge.
    waiting: Vec<PinEdge>,
    words: usize,
}

impl Log {
    pub fn new(tick_ns: f64) -> Self {
        Self {
            tick_ns,
            events: Vec::new(),
            waiting: Vec::new(),
            words: 0,
        }
    }

    pub fn words(&self) -> usize {
        self.words
    }

    /// BUSY or reset took a level.
    pub fn pin(&mut self, tick: u64, role: Role, high: bool) -> Result<(), Fault> {
        self.waiting.push(PinEdge {
            time: time_of(tick, self.tick_ns),
            role,
            level: high.into(),
        });
        self.within_limits()
    }

    pub fn word(&mut self, first_edge: u64, word: Word, byte: u8) -> Result<(), Fault> {
        let tick_ns = self.tick_ns;
        let time = || time_of(first_edge, tick_ns);
        if !self.waiting.is_empty() {
            // An edge in the same sample goes after the word, where the rules see that it is in doubt.
            let time = time();
            self.release(self.waiting.partition_point(|edge| edge.time < time));
        }
        match (word, self.events.last_mut().map(|event| &mut event.kind)) {
            (Word::Data, Some(EventKind::Command { data, .. } | EventKind::Data(data)))
            | (Word::Read, Some(EventKind::Read(data))) => data.push(byte),
            _ => self.events.push(Event::at(
                time(),
                match word {
                    Word::Command => EventKind::Command {
                        opcode: byte,
                        data: Vec::new(),
                    },
                    Word::Data => EventKind::Data(vec![byte]),
                    Word::Read => EventKind::Read(vec![byte]),
                },
            )),
        }
        self.words += 1;
        self.within_limits()
    }

    /// The words so far are shifted by some bits, so none is known to be a command. After a reset
    /// they are not, since it restores the framing.
    pub fn forget_commands(&mut self) {
        let reset = EventKind::Reset(Level::Low);
        if self.events.iter().any(|event| event.kind == reset) {
            return;
        }
        for event in &mut self.events {
            match &event.kind {
                EventKind::Command { opcode, data } => {
                    event.kind = EventKind::Data([&[*opcode], &data[..]].concat());
                }
                EventKind::Read(data) => event.kind = EventKind::Data(data.clone()),
                _ => {}
            }
        }
    }

    fn within_limits(&self) -> Result<(), Fault> {
        if self.words > MAX_WIRE_BYTES {
            Err(Fault::too_long(format!(
                "its data is over the limit of {} MiB",
                MAX_WIRE_BYTES >> 20
            )))
        } else if self.events.len() + self.waiting.len() > MAX_EVENTS {
            Err(Fault::too_long(format!(
                "its commands and BUSY and reset edges are over the limit of {MAX_EVENTS}"
            )))
        } else {
            Ok(())
        }
    }

    /// Moves the first `count` waiting edges into the trace.
    fn release(&mut self, count: usize) {
        if count == 0 {
            return;
        }
        let start = self.events.len();
        let (busy, reset): (Vec<_>, Vec<_>) = self
            .waiting
            .drain(..count)
            .partition(|edge| edge.role == Role::Busy);
        for edges in [busy, reset] {
            for burst in edges.chunk_by(|earlier, later| later.time - earlier.time < CHATTER_GAP) {
                self.burst(burst);
            }
        }
        self.events[start..].sort_by_key(|event| event.time);
    }

    /// Chatter is one event: its first edge, and its last if that undoes the first.
    fn burst(&mut self, edges: &[PinEdge]) {
        match edges {
            [first, .., last] if edges.len() >= CHATTER_EDGES => {
                let note = format!("{} chatters for {} edges", first.role, edges.len());
                self.events
                    .push(Event::at(first.time, EventKind::Note(note)));
                self.events.push(first.event());
                self.events
                    .extend((last.level != first.level).then(|| last.event()));
            }
            _ => self.events.extend(edges.iter().map(PinEdge::event)),
        }
    }

    pub fn finish(mut self) -> Vec<Event> {
        self.release(self.waiting.len());
        self.events
    }
}

impl PinEdge {
    fn event(&self) -> Event {
        let kind = match self.role {
            Role::Busy => EventKind::Busy {
                level: self.level,
                within: Duration::ZERO,
            },
            _ => EventKind::Reset(self.level),
        };
        Event::at(self.time, kind)
    }
}
