use inkbench_rig::{Contact, Halt};

use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, nothing};

pub const TEST: Test = Test {
    id: Contact::TEST,
    summary: "The expected controller answers, and every wire reaches it",
    method: "This test always runs first, and no other test runs unless it passes. inkbench identifies the \
        controller by its status, its revision, and how BUSY behaves during a power-on and a power-off. \
        Each probe is harmless to every controller that has not yet been ruled out. If related controllers \
        answer alike, the result says that the controller was taken on trust. Next, the reset pin must \
        clear a state that only a reset can clear, and a command's parameter must have a visible effect. \
        No electrical test can tell apart two panels that have the same controller.",
    measures: &[],
    lacks: nothing,
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let contact = Contact::make(&mut session.rig.wires, &mut outcome.result)?;
    (session.reads, session.oracles) = (contact.reads, contact.oracles);
    Ok(())
}
