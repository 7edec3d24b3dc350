use std::time::Duration;

use inkbench_panel::Family;
use inkbench_rig::{Booster, Op, Rig};
use inkbench_trace::Bytes;

use super::{SUSPECT, expect_echo};
use crate::catalogue::Test;
use crate::halt::Halt;
use crate::identify::{PARTIAL_IN, has_partial_flag, in_partial_mode};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::ssd1680::{self, NEW_PLANE};

/// ED029TC1 §6 (1): the default panel setting with RST_N clear. No time is given for it.
const SOFT_RESET: u8 = 0x0E;
const AFTER_SOFT_RESET: Duration = Duration::from_millis(10);

pub const TEST: Test = Test {
    id: "commands/partial",
    summary: "Partial mode and windows take effect",
    method: "The UC8151's partial flag must follow 91 and 92, and a soft reset must clear it. On the \
             SSD1680, six bytes written to a window of two by two must wrap inside it, and leave the \
             RAM around it alone.",
    measures: &[],
    lacks: |panel| {
        let shows = matches!(panel.family, Family::Uc8151 | Family::Ssd1680);
        (!shows).then_some("nothing that this controller returns depends on a window")
    },
    run,
};

fn run(session: &mut Session<'_>, _: &mut Outcome) -> Result<(), Halt> {
    session.need_reads()?;
    session.rig.reset()?;
    if session.panel.family == Family::Uc8151 {
        return flag(session.rig);
    }
    // Overfilling a window breaks a rule on purpose.
    session.rig.stress(Booster::Off, window)
}

fn flag(rig: &mut Rig) -> Result<(), Halt> {
    if !has_partial_flag(rig)? {
        return Err(Halt::fail(
            "the partial flag does not follow 91 and 92",
            SUSPECT,
        ));
    }
    rig.command(PARTIAL_IN, &[])?;
    rig.command(0x00, &[SOFT_RESET])?;
    rig.queue(Op::Wait(AFTER_SOFT_RESET))?;
    if in_partial_mode(rig)? {
        return Err(Halt::fail(
            "a soft reset does not end partial mode",
            SUSPECT,
        ));
    }
    Ok(())
}

fn window(rig: &mut Rig) -> Result<(), Halt> {
    let places: Vec<_> = (0..16).map(|cell| (cell % 4, cell / 4)).collect();
    let mut cells: Vec<u8> = (0x80..0x90).collect();
    ssd1680::disarm(rig)?;
    ssd1680::poke(rig, NEW_PLANE, &places, &cells)?;
    expect_echo("RAM", &cells, &ssd1680::peek(rig, NEW_PLANE, &places)?)?;

    rig.command(0x44, &[1, 2])?;
    rig.command(0x45, &[1, 0, 2, 0])?;
    ssd1680::move_to(rig, (1, 1))?;
    rig.command(NEW_PLANE, &[0xC1, 0xC2, 0xC3, 0xC4, 0xC5, 0xC6])?;
    (cells[5], cells[6], cells[9], cells[10]) = (0xC5, 0xC6, 0xC3, 0xC4);
    rig.command(0x44, &[0, 3])?;
    rig.command(0x45, &[0, 0, 3, 0])?;
    let read = ssd1680::peek(rig, NEW_PLANE, &places)?;
    if read != cells {
        let why = format!(
            "a write to a window left {}, and should leave {}",
            Bytes(&read),
            Bytes(&cells)
        );
        return Err(Halt::fail(why, SUSPECT));
    }
    Ok(())
}
