//! Draws a trace as pin levels, for waveform viewers and other decoders.

use std::io::{self, Write};

use inkbench_measure::Frequency;

use crate::{EventKind, Role, Trace, VcdOrigin, VcdWriter, Wire};

/// The clock where a trace states none. Every built-in panel allows it.
const DEFAULT_CLOCK: Frequency = Frequency::from_mhz(4.0);

impl Trace {
    /// Every byte on the wire, commands and reads included. A `ram` line gives only its command.
    pub fn words(&self) -> impl Iterator<Item = u8> {
        self.events.iter().flat_map(|event| {
            let (opcode, data) = words_of(&event.kind);
            opcode.into_iter().chain(data.iter().copied())
        })
    }

    /// Writes SPI mode 0 with made-up edges. Where words overrun the next event, it comes late.
    pub fn write_vcd(&self, out: impl Write) -> io::Result<()> {
        let mut first = vec![(Role::Sck, false), (Role::Sda, false), (Role::Cs, true)];
        first.extend((self.wire == Wire::Four).then_some((Role::Dc, false)));
        first.extend(self.first_busy_level().map(|high| (Role::Busy, high)));
        first.push((Role::Rst, true));
        let channels: Vec<_> = first
            .iter()
            .map(|&(role, high)| (role.key(), high))
            .collect();
        let mut pen = Pen {
            vcd: VcdWriter::with_origin(out, &channels, VcdOrigin::Drawn)?,
            roles: first.iter().map(|&(role, _)| role).collect(),
            // Past 0, so that the first event is an edge.
            now_ns: half_period_ns(DEFAULT_CLOCK),
            half_period_ns: half_period_ns(DEFAULT_CLOCK),
        };
        for event in &self.events {
            let stated = event.time.map_or(0, |time| time.as_nanos() as u64);
            pen.now_ns = pen.now_ns.max(stated);
            match &event.kind {
                EventKind::Reset(level) => pen.step(Role::Rst, level.is_high())?,
                EventKind::Busy { level, .. } => pen.step(Role::Busy, level.is_high())?,
                EventKind::Clock(rate) => pen.half_period_ns = half_period_ns(*rate),
                kind => pen.frame(words_of(kind), self.wire)?,
            }
        }
        pen.vcd.finish(pen.now_ns).map(drop)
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

struct Pen<W: Write> {
    vcd: VcdWriter<W>,
    roles: Vec<Role>,
    now_ns: u64,
    half_period_ns: u64,
}

impl<W: Write> Pen<W> {
    fn set(&mut self, role: Role, high: bool) -> io::Result<()> {
        let channel = self.roles.iter().position(|&drawn| drawn == role);
        channel.map_or(Ok(()), |channel| self.vcd.set(self.now_ns, channel, high))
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
