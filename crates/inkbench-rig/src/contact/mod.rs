//! The contact check: the right kind of panel answers, and every wire reaches it.

mod halt;
mod identify;
mod moves;
mod oracle;
pub mod sensor_port;
pub mod solomon;
mod status;
mod wake;

pub use halt::Halt;
pub use identify::{PARTIAL_IN, has_partial_flag, identify, in_partial_mode};
pub use moves::{PROBE_BEGINS, answers, fall_asleep, period_of, powers_on, send_only};
pub use oracle::{Proven, Search, busy_length};
pub use status::{FLAGS, SOLOMON_STATUS, status_is_valid, status_opcode};
pub use wake::{Sleep, Woke, wakes};

use inkbench_measure::TestResult;
use inkbench_panel::{Candidates, Panel};

use self::identify::Found;
use crate::{Identity, Wires};

pub const TAKEN_ON_TRUST: &str = "taken on trust";

/// What the check learned of the panel.
pub struct Contact {
    /// The controller's replies reach the adapter.
    pub reads: bool,
    pub oracles: Search,
    /// The controllers that fit all that was seen.
    pub candidates: Candidates,
}

impl Contact {
    /// The id of its result.
    pub const TEST: &str = "contact";

    /// Opens the guard to the panel's own commands. Notes and warnings go to `result`.
    pub fn make(wires: &mut Wires, result: &mut TestResult) -> Result<Self, Halt> {
        let panel = wires.panel().clone();
        let found = identify(wires)?;
        let asked = panel.controller();
        let is_asked = |it| asked.members().any(|member| member == it);
        if !found.candidates.any(is_asked) {
            return Err(wrong_controller(found, &panel));
        }
        wires.identify(Identity::Confirmed);
        result.notes.push(match (found.reads, asked.readable) {
            (true, _) => format!("{asked} answers, and can be read"),
            (false, true) => format!("{asked} answers, but its replies do not come back"),
            (false, false) => format!("{asked} answers; this controller cannot be read"),
        });
        let others = found.candidates.those(|it| !is_asked(it));
        if !others.is_empty() {
            result.notes.push(format!(
                "the {asked} is {TAKEN_ON_TRUST}: on this rig, {others} would answer alike"
            ));
        }

        let (low, wait) = (wires.usual_reset(), panel.reset.usual_wait());
        if wakes(wires, found.reads, (low, wait), Sleep::Assumed)? == Woke::No {
            return Err(Halt::fail(
                "the panel does not obey its reset pin",
                "reseat the flat cable, and check the RST wire; switch the supply off and on, since \
             the panel may be asleep",
            ));
        }

        let oracles = Search::run(wires, found.reads)?;
        for description in &oracles.failed {
            result.notes.push(format!(
                "this way to confirm writes does not work, even at 1 MHz: {description}"
            ));
        }
        match &oracles.proven {
            Some(oracle) => result.notes.push(format!(
                "writes arrive, as shown by {}",
                oracle.description()
            )),
            None if asked.is_generic => {}
            // A read needs D/C both low and high, so it has shown that much.
            None if found.reads || oracles.blurred => result.warnings.push(
                "inkbench found no way to confirm that parameters reach the panel".to_owned(),
            ),
            None => {
                if let Some(fault) = oracles.busy_fault {
                    return Err(fault);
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
        Ok(Self {
            reads: found.reads,
            oracles,
            candidates: found.candidates,
        })
    }
}

/// The built-in panels on these controllers.
pub fn panels_on(candidates: Candidates) -> impl Iterator<Item = &'static Panel> {
    Panel::built_in().filter(move |panel| candidates.any(|it| it == panel.controller()))
}

pub fn fitting_panels(candidates: Candidates) -> String {
    let mut names = Vec::from_iter(panels_on(candidates).map(|panel| panel.id.clone()));
    if names.is_empty() {
        names.extend(candidates.iter().map(|it| format!("{}:WxH", it.id)));
    }
    Vec::from_iter(names.iter().map(|name| format!("`--panel {name}`"))).join(" or ")
}

fn wrong_controller(found: Found, asked: &Panel) -> Halt {
    // Without reads, only its sleep command tells such a controller from its relatives.
    let doubt = match asked.controller().signature.light_sleep
        && found.candidates.any(|it| !it.is_solomon())
    {
        true => "; if the panel is right, it does not go to sleep, or D/C is stuck low",
        false => "",
    };
    Halt::fail(
        format!(
            "the controller in the socket answers as {}, and {} has {}",
            found.candidates,
            asked.id,
            asked.controller()
        ),
        format!(
            "{} fits what answered{doubt}",
            fitting_panels(found.candidates)
        ),
    )
}
