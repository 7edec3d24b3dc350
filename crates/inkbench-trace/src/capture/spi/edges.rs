//! What each edge does to the decoder. Nearly all are of the clock and data, which have a short way.

use super::Decoder;
use crate::capture::{Change, Fault, Levels, Role, Sink};
use crate::{FramingPin, Wire};

const CLOCK_AND_DATA: u32 = Role::Sck.bit() | Role::Sda.bit();

fn moves_a_slow_pin(before: Levels, change: &Change) -> bool {
    change.levels.changed_since(before) & !CLOCK_AND_DATA != 0
}

impl Sink for Decoder<'_> {
    fn take(&mut self, changes: &[Change]) -> Result<(), Fault> {
        match self.metered {
            true => self.follow::<true>(changes),
            false => self.follow::<false>(changes),
        }
    }
}

impl Decoder<'_> {
    fn follow<const METERED: bool>(&mut self, mut changes: &[Change]) -> Result<(), Fault> {
        while let [first, rest @ ..] = changes {
            changes = if moves_a_slow_pin(self.levels, first) {
                self.edge::<METERED, true>(*first)?;
                rest
            } else {
                self.shift_in::<METERED>(changes)?
            };
            if self.bits.len() == self.word_bits() {
                self.end_word(self.bits.ticks()[self.word_bits() - 1], self.levels)?;
            }
        }
        Ok(())
    }

    /// Follows the clock and data until the word is whole or another pin moves, and returns the rest.
    /// Kept apart from the slow pins' code, which would crowd this loop's state out of the registers.
    #[inline(never)]
    fn shift_in<'a, const METERED: bool>(
        &mut self,
        mut changes: &'a [Change],
    ) -> Result<&'a [Change], Fault> {
        while let [first, rest @ ..] = changes
            && self.bits.len() < self.word_bits()
            && !moves_a_slow_pin(self.levels, first)
        {
            self.edge::<METERED, false>(*first)?;
            changes = rest;
        }
        Ok(changes)
    }

    /// Within one sample, the order is the one that gives a rising clock that sample's levels.
    #[inline(always)]
    fn edge<const METERED: bool, const SLOW_PINS: bool>(
        &mut self,
        Change { tick, levels: now }: Change,
    ) -> Result<(), Fault> {
        let before = std::mem::replace(&mut self.levels, now);
        let selected = !self.has_cs | now.is_low(Role::Cs);
        if METERED && now.fell(before, Role::Sck) {
            self.meter
                .clock_fell(tick, selected || before.is_low(Role::Cs));
        }
        if SLOW_PINS && now.differs(before, Role::Cs) {
            self.chip_select(tick, before, now);
        }
        if METERED && now.differs(before, Role::Sda) && before.get(Role::Sda).is_some() {
            self.meter
                .data_changed(tick, self.bits.len() > self.word_bits() - 8);
        }
        if SLOW_PINS {
            self.slow_pins(tick, before, now)?;
        }
        let clocked = now.rose(before, Role::Sck) & selected;
        if METERED && clocked {
            self.meter.clock_rose(tick);
        }
        self.bits.push_if(clocked, tick, now.is_high(Role::Sda));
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
