//! The serial port: edges in, words out.

use super::unit::Clocks;

/// A byte that crossed SDA, as its receiver took it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Word {
    Command(u8),
    Data(u8),
    Read(u8),
}

/// Limits are given to the hertz, and a clock equal to the limit works.
pub(super) fn exceeds(clock_hz: f64, limit_hz: f64) -> bool {
    clock_hz >= limit_hz + 1.0
}

/// Each bit after the first is the one before it, so only 00 and FF survive.
fn one_clock_late(byte: u8) -> u8 {
    byte >> 1 | byte & 0x80
}

#[derive(Default)]
pub(super) struct Port {
    pub three_wire: bool,
    /// The level that the chip puts on SDA.
    pub output: Option<bool>,
    /// The fastest clock of the word in progress, or of the last one.
    pub clock_hz: f64,
    bits: u8,
    shifted: u16,
    outgoing: Option<u8>,
}

impl Port {
    /// A rising CS drops the word in progress.
    pub fn clear(&mut self) {
        self.bits = 0;
        self.outgoing = None;
        self.output = None;
    }

    pub fn rising_edge(&mut self, sda: bool, dc: bool, hz: f64, limits: Clocks) -> Option<Word> {
        self.clock_hz = if self.bits == 0 {
            hz
        } else {
            self.clock_hz.max(hz)
        };
        self.shifted = self.shifted << 1 | u16::from(sda);
        self.bits += 1;
        if self.bits < 8 + u8::from(self.three_wire) {
            return None;
        }
        self.bits = 0;
        if let Some(byte) = self.outgoing.take() {
            return Some(Word::Read(self.as_taken(byte, limits.read)));
        }
        let [first, byte] = self.shifted.to_be_bytes();
        let byte = self.as_taken(byte, limits.write);
        let is_data = if self.three_wire { first & 1 == 1 } else { dc };
        Some(if is_data {
            Word::Data(byte)
        } else {
            Word::Command(byte)
        })
    }

    /// Takes several bits at once, if they all lie inside a word that is being written.
    pub fn skim(&mut self, bits: u8, count: u8, hz: f64) -> bool {
        let inside = self.bits > 0 && self.bits + count < 8 + u8::from(self.three_wire);
        if !inside || self.outgoing.is_some() {
            return false;
        }
        self.clock_hz = self.clock_hz.max(hz);
        self.shifted = self.shifted << count | u16::from(bits);
        self.bits += count;
        true
    }

    /// Puts the next bit of a reply on SDA, while the clock is low.
    pub fn present(&mut self, dc: bool, limits: Clocks, reply: impl FnOnce() -> Option<u8>) {
        let Some(sent) = self.bits.checked_sub(u8::from(self.three_wire)) else {
            self.output = None;
            return;
        };
        if sent == 0 {
            let is_data = if self.three_wire {
                self.shifted & 1 == 1
            } else {
                dc
            };
            self.outgoing = if is_data { reply() } else { None };
        }
        let bit = |byte| self.as_taken(byte, limits.read) << sent & 0x80 != 0;
        self.output = self.outgoing.map(bit);
    }

    fn as_taken(&self, byte: u8, limit_hz: f64) -> u8 {
        if exceeds(self.clock_hz, limit_hz) {
            one_clock_late(byte)
        } else {
            byte
        }
    }
}
