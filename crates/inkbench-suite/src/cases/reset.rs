use std::time::Duration;

use inkbench_measure::{Limit, Origin, show_duration};
use inkbench_rig::{Booster, Rig};

use crate::catalogue::{Test, nothing};
use crate::halt::Halt;
use crate::outcome::Outcome;
use crate::session::{Session, answers, fall_asleep};

/// ED013TC1 gives 30 µs in §15, and draws 50 µs in §7.
const NEVER_UNDER: Duration = Duration::from_micros(50);

pub const TEST: Test = Test {
    id: "timing/reset",
    summary: "The panel works with the shortest legal reset pulse, and the shortest wait after it",
    method: "The panel is put into a state that only a reset ends: deep sleep or, on a controller \
             with none, the booster on. It then gets the shortest pulse with an ample wait, and an \
             ample pulse with the shortest wait, and must obey the very next command. Where no \
             sheet gives the figure, a miss is a warning.",
    measures: &[],
    lacks: nothing,
    run,
};

#[derive(Debug, PartialEq, Eq)]
pub enum Woke {
    Yes,
    No,
    /// The panel never left its ordinary state, so nothing shows a reset.
    NeverSlept,
}

/// Whether this reset takes effect. Without `prove_sleep`, a panel that does not sleep counts as woken.
pub fn wakes(
    session: &mut Session<'_>,
    low: Duration,
    wait: Duration,
    prove_sleep: bool,
) -> Result<Woke, Halt> {
    let reads = session.reads;
    let woke = |yes| if yes { Woke::Yes } else { Woke::No };
    session.rig.stress(Booster::Off, |rig: &mut Rig| {
        rig.reset()?;
        let controller = rig.panel().controller();
        let Some(sleep) = rig.panel().sleep_command() else {
            // With its booster on it would give no power-on pulse, nor the flags of power-off.
            rig.play(&controller.power_on)?;
            rig.reset_with(low, wait)?;
            let answered = answers(rig, reads)?;
            if !answered {
                rig.power_off()?;
            }
            return Ok(woke(answered));
        };
        fall_asleep(rig, sleep)?;
        if prove_sleep && answers(rig, reads)? {
            return Ok(Woke::NeverSlept);
        }
        rig.reset_with(low, wait)?;
        Ok(woke(answers(rig, reads)?))
    })
}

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
            (session.rig.usual_reset(), wait),
        ),
    ] {
        let tried = format!(
            "{what} of {} (limit {limit}, {})",
            show_duration(time),
            limit.source()
        );
        match wakes(session, pulse.0, pulse.1, true)? {
            Woke::Yes => outcome.note(format!("works with {tried}")),
            Woke::NeverSlept => {
                return Err(Halt::not_run(
                    "the panel does not sleep, so nothing shows a reset",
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
