use inkbench_measure::{ShmooRow, Volts};
use inkbench_panel::Transfer;
use inkbench_rig::Halt;

use super::supply::{Reach, fails_at, lacks, show};
use crate::cases::margin::{MAX_CLOCK, max_clock, write_clocks};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::Test;

const STEPS_PER_VOLT: f64 = 5.0;

pub const TEST: Test = Test {
    id: "power/shmoo",
    summary: "The write margin at each supply voltage",
    method: "spi/write-margin is repeated, with all its precautions, from the top of the supply range \
        downwards in steps of 0.2 V. At each voltage, inkbench first confirms that it can still see writes \
        arrive. If it cannot, no faster clock or lower voltage is tried. The test fails if the panel fails \
        at the datasheet's clock at any voltage. If the rig cannot reach the bottom of the range, the test \
        plots what it measured and is inconclusive.",
    measures: &[MAX_CLOCK],
    lacks,
    run,
};

/// From the top down, with both ends.
fn voltages(lowest: Volts, highest: Volts) -> impl Iterator<Item = Volts> {
    let steps = (0..=(highest.0 * STEPS_PER_VOLT) as u32).rev();
    let between = steps
        .map(|steps| Volts(f64::from(steps) / STEPS_PER_VOLT))
        .filter(move |volts| lowest < *volts && *volts < highest);
    let bottom = (lowest < highest).then_some(lowest);
    [highest].into_iter().chain(between).chain(bottom)
}

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let reach = Reach::of(session.rig)?;
    let oracle = session.oracles.oracle()?;
    outcome.result.notes.extend(reach.short_of_top());
    for volts in voltages(reach.lowest, reach.highest) {
        let clocks = reach.at(session, volts, |session| {
            let oracle = oracle.again(&mut session.rig.wires)?;
            write_clocks(session, &oracle)
        })?;
        let clock = max_clock(&session.panel, Transfer::Write, &clocks);
        let rows = &mut outcome.result.evidence.shmoo;
        rows.insert(0, ShmooRow { volts, clocks });
        let (clock, hint) = clock.ok_or_else(|| fails_at(volts, "writes fail at every step"))?;
        let at = format!("at {}", show(volts));
        let note = format!("{at}: {}", clock.note.as_deref().unwrap_or_default());
        outcome.measure(clock.noting(note), format!("{at}; {hint}"));
    }
    reach.short_of_bottom().map_or(Ok(()), |short| {
        let hint = "fit a level shifter that follows the panel's supply, and declare it";
        Err(Halt::inconclusive(short, hint))
    })
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(3.0, &[3.6, 3.4, 3.2, 3.0])]
    #[case(3.1, &[3.6, 3.4, 3.2, 3.1])]
    #[case(3.6, &[3.6])]
    fn each_end_is_tried_once(#[case] lowest: f64, #[case] expected: &[f64]) {
        let tried = voltages(Volts(lowest), Volts(3.6)).map(|volts| volts.0);
        assert_eq!(tried.collect::<Vec<_>>(), expected);
    }
}
