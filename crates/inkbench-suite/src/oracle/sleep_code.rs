//! An UltraChip controller sleeps only if `07` is followed by A5 (ED029TC1 §6 (8), ED013TC1 §17-7).

use inkbench_rig::{Rig, SpiClock};

use super::Seen;
use crate::halt::Halt;
use crate::session::{FALL_ASLEEP, answers};

const DEEP_SLEEP: u8 = 0x07;
const CHECK_CODE: u8 = 0xA5;
/// The wrong code becomes the right one if every bit is taken a clock late.
pub const CODES: [u8; 3] = [CHECK_CODE, 0x4B, CHECK_CODE];

pub fn write(rig: &mut Rig, reads: bool, pattern: usize, clock: SpiClock) -> Result<Seen, Halt> {
    let code = CODES[pattern];
    rig.command(DEEP_SLEEP, &[])?;
    rig.data(&[code], clock)?;
    rig.queue(inkbench_rig::Op::Wait(FALL_ASLEEP))?;
    let asleep = !answers(rig, reads)?;
    rig.reset()?;
    Ok(Seen::Arrived(asleep == (code == CHECK_CODE)))
}
