use inkbench_measure::{ClockStep, ClockSweep, Limit, Measurement, Origin, Unit};
use inkbench_panel::{Panel, Transfer};
use inkbench_rig::contact::{Proven, status_opcode};
use inkbench_rig::{Booster, Halt, SpiClock, Wires};

use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, lacks_reads, nothing};

pub const MAX_CLOCK: (&str, Unit) = ("max-clock", Unit::Megahertz);
/// At each step.
pub const READS: u32 = 16;

pub const WRITE: Test = Test {
    id: "spi/write-margin",
    summary: "The fastest write clock that works, and the first that fails",
    method: "The adapter's clock rates are 30/n MHz. Starting from the datasheet's clock, the test steps \
        up until a rate fails, or down until one works. Each rate is judged by an oracle: an observable \
        effect of a write, such as a register that reads back, which was first shown to work at 1 MHz. \
        Only parameters are sent at the fast clock, with the booster off if the oracle allows it, and a \
        reset follows. The test passes if the panel works at or above the datasheet's limit, and fails if \
        the panel fails at or below that limit. An oracle checks only a few bits, so rare errors can be \
        missed.",
    measures: &[MAX_CLOCK],
    lacks: nothing,
    run: write,
};

pub const READ: Test = Test {
    id: "spi/read-margin",
    summary: "The fastest read clock that works, and the first that fails",
    method: "The method is that of spi/write-margin, but at each rate the status byte is read and compared \
        with a slow read. At 7.5 MHz and above, a failure may come from the adapter's own input timing \
        rather than from the panel.",
    measures: &[MAX_CLOCK],
    lacks: lacks_reads,
    run: read,
};

pub fn too_slow_hint(transfer: Transfer) -> String {
    format!(
        "wiring that is too slow looks like a slow panel: seat a known-good panel, and run \
         `inkbench doctor --known-good` to find the rig's own ceiling for {transfer}s"
    )
}

fn write(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let oracle = session.oracles.oracle()?;
    let clocks = write_clocks(session, &oracle)?;
    conclude(session, outcome, Transfer::Write, clocks)
}

/// The steps around the fastest write clock that works, as the panel is now.
pub fn write_clocks(session: &mut Session<'_>, oracle: &Proven) -> Result<ClockSweep, Halt> {
    let judge = (oracle.description(), oracle.trials());
    sweep(session, Transfer::Write, judge, |wires, clock| {
        oracle.errors(wires, clock)
    })
}

fn read(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    session.need_reads()?;
    let judge = ("the status byte, against a slow read", READS);
    let clocks = sweep(session, Transfer::Read, judge, read_errors)?;
    conclude(session, outcome, Transfer::Read, clocks)
}

/// How many of [`READS`] reads at `clock` differ from a slow one.
pub fn read_errors(wires: &mut Wires, clock: SpiClock) -> Result<u32, Halt> {
    let status = status_opcode(wires);
    wires.stress(Booster::Off, |wires| {
        wires.reset()?;
        let slow = wires.read(status, 1)?;
        let mut errors = 0;
        for _ in 0..READS {
            errors += u32::from(wires.read_at(status, 1, clock)? != slow);
        }
        // A floating line repeats itself at any clock.
        if matches!(slow[..], [0x00 | 0xFF]) || wires.read(status, 1)? != slow {
            return Err(Halt::inconclusive(
                "the status byte changes from one read to the next, even at 1 MHz",
                "reseat the flat cable, and check the wire to SDA in (AD2)",
            ));
        }
        Ok(errors)
    })
}

fn sweep(
    session: &mut Session<'_>,
    transfer: Transfer,
    (oracle, trials): (&str, u32),
    mut errors_at: impl FnMut(&mut Wires, SpiClock) -> Result<u32, Halt>,
) -> Result<ClockSweep, Halt> {
    let (sheet, _) = session.panel.fastest_square_clock(transfer);
    let ceiling = match transfer {
        Transfer::Write => session.rig.wires.setup().ceiling.write,
        Transfer::Read => session.rig.wires.setup().ceiling.read,
    };
    let allowed = |clock: &SpiClock| {
        !SpiClock::SLOW.is_faster_than(*clock)
            && !ceiling.is_some_and(|top| clock.is_faster_than(top))
    };

    let start = SpiClock::at_most(sheet);
    let mut next = Some(start.capped_at(ceiling.unwrap_or(start)));
    let (mut worked, mut failed, mut steps) = (None, None, Vec::new());
    while let Some(clock) = next.filter(|_| worked.is_none() || failed.is_none()) {
        let errors = errors_at(&mut session.rig.wires, clock)?;
        let mhz = clock.frequency().mhz();
        steps.push(ClockStep {
            mhz,
            trials,
            errors,
        });
        if errors == 0 {
            (worked, next) = (Some(mhz), clock.faster().filter(allowed));
        } else {
            (failed, next) = (Some(mhz), clock.slower().filter(allowed));
        }
    }
    steps.sort_by(|a, b| a.mhz.total_cmp(&b.mhz));
    Ok(ClockSweep {
        oracle: oracle.to_owned(),
        sheet_mhz: sheet.mhz(),
        steps,
    })
}

/// The fastest step that worked against the sheet's limit, and its hint. `None` if none worked.
pub fn max_clock(
    panel: &Panel,
    transfer: Transfer,
    clocks: &ClockSweep,
) -> Option<(Measurement, String)> {
    let worked = clocks.steps.iter().rfind(|step| step.errors == 0)?.mhz;
    let failed = clocks.steps.iter().find(|step| step.errors > 0);
    let failed = failed.map(|step| step.mhz);
    let (sheet, row) = panel.fastest_square_clock(transfer);
    let limit = Limit {
        section: row.and_then(|row| row.limit.section.clone()),
        ..Limit::new(
            Some(sheet.mhz()),
            None,
            MAX_CLOCK.1,
            row.map_or(Origin::Assumed, |row| row.limit.origin),
        )
    };
    let clock = Measurement::bracket(MAX_CLOCK.0, worked, failed, MAX_CLOCK.1).against(&limit);
    let reached = MAX_CLOCK.1.show(worked);
    let (note, hint) = match failed {
        Some(failed) => (
            format!("works at {reached}, fails at {}", MAX_CLOCK.1.show(failed)),
            too_slow_hint(transfer),
        ),
        None => (
            format!("at least {reached}, limited by the rig"),
            "shorter leads, or a carrier with no level shifter, raise the rig's ceiling; or give a plan the lower `max-clock` that your product needs".to_owned(),
        ),
    };
    Some((clock.noting(note), hint))
}

fn conclude(
    session: &Session<'_>,
    outcome: &mut Outcome,
    transfer: Transfer,
    clocks: ClockSweep,
) -> Result<(), Halt> {
    let clock = max_clock(&session.panel, transfer, &clocks);
    outcome.result.evidence.clocks = Some(clocks);
    let (clock, hint) = clock.ok_or_else(|| {
        Halt::fail(
            format!("{transfer}s worked at 1 MHz before, and now fail at every step"),
            "the contact is intermittent: reseat the flat cable",
        )
    })?;
    outcome.measure(clock, hint);
    if session.rig.wires.setup().carrier.level_shifter {
        outcome.note("the carrier's level shifter is part of this margin");
    }
    Ok(())
}
