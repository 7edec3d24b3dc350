//! What each edge does to the decoder. Nearly all are of the clock and data, which have a short way.

use super::Decoder;
use crate::capture::{Change, Fault, Levels, Role, Sink};
use crate::{FramingPin, Wire};

const CLOCK_AND_DATA: u32 = Role::Sck.bit() | Role::Sda.bit();

impl Sink for Decoder<'_> {
    fn take(&mut self, changes: &[Change]) -> Result<(), Fault> {
        match self.metered {
            true => self.follow::<true>(changes),
            false => self.follow::<false>(changes),
        }
    }
}

impl Decoder<'_> {
    /// Within one sample, the order is the one that gives a rising clock that sample's levels.
    fn follow<const METERED: bool>(&mut self, changes: &[Change]) -> Result<(), Fault> {
        let word_bits = self.word_bits();
        for &Change { tick, levels: now } in changes {
            let before = std::mem::replace(&mut self.levels, now);
            let selected = !self.has_cs | now.is_low(Role::Cs);
            let others_moved = now.changed_since(before) & !CLOCK_AND_DATA != 0;
            if METERED && now.fell(before, Role::Sck) {
                self.meter
                    .clock_fell(tick, selected || before.is_low(Role::Cs));
            }
            if others_moved && now.differs(before, Role::Cs) {
                self.chip_select(tick, before, now);
            }
            if METERED && now.differs(before, Role::Sda) && before.get(Role::Sda).is_some() {
                self.meter
                    .data_changed(tick, self.bits.len() > word_bits - 8);
            }
            if others_moved {
                self.slow_pins(tick, before, now)?;
            }
            let clocked = now.rose(before, Role::Sck) & selected;
            if METERED && clocked {
                self.meter.clock_rose(tick);
            }
            self.bits.push_if(clocked, tick, now.is_high(Role::Sda));
            if self.bits.len() == word_bits {
                self.end_word(tick, now)?;
            }
        }
        Ok(())
    }

    fn chip_select(&mut self, tick: u64, before: Levels, now: Levels) {
        if self.bits.len() > 0 {
            self.frame_broke(tick, now.rose(before, Role::Sck));
        }
        self.in_first_frame = now.is_low(Role::Cs) && before.get(Role::Cs).is_none();
        if now.rose(before, Role::Cs) {
            self.meter.deselected(tick);
        } else if now.fell(before, Role::Cs) {
            self.meter.selected(tick);
        }
    }

    /// D/C, BUSY and reset.
    fn slow_pins(&mut self, tick: u64, before: Levels, now: Levels) -> Result<(), Fault> {
        if now.rose(before, Role::Dc) || now.fell(before, Role::Dc) {
            self.meter.dc_changed(tick);
            if self.wire == Wire::Four {
                self.moved(FramingPin::Dc, tick);
                let in_step = self.dc_in_step.filter(|_| self.bits.len() == 0);
                self.dc_in_step = in_step.map(|moves| moves + usize::from(self.log.words() > 0));
            }
        }
        if self.is_unframed() && now.rose(before, Role::Rst) {
            self.drop_bits(self.bits.len());
        }
        for role in [Role::Busy, Role::Rst] {
            if let Some(high) = now.get(role).filter(|_| now.differs(before, role)) {
                self.log.pin(tick, role, high)?;
            }
        }
        Ok(())
    }
}
