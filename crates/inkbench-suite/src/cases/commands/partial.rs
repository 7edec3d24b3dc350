use std::time::Duration;

use inkbench_rig::contact::solomon::{self, NEW_PLANE};
use inkbench_rig::contact::{PARTIAL_IN, has_partial_flag, in_partial_mode};
use inkbench_rig::{Booster, Halt, Op, Wires};
use inkbench_trace::Bytes;

use super::{SUSPECT, expect_echo};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::Test;

/// ED029TC1 §6 (1): the default panel setting with RST_N clear. No time is given for it.
const SOFT_RESET: u8 = 0x0E;
const AFTER_SOFT_RESET: Duration = Duration::from_millis(10);

pub const TEST: Test = Test {
    id: "commands/partial",
    summary: "Partial mode and windows take effect",
    method: "On an UltraChip controller, the partial flag must be set by command 91, and cleared by \
        command 92 and by a soft reset. On a Solomon controller, six bytes written to a 2 × 2 window must \
        wrap round inside the window, and leave the RAM around it unchanged.",
    measures: &[],
    lacks: |panel| {
        let shows =
            panel.controller().signature.partial_flag || panel.controller().lists("READ_RAM");
        (!shows).then_some("nothing that this controller returns depends on a window")
    },
    run,
};

fn run(session: &mut Session<'_>, _: &mut Outcome) -> Result<(), Halt> {
    session.need_reads()?;
    session.rig.wires.reset()?;
    if !session.panel.controller().is_solomon() {
        return flag(&mut session.rig.wires);
    }
    // Overfilling a window breaks a rule on purpose.
    session.rig.wires.stress(Booster::Off, window)
}

fn flag(wires: &mut Wires) -> Result<(), Halt> {
    if !has_partial_flag(wires)? {
        return Err(Halt::fail(
            "the partial flag does not follow 91 and 92",
            SUSPECT,
        ));
    }
    wires.command(PARTIAL_IN, &[])?;
    wires.command(0x00, &[SOFT_RESET])?;
    wires.queue(Op::Wait(AFTER_SOFT_RESET))?;
    if in_partial_mode(wires)? {
        return Err(Halt::fail(
            "a soft reset does not end partial mode",
            SUSPECT,
        ));
    }
    Ok(())
}

fn window(wires: &mut Wires) -> Result<(), Halt> {
    let places: Vec<_> = (0..16).map(|cell| (cell % 4, cell / 4)).collect();
    let mut cells: Vec<u8> = (0x80..0x90).collect();
    solomon::disarm(wires)?;
    solomon::poke(wires, NEW_PLANE, &places, &cells)?;
    expect_echo("RAM", &cells, &solomon::peek(wires, NEW_PLANE, &places)?)?;

    solomon::set_window(wires, [1, 2], [1, 2])?;
    solomon::move_to(wires, (1, 1))?;
    wires.command(NEW_PLANE, &[0xC1, 0xC2, 0xC3, 0xC4, 0xC5, 0xC6])?;
    (cells[5], cells[6], cells[9], cells[10]) = (0xC5, 0xC6, 0xC3, 0xC4);
    solomon::set_window(wires, [0, 3], [0, 3])?;
    let read = solomon::peek(wires, NEW_PLANE, &places)?;
    if read != cells {
        let why = format!(
            "after a write to a window, the RAM holds {} but should hold {}",
            Bytes(&read),
            Bytes(&cells)
        );
        return Err(Halt::fail(why, SUSPECT));
    }
    Ok(())
}
