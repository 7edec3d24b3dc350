//! Clocking bits: the MPSSE opcodes below 80 (AN_108, section 3.2).

use super::engine::Engine;
use crate::board::{Circuit, SCK, SDA_IN, SDA_OUT};

/// AD3, which JTAG commands write to.
const TMS: u16 = 0x08;

/// The fields of a shift opcode.
#[derive(Clone, Copy)]
pub(super) struct Shift(pub u8);

impl Shift {
    /// Clock pulses that move no data.
    pub const BARE: Self = Self(0x01);

    fn has(self, field: u8) -> bool {
        self.0 & field != 0
    }

    pub fn counts_bits(self) -> bool {
        self.has(0x02) || self.has(0x40)
    }

    pub fn writes(self) -> bool {
        self.has(0x10) || self.has(0x40)
    }

    pub fn reads(self) -> bool {
        self.has(0x20)
    }

    /// AN_108 withdrew the opcodes that write and read on one edge, and defines none that do neither.
    pub fn is_valid(self) -> bool {
        let same_edge = self.has(0x01) == self.has(0x04);
        match self.0 & 0x70 {
            0x00 | 0x50 | 0x70 => false,
            0x30 => !same_edge,
            _ => true,
        }
    }
}

impl Engine {
    /// Clocks up to eight bits of `byte`, and returns those read.
    pub(super) fn shift(&mut self, circuit: &mut Circuit, shift: Shift, byte: u8, bits: u8) -> u8 {
        let start = self.time;
        let lsb_first = shift.has(0x08);
        let idles_high = self.pins.levels & SCK != 0;
        // The leading edge of a pulse is a falling one when the clock idles high.
        let writes_on_leading = shift.has(0x01) == idles_high && !self.timing.setup.three_phase;
        let reads_on_leading = shift.has(0x04) == idles_high;
        let line = if shift.has(0x40) { TMS } else { SDA_OUT };
        if shift.has(0x40) {
            self.put(circuit, SDA_OUT, byte & 0x80 != 0);
        }
        let mut taken = 0;
        let mut indices = 0..bits;
        while let Some(index) = indices.next() {
            if index == 1 && bits == 8 && self.skim(circuit, shift, byte) {
                indices = 7..8;
                continue;
            }
            let bit = if lsb_first {
                byte >> index & 1
            } else {
                byte >> (7 - index) & 1
            } == 1;
            if shift.writes() && (index == 0 || !writes_on_leading) {
                self.put(circuit, line, bit);
            }
            for leading in [true, false] {
                self.time += self.timing.half_period;
                if shift.reads() && leading == reads_on_leading {
                    let input = u8::from(self.input(circuit));
                    taken = if lsb_first {
                        taken >> 1 | input << 7
                    } else {
                        taken << 1 | input
                    };
                }
                self.put(circuit, SCK, leading != idles_high);
                if shift.writes() && leading && writes_on_leading {
                    self.put(circuit, line, bit);
                }
            }
            if self.timing.setup.three_phase {
                self.time += self.timing.half_period;
            }
        }
        self.count_shifting(circuit, self.time - start);
        taken
    }

    /// Hands over the six inner bits of a plain write at once, if nothing needs their edges.
    /// Frames are most of a run's traffic, and this saves two thirds of their edges.
    fn skim(&mut self, circuit: &mut Circuit, shift: Shift, byte: u8) -> bool {
        const WRITE_IN_MODE_0: u8 = 0x11;
        let push_pull = self.pins.outputs & !self.open_drain;
        let plain = shift.0 == WRITE_IN_MODE_0
            && self.pins.levels & SCK == 0
            && push_pull & (SCK | SDA_OUT) == SCK | SDA_OUT
            && !self.timing.setup.three_phase;
        let skimmed = plain && circuit.skim(byte >> 1 & 0x3F, 6, self.timing.hz);
        if skimmed {
            self.time += self.timing.half_period * 12.0;
        }
        skimmed
    }

    fn input(&self, circuit: &mut Circuit) -> bool {
        if self.loopback {
            self.pins.levels & SDA_OUT != 0
        } else {
            circuit.sample(self.time) & SDA_IN != 0
        }
    }

    fn put(&mut self, circuit: &mut Circuit, pin: u16, high: bool) {
        if (self.pins.levels & pin != 0) != high {
            self.pins.levels ^= pin;
            circuit.drive(self.time, self.drive(), self.timing.hz);
        }
    }
}
