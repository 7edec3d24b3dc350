//! Draws a trace as pin levels, for waveform viewers and other decoders.

use std::io::{self, Write};
use std::iter::Peekable;

use inkbench_measure::Frequency;

use crate::vcd_writer::Scale;
use crate::{Ending, Event, EventKind, Role, Trace, Transfer, VcdOrigin, VcdWriter, Wire};

/// The clock where a trace states none. Every built-in panel allows it.
const DEFAULT_CLOCK: Frequency = Frequency::from_mhz(4.0);
/// How long each level of I²C is held. A bit takes three, so the bus is within Fast-mode.
const I2C_HOLD_NS: u64 = 1000;

/// A level from a time in nanoseconds on.
type Edge = (u64, Role, bool);

impl Trace {
    /// Every byte on the wire, commands and reads included. A `ram` line gives only its command.
    /// With no SPI they are the I²C bus's, addresses included.
    pub fn words(&self) -> impl Iterator<Item = u8> {
        let spi = self.events.iter().flat_map(|event| {
            let (opcode, data) = words_of(&event.kind);
            opcode.into_iter().chain(data.iter().copied())
        });
        let i2c = self.is_only_i2c().then(|| self.transfers());
        spi.chain((i2c.into_iter().flatten()).flat_map(|(_, transfer)| transfer.bytes()))
    }

    /// Each word as two hexadecimal digits on a line. `write!` would be several times slower.
    pub fn write_words(&self, out: &mut dyn Write) -> io::Result<()> {
        let digit = |nibble: u8| b"0123456789ABCDEF"[usize::from(nibble)];
        self.words()
            .try_for_each(|word| out.write_all(&[digit(word >> 4), digit(word & 15), b'\n']))
    }

    fn is_only_i2c(&self) -> bool {
        let is_spi = |event: &Event| words_of(&event.kind) != (None, &[][..]);
        !self.events.iter().any(is_spi) && self.transfers().next().is_some()
    }

    /// Writes SPI mode 0 with made-up edges. Where words overrun the next event, it comes late.
    pub fn write_vcd(&self, out: impl Write) -> io::Result<()> {
        let mut first = vec![(Role::Sck, false), (Role::Sda, false), (Role::Cs, true)];
        first.extend((self.wire == Wire::Four).then_some((Role::Dc, false)));
        first.extend(self.first_busy_level().map(|high| (Role::Busy, high)));
        first.push((Role::Rst, true));
        if self.is_only_i2c() {
            first.clear();
        }
        if self.transfers().next().is_some() {
            first.extend([(Role::I2cScl, true), (Role::I2cSda, true)]);
        }
        let clocks = self.events.iter().filter_map(|event| match event.kind {
            EventKind::Clock(rate) => Some(half_period_ns(rate)),
            _ => None,
        });
        let step_ns = clocks.fold(half_period_ns(DEFAULT_CLOCK), u64::min);
        let scale = Scale {
            step_ns: step_ns as f64,
            first_step: 0,
        };
        let channels: Vec<_> = first
            .iter()
            .map(|&(role, high)| (role.key(), high))
            .collect();
        // A pulse whose ends have no times would be drawn a few nanoseconds long.
        let is_edge =
            |event: &&Event| matches!(event.kind, EventKind::Reset(_) | EventKind::Busy { .. });
        let is_timed = self.events.iter().any(|it| it.time.is_some())
            && self
                .events
                .iter()
                .skip(1)
                .filter(is_edge)
                .all(|it| it.time.is_some());
        let origin = if is_timed {
            VcdOrigin::Drawn
        } else {
            VcdOrigin::Untimed
        };
        let mut pen = Pen {
            vcd: VcdWriter::with_origin(out, &channels, origin, scale)?,
            step_ns,
            i2c: self.i2c_edges().peekable(),
            roles: first.iter().map(|&(role, _)| role).collect(),
            // Past 0, so that the first event is an edge.
            now_ns: half_period_ns(DEFAULT_CLOCK),
            half_period_ns: half_period_ns(DEFAULT_CLOCK),
        };
        for event in &self.events {
            pen.now_ns = pen.now_ns.max(stated_ns(event));
            match &event.kind {
                EventKind::Reset(level) => pen.step(Role::Rst, level.is_high())?,
                EventKind::Busy { level, .. } => pen.step(Role::Busy, level.is_high())?,
                EventKind::Clock(rate) => pen.half_period_ns = half_period_ns(*rate),
                kind => pen.frame(words_of(kind), self.wire)?,
            }
        }
        pen.i2c_until(u64::MAX)?;
        pen.vcd.finish(pen.now_ns / step_ns).map(drop)
    }

