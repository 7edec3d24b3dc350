use inkbench_rig::contact::{FLAGS, SOLOMON_STATUS, sensor_port};
use inkbench_rig::{Halt, Wires};

use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, lacks_datasheet, lacks_reads};

/// ED029TC1 §6 (24) and (28).
const POWERED_ON: u8 = 0x04;
const LOW_POWER_DETECTION: u8 = 0x51;

/// SSD1680 §7: `14` with no cool-down, `15` at its default of 2.3 V, and their bits in `2F`.
const CHECK_RAILS: (u8, u8) = (0x14, 0x00);
const CHECK_SUPPLY: (u8, u8) = (0x15, 0x04);
const RAILS_NOT_READY: u8 = 0x20;
const SUPPLY_LOW: u8 = 0x10;

const BOOSTER: &str = "check the supply, and the booster's inductor, transistor and RESE resistor";

pub const TEST: Test = Test {
    id: "commands/flags",
    summary: "The status byte shows whether the booster is on",
    method: "On an UltraChip controller, the PON flag must be set after power-on and clear after \
        power-off. A Solomon controller must report its rails as ready after power-on. A low-supply flag \
        is only a warning, because the rig provides the supply.",
    measures: &[],
    lacks: |panel| lacks_reads(panel).or(lacks_datasheet(panel)),
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    session.need_reads()?;
    session.init(outcome)?;
    let supply_is_low = if session.panel.controller().is_solomon() {
        if solomon_check(&mut session.rig.wires, CHECK_RAILS)? & RAILS_NOT_READY != 0 {
            return Err(Halt::fail(
                "the controller reports that its rails are not ready after power-on",
                BOOSTER,
            ));
        }
        let status = solomon_check(&mut session.rig.wires, CHECK_SUPPLY)?;
        session.power_off(outcome)?;
        status & SUPPLY_LOW != 0
    } else {
        let on = session.rig.wires.read_byte(FLAGS)?;
        let [supply, _] = sensor_port::fetch(&mut session.rig.wires, LOW_POWER_DETECTION)?;
        session.power_off(outcome)?;
        let off = session.rig.wires.read_byte(FLAGS)?;
        let seen = format!("the status is {on:02X} after power-on and {off:02X} after power-off");
        if (on & POWERED_ON, off & POWERED_ON) != (POWERED_ON, 0) {
            return Err(Halt::fail(
                format!("{seen}, so its PON flag does not follow the booster"),
                BOOSTER,
            ));
        }
        outcome.note(seen);
        supply & 1 == 0
    };
    if supply_is_low {
        outcome.warn("the controller reports a low supply while the booster is on");
    }
    Ok(())
}

fn solomon_check(wires: &mut Wires, (opcode, parameter): (u8, u8)) -> Result<u8, Halt> {
    wires.command(opcode, &[parameter])?;
    wires.await_idle()?;
    Ok(wires.read_byte(SOLOMON_STATUS)?)
}
