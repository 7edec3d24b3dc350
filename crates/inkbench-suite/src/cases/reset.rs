use std::time::Duration;

use inkbench_measure::{Limit, Origin, show_duration};
use inkbench_rig::Halt;
use inkbench_rig::contact::{Sleep, Woke, wakes};

use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, nothing};

/// ED013TC1 gives 30 µs in §15, and draws 50 µs in §7.
const NEVER_UNDER: Duration = Duration::from_micros(50);

pub const TEST: Test = Test {
    id: "timing/reset",
    summary: "The panel works with the shortest legal reset pulse, and the shortest wait after it",
    method: "The panel is put into a state that only a reset ends: deep sleep, or booster on if the \
        controller has no deep sleep. It is then reset with the shortest pulse and a long wait, and with a \
        long pulse and the shortest wait. Each time, the panel must obey the very next command. If no \
        datasheet gives the minimum time, a miss is only a warning.",
    measures: &[],
    lacks: nothing,
    run,
};

/// Just over the limit, so that the crystal's error cannot put it under.
fn just_legal(limit: &Limit) -> Duration {
    let least = limit.min.and_then(|min| limit.unit.duration(min));
    let least = least.unwrap_or_default().max(NEVER_UNDER);
    least + least / 1000
}

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let reset = session.panel.reset.clone();
    let (low, wait) = (just_legal(&reset.low), just_legal(&reset.wait));
    for (what, time, limit, pulse) in [
        ("a reset pulse", low, &reset.low, (low, reset.usual_wait())),
        (
            "a wait after reset",
            wait,
            &reset.wait,
            (session.rig.wires.usual_reset(), wait),
        ),
    ] {
        let tried = format!(
            "{what} of {} (limit {limit}, {})",
            show_duration(time),
            limit.source()
        );
        match wakes(&mut session.rig.wires, session.reads, pulse, Sleep::Proven)? {
            Woke::Yes => outcome.note(format!("works with {tried}")),
            Woke::NeverSlept => {
                return Err(Halt::not_run(
                    "the panel does not go to sleep, so a reset has no effect that could be seen",
                ));
            }
            Woke::No if limit.origin == Origin::Assumed => {
                outcome.warn(format!("does not work with {tried}"));
            }
            Woke::No => {
                return Err(Halt::fail(
                    format!("the panel does not work with {tried}"),
                    "a capacitor or a diode on RST slows the line: try a known-good panel on the \
                     same carrier board",
                ));
            }
        }
    }
    Ok(())
}
