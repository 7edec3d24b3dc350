use inkbench_rig::contact::{powers_on, status_is_valid};
use inkbench_rig::{Halt, SpiClock};
use inkbench_trace::{EventKind, Wire};

use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, nothing};

const HINT: &str = "check the BS wire, and that the carrier board does not strap that pin";

pub const TEST: Test = Test {
    id: "wire/three",
    summary: "The panel works in 9-bit, 3-wire mode",
    method: "The bus-select pin (BS) is raised during a reset, and D/C is held low. The panel must first \
        obey a power-on command, which is harmless if misread. Only then does the test read the status and \
        check that parameters arrive, at 1 MHz. The rig must declare the BS pin.",
    measures: &[],
    lacks: nothing,
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    if session.rig.wires.setup().pins.bs.is_none() {
        return Err(Halt::not_run(
            "the rig has no BS pin (`bs` under [pins] in a rig file)",
        ));
    }
    let oracle = session.oracles.oracle()?;
    let wires = &mut session.rig.wires;
    wires.mark(EventKind::Note(
        "9-bit words, until the next test".to_owned(),
    ));
    wires.reset_into(Wire::Three)?;
    if !powers_on(wires)? {
        return Err(Halt::fail(
            "the panel does not obey a power-on in 3-wire mode",
            HINT,
        ));
    }
    wires.reset()?;
    if session.reads && !status_is_valid(wires)? {
        return Err(Halt::fail(
            "the panel obeys commands in 3-wire mode, but its status cannot be read",
            HINT,
        ));
    }
    if oracle.errors(wires, SpiClock::SLOW)? > 0 {
        return Err(Halt::fail(
            "the panel obeys commands in 3-wire mode, but not their parameters",
            HINT,
        ));
    }
    outcome.note(format!(
        "writes arrive, as shown by {}",
        oracle.description()
    ));
    Ok(())
}
