use inkbench_panel::{Family, Panel};
use inkbench_rig::Identity;

use super::reset::{Woke, wakes};
use crate::catalogue::{Test, nothing};
use crate::halt::Halt;
use crate::identify::{Found, identify};
use crate::oracle::Search;
use crate::outcome::Outcome;
use crate::session::Session;

pub const TEST: Test = Test {
    id: "contact",
    summary: "A panel of the expected family answers, and every wire reaches it",
    method: "It always runs first, and nothing else runs unless it passes. Probes that are safe on \
             every family tell the controller by its status byte, by what BUSY does through a \
             power-on and a power-off, and by the commands that only one of them has. Then a reset \
             must undo what only a reset can, and a parameter must be seen to arrive. Nothing \
             electrical tells two panels on one controller apart, nor their size.",
    measures: &[],
    lacks: nothing,
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let found = identify(session.rig)?;
    if found.family != session.panel.family {
        return Err(wrong_family(found, &session.panel));
    }
    session.rig.identify(Identity::Confirmed);
    session.reads = found.reads;
    outcome.note(match (found.reads, session.panel.controller().readable) {
        (true, _) => format!("{} answers, and can be read", found.family),
        (false, true) => format!("{} answers, but its replies do not come back", found.family),
        (false, false) => format!("{} answers; it has no reads", found.family),
    });

    let (low, wait) = (session.rig.usual_reset(), session.panel.reset.usual_wait());
    if wakes(session, low, wait, false)? == Woke::No {
        return Err(Halt::fail(
            "the panel does not obey its reset pin",
            "reseat the flat cable, and check the RST wire; switch the supply off and on, since \
             the panel may be asleep",
        ));
    }

    let oracles = Search::run(session.rig, found.reads)?;
    for description in &oracles.failed {
        outcome.note(format!("no oracle, even at 1 MHz: {description}"));
    }
    match &oracles.proven {
        Some(oracle) => outcome.note(format!("writes arrive, by {}", oracle.description())),
        // A read needs D/C both low and high, so it has shown that much.
        None if found.reads || oracles.blurred => {
            outcome.warn("no way was found to see that a parameter arrives")
        }
        None => {
            if let Some((why, hint)) = oracles.busy_fault {
                return Err(Halt::Fail { why, hint });
            }
            return Err(Halt::fail(
                format!(
                    "commands arrive, but their parameters have no effect on {}",
                    oracles.failed.join(", or on ")
                ),
                "reseat the flat cable, and check D/C, which may be stuck low",
            ));
        }
    }
    session.oracles = oracles;
    Ok(())
}

pub fn fitting_panels(family: Family) -> String {
    let choices: Vec<_> = Panel::of_family(family)
        .map(|panel| format!("`--panel {}`", panel.id))
        .collect();
    choices.join(" or ")
}

fn wrong_family(found: Found, asked: &Panel) -> Halt {
    // Only its sleep command tells a UC8173 from its relatives without reads.
    let doubt = match asked.family {
        Family::Uc8173 if !found.family.is_solomon() => {
            "; if the panel is right, it does not go to sleep, or D/C is stuck low"
        }
        _ => "",
    };
    Halt::fail(
        format!(
            "the controller in the socket answers as {}, and {} has {}",
            found.family, asked.id, asked.family
        ),
        format!("{} fits what answered{doubt}", fitting_panels(found.family)),
    )
}
