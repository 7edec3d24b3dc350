//! `inkbench lot`.

mod args;
mod banner;
mod desk;
mod news;

use std::path::Path;

use inkbench_input::InputError;
use inkbench_measure::lot::{Ledger, Tally};
use inkbench_measure::{Record, RecordWriter, Stop};
use inkbench_panel::Panel;
use inkbench_suite::Plan;
use inkbench_suite::lot::{LotFolder, conduct, is_finished};

pub use args::Args;

use crate::exit::{Exit, Failure};
use crate::keyboard::Keyboard;
use crate::{output, rig, summary};

pub fn run(args: Args, json: bool) -> Result<Exit, Failure> {
    let panel = Panel::load(&args.panel)?;
    let (plan, inspection) = args.inspect.prepare(&panel, Plan::load(&args.plan)?)?;
    args.rig.keep_input_for("serial numbers")?;
    let spec = args.rig.spec()?;
    plan.check(&panel, spec.is_simulated())?;
    let (lot, intake) = args.lot(&panel, &plan, spec.is_simulated())?;
    let path = args.folder();
    let earlier = LotFolder::earlier(&path, &lot)?;
    let reopens = |ledger: &Ledger| args.known_good.is_some() && ledger.doubtful_failures() > 0;
    if let Some(ledger) = earlier
        .as_ref()
        .filter(|it| is_finished(it) && !reopens(it))
    {
        output::tell("This lot's sample is complete: nothing is left to test.");
        if was_cut_off(&path)? {
            // Opening the rig makes it safe. The disposition stands even if it is out of reach.
            match rig::open(&spec, panel).and_then(rig::close) {
                Err(failure) if matches!(failure.exit, Exit::Signal(_)) => return Err(failure),
                Err(failure) => _ = output::print_failure(&failure, false),
                Ok(()) => {}
            }
        }
        return Ok(conclude(ledger, Ok(()), Ok(()), &path, json));
    }
    let sitting = args.sitting(earlier.as_ref())?;

    let mut station = rig::open(&spec, panel)?;
    let mut folder = LotFolder::open(&path, lot)?;
    news::opening(folder.ledger(), &station, &path);
    let keyboard = Keyboard::open(station.interrupt.clone());
    let mut desk = desk::Desk::new(&mut station, &plan, &inspection, &keyboard);
    let ended = conduct(&mut folder, sitting, &intake, &mut desk);
    drop(desk);
    Ok(conclude(
        folder.ledger(),
        ended,
        station.close(),
        &path,
        json,
    ))
}

/// Whether the last run never got to its safe state. Its failure may still complete the sample.
fn was_cut_off(folder: &Path) -> Result<bool, InputError> {
    let mut running = false;
    RecordWriter::earlier(folder, |record| {
        match record {
            Record::Start(_) => running = true,
            Record::Safe { .. } => running = false,
            _ => {}
        }
        Ok(())
    })?;
    Ok(running)
}

/// Writes the reports and prints the disposition.
fn conclude(
    ledger: &Ledger,
    ended: Result<(), Stop>,
    closed: Result<(), InputError>,
    folder: &Path,
    json: bool,
) -> Exit {
    news::closing(ledger);
    let stopped = (ended.err()).map(|stop| output::print_failure(&stop.into(), false));
    let written = closed.and(inkbench_report::write_lot(folder));
    let unwritten = (written.err()).map(|error| output::print_failure(&error.into(), false));
    match (
        summary::print_lot(&Tally::of(ledger), folder, json),
        stopped,
    ) {
        (_, Some(signal @ Exit::Signal(_))) => signal,
        (Exit::Failed, _) => Exit::Failed,
        (_, Some(exit)) => exit,
        (_, None) if unwritten.is_some() => Exit::RigFault,
        (exit, None) => exit,
    }
}
