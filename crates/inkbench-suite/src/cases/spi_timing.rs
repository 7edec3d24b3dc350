use inkbench_measure::{AcBasis, AcRole, AcRow, Limit, Measurement, Origin, Status, Unit};
use inkbench_panel::Panel;
use inkbench_panel::{AcLimit, Transfer};
use inkbench_rig::{Halt, SpiClock, driven_at_least};

use super::margin::{READS, read_errors, too_slow_hint};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, nothing};

/// A row that was driven at up to this many times its minimum counts as stressed.
const NEAR: f64 = 1.1;

pub const TEST: Test = Test {
    id: "timing/spi",
    summary: "The panel works at an SPI clock that the datasheet allows, and each row of the AC timing \
        table is accounted for",
    method: "inkbench writes parameters and reads status bytes at the adapter's fastest clock that is \
        safely within the datasheet's limits. An observable effect, such as a register that reads back, \
        confirms that the writes arrived. This clock can be a quarter below the datasheet's maximum; \
        spi/write-margin and spi/read-margin test the maximum itself. A row of the AC table is reported as \
        stressed if it was driven within 10 % of its limit, and otherwise only as met. Signal edges and \
        the panel's own output timing need an analyser.",
    measures: &[],
    lacks: nothing,
    run,
};

/// A clock that was driven, and what came of it.
#[derive(Clone, Copy)]
struct Driven {
    clock: SpiClock,
    /// The rig's ceiling kept it from the sheet's clock.
    capped: bool,
    errors: u32,
}

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let panel = session.panel.clone();
    let ceiling = session.rig.wires.setup().ceiling;
    let legal = |transfer| SpiClock::safely_under(panel.fastest_square_clock(transfer).0);
    let drive = |transfer, ceiling: Option<SpiClock>| {
        let clock = legal(transfer).capped_at(ceiling.unwrap_or(legal(transfer)));
        (clock, clock != legal(transfer))
    };

    let oracle = session.oracles.oracle()?;
    let (clock, capped) = drive(Transfer::Write, ceiling.write);
    let errors = oracle.errors(&mut session.rig.wires, clock)?;
    let write = Driven {
        clock,
        capped,
        errors,
    };
    let trials = format!(
        "{} writes at {clock}, by {}",
        oracle.trials(),
        oracle.description()
    );
    report(outcome, &panel, Transfer::Write, write, trials);

    let mut read = None;
    if session.reads {
        let (clock, capped) = drive(Transfer::Read, ceiling.read);
        let errors = read_errors(&mut session.rig.wires, clock)?;
        let driven = *read.insert(Driven {
            clock,
            capped,
            errors,
        });
        report(
            outcome,
            &panel,
            Transfer::Read,
            driven,
            format!("{READS} reads at {clock}"),
        );
    }
    outcome.result.evidence.ac = panel
        .ac
        .iter()
        .map(|row| account(row, write, read))
        .collect();
    Ok(())
}

fn report(
    outcome: &mut Outcome,
    panel: &Panel,
    transfer: Transfer,
    driven: Driven,
    trials: String,
) {
    let clock = driven.clock;
    if driven.capped {
        outcome.warn(format!(
            "{transfer}s ran at {clock}, under the sheet's clock: limited by the rig"
        ));
    }
    let (sheet, _) = panel.fastest_square_clock(transfer);
    let trials = format!(
        "{trials}; that is below the sheet's {sheet}, which only spi/{transfer}-margin tries"
    );
    let none = Limit::new(None, Some(0.0), Unit::None, Origin::Sheet)
        .citing(format!("the AC table allows {sheet}"));
    let errors = Measurement::new(
        &format!("{transfer}-errors"),
        driven.errors.into(),
        0.0,
        Unit::None,
    );
    outcome.measure(
        errors.against(&none).noting(trials),
        too_slow_hint(transfer),
    );
}

fn account(row: &AcLimit, write: Driven, read: Option<Driven>) -> AcRow {
    use AcRole::*;
    let of_reads = matches!(
        row.role,
        ReadPeriod | ReadHigh | ReadLow | ReadCsSetup | ReadCsHold | ReadCsHigh
    );
    let shrinks_with_clock = matches!(
        row.role,
        WritePeriod | WriteHigh | WriteLow | ReadPeriod | ReadHigh | ReadLow
    );
    let driven = if of_reads { read } else { Some(write) };
    let value_ns = driven.and_then(|driven| driven_at_least(row.role, driven.clock));
    let (basis, status, note) = match (driven, value_ns) {
        (None, _) => (
            AcBasis::NotExercised,
            Status::Unjudged,
            "reads do not come back",
        ),
        (_, None) => (
            AcBasis::NeedsAnalyser,
            Status::Unjudged,
            "takes an oscilloscope",
        ),
        (Some(driven), Some(_)) if shrinks_with_clock && driven.errors > 0 => (
            AcBasis::Stressed,
            Status::Fail,
            "errors occurred, but the test cannot tell which row caused them",
        ),
        (_, Some(least)) if row.limit.judge(least, least) != Status::Pass => (
            AcBasis::NeedsAnalyser,
            Status::Unjudged,
            "met only if the adapter's commands take longer than the assumed minimum",
        ),
        (_, Some(least))
            if shrinks_with_clock && row.limit.min.is_some_and(|min| least <= min * NEAR) =>
        {
            (
                AcBasis::Stressed,
                Status::Pass,
                "at the last clock step inside the table",
            )
        }
        _ => (AcBasis::Met, Status::Pass, "at least this, by calculation"),
    };
    AcRow {
        symbol: row.symbol.clone(),
        parameter: row.parameter.clone(),
        limit: row.limit.clone(),
        basis,
        value_ns: value_ns.map(|ns| (ns * 10.0).floor() / 10.0),
        uncertainty_ns: None,
        margin_ns: None,
        resample_mhz: None,
        time_s: None,
        status,
        note: Some(note.to_owned()),
    }
}
