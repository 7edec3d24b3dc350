//! What commands do on the UC8151, UC8173 and UC8157.

use super::{Activity, Refresh, Tracker};
use crate::Family::{Uc8151, Uc8157, Uc8173};

/// ED029TC1 6 (8): the panel sleeps only if this byte follows.
const CHECK_CODE: u8 = 0xA5;
/// UC8151d datasheet, AUTO: as with the check code, and then deep sleep.
const AUTO_THEN_SLEEP: u8 = 0xA7;

impl Tracker {
    pub(super) fn ultrachip_command(&mut self, opcode: u8) {
        match (self.panel.family, opcode) {
            (_, 0x02) => {
                self.stop_booster();
                self.activity = Some(Activity::PowerOff);
            }
            (_, 0x04) => {
                self.booster = Some(true);
                self.activity = Some(Activity::PowerOn);
            }
            (Uc8151 | Uc8157, 0x11) if !self.refreshing() => self.refresh = Refresh::Possible,
            (_, 0x12) => self.start_refresh(),
            (_, 0x40 | 0x42 | 0x43) => self.activity = Some(Activity::Sensor),
            (_, 0x05 | 0x51 | 0x80) => self.activity = Some(Activity::Other),
            (Uc8151, 0x91 | 0x92) => self.partial = Some(opcode == 0x91),
            _ => {}
        }
    }

    pub(super) fn ultrachip_parameter(&mut self, opcode: u8, first: u8) {
        match (self.panel.family, opcode, first) {
            (Uc8151 | Uc8173, 0x00, _) if first & 1 == 0 => self.soft_reset(),
            (Uc8151 | Uc8173, 0x07, CHECK_CODE) | (Uc8173, 0x08, CHECK_CODE) => self.fall_asleep(),
            (Uc8151, 0x17, CHECK_CODE | AUTO_THEN_SLEEP) => {
                self.stop_booster();
                if first == AUTO_THEN_SLEEP {
                    self.asleep = Some(true);
                }
                self.start_refresh();
            }
            _ => {}
        }
    }
}