    /// This bus keeps its own time, so that a long transfer delays no command.
    fn i2c_edges(&self) -> impl Iterator<Item = Edge> {
        let levels = self.transfers().flat_map(|(event, transfer)| {
            i2c_levels(transfer).map(|level| (stated_ns(event), level))
        });
        levels.scan(0_u64, |now, (stated, (role, high))| {
            *now = now.saturating_add(I2C_HOLD_NS).max(stated);
            Some((*now, role, high))
        })
    }

    /// A first `busy` line that follows a command is taken for an edge.
    fn first_busy_level(&self) -> Option<bool> {
        let mut after_command = false;
        self.events.iter().find_map(|event| {
            after_command |= words_of(&event.kind).0.is_some();
            match event.kind {
                EventKind::Busy { level, .. } => Some(level.is_high() != after_command),
                _ => None,
            }
        })
    }
}

fn stated_ns(event: &Event) -> u64 {
    event.time.map_or(0, |time| time.as_nanos() as u64)
}

fn i2c_levels(transfer: &Transfer) -> impl Iterator<Item = (Role, bool)> {
    use Role::{I2cScl, I2cSda};
    let bits = (0..).zip(transfer.bytes()).flat_map(|(place, byte)| {
        let refused = transfer.nack.is_some_and(|first| place >= first);
        let bits = (0..8).rev().map(move |bit| byte >> bit & 1 == 1);
        bits.chain([refused])
    });
    // One loose bit is what makes a transfer cut.
    let bits = bits.chain((transfer.ending == Ending::Cut).then_some(false));
    let restarts = transfer.ending == Ending::Restart;
    [(I2cSda, false), (I2cScl, false)]
        .into_iter()
        .chain(bits.flat_map(|high| [(I2cSda, high), (I2cScl, true), (I2cScl, false)]))
        .chain([(I2cSda, restarts), (I2cScl, true), (I2cSda, true)])
}

fn words_of(kind: &EventKind) -> (Option<u8>, &[u8]) {
    match kind {
        EventKind::Command { opcode, data } => (Some(*opcode), data),
        EventKind::Ram { opcode, .. } => (Some(*opcode), &[]),
        EventKind::Data(data) | EventKind::Read(data) => (None, data),
        _ => (None, &[]),
    }
}

fn half_period_ns(clock: Frequency) -> u64 {
    (clock.period_ns() / 2.0).round().max(1.0) as u64
}

struct Pen<W: Write, I: Iterator> {
    vcd: VcdWriter<W>,
    /// The VCD's step, which no level is shorter than.
    step_ns: u64,
    i2c: Peekable<I>,
    roles: Vec<Role>,
    now_ns: u64,
    half_period_ns: u64,
}

impl<W: Write, I: Iterator<Item = Edge>> Pen<W, I> {
    fn write(&mut self, (ns, role, high): Edge) -> io::Result<()> {
        let channel = self.roles.iter().position(|&drawn| drawn == role);
        channel.map_or(Ok(()), |channel| {
            self.vcd.set(ns / self.step_ns, channel, high)
        })
    }

    fn i2c_until(&mut self, ns: u64) -> io::Result<()> {
        while let Some(edge) = self.i2c.next_if(|edge| edge.0 <= ns) {
            self.write(edge)?;
        }
        Ok(())
    }

    fn set(&mut self, role: Role, high: bool) -> io::Result<()> {
        self.i2c_until(self.now_ns)?;
        self.write((self.now_ns, role, high))
    }

    /// Sets a level and holds it for half a clock.
    fn step(&mut self, role: Role, high: bool) -> io::Result<()> {
        self.set(role, high)?;
        self.now_ns = self.now_ns.saturating_add(self.half_period_ns);
        Ok(())
    }

    fn frame(&mut self, (opcode, data): (Option<u8>, &[u8]), wire: Wire) -> io::Result<()> {
        if opcode.is_none() && data.is_empty() {
            return Ok(());
        }
        self.set(Role::Cs, false)?;
        let bits = if wire == Wire::Three { 9 } else { 8 };
        for word in opcode
            .map(u16::from)
            .into_iter()
            .chain(data.iter().map(|&byte| 0x100 | u16::from(byte)))
        {
            self.set(Role::Dc, word > 0xFF)?;
            for bit in (0..bits).rev() {
                self.step(Role::Sda, word >> bit & 1 == 1)?;
                self.step(Role::Sck, true)?;
                self.set(Role::Sck, false)?;
            }
        }
        self.step(Role::Sck, false)?;
        self.step(Role::Cs, true)
    }
}
