//! `inkbench run`.

use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_measure::{RecordWriter, Run};
use inkbench_panel::Panel;
use inkbench_suite::{Plan, RunFolder};

use crate::exit::{Exit, Failure};
use crate::inspect::{self, InspectArgs};
use crate::keyboard::Keyboard;
use crate::progress::Progress;
use crate::rig::{self, RigArgs};
use crate::{output, summary};

#[derive(clap::Args)]
pub struct Args {
    /// A panel's id (`inkbench list panels`), or the path of a panel file
    #[arg(long)]
    panel: String,

    #[command(flatten)]
    rig: RigArgs,

    /// `quick`, `standard`, `full`, or the path of a plan file
    #[arg(long, default_value = "standard")]
    plan: String,

    /// Run and require only the tests that match, such as 'busy/*'; may be repeated
    #[arg(long, value_name = "GLOB", value_delimiter = ',')]
    only: Vec<String>,

    #[command(flatten)]
    inspect: InspectArgs,

    /// The panel's serial number, for the records
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    serial: Option<String>,

    /// Where the records and reports go [default: a new folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, json: bool) -> Result<Exit, Failure> {
    let panel = Panel::load(&args.panel)?;
    let mut plan = Plan::load(&args.plan)?;
    if !args.only.is_empty() {
        plan = plan.only(&args.only)?;
    }
    let (plan, inspection) = args.inspect.prepare(&panel, plan)?;
    if inspection.needs_serial() && args.serial.is_none() {
        let error = InputError::new(
            "defects and readings are filed by serial number, and this panel has none",
        );
        return Err(error.with_help("give `--serial TEXT`").into());
    }
    let spec = args.rig.spec()?;
    plan.check(&panel, spec.is_simulated())?;
    if let Some(out) = &args.out {
        RecordWriter::refuse_used(out)?;
    }
    let label = label(&panel, args.serial.as_deref());

    let mut station = rig::open(&spec, panel)?;
    let folder = summary::out_folder(args.out, &label);
    let mut progress =
        Progress::new(RunFolder::create(&folder)?, station.facts.simulated).ticking();
    // A run that asks nothing leaves the terminal's input to the shell.
    let asks = Keyboard::has_terminal() && plan.test_ids().any(inspect::may_ask);
    let keyboard = asks.then(|| Keyboard::open(station.interrupt.clone()));
    let inspector = inspection.inspector(
        args.serial.as_deref(),
        keyboard.as_ref(),
        station.simulator.clone(),
    );
    let run = station.run_inspected(&plan, args.serial, Some(&inspector), &mut progress);
    drop(progress);
    Ok(conclude(&run, station.close(), &folder, json))
}

/// What a new folder is named after.
pub fn label(panel: &Panel, serial: Option<&str>) -> String {
    serial.map_or(panel.id.clone(), |serial| format!("{} {serial}", panel.id))
}

/// Writes the reports and prints the verdict.
pub fn conclude(run: &Run, closed: Result<(), InputError>, folder: &Path, json: bool) -> Exit {
    let written = inkbench_report::write(std::slice::from_ref(run), folder);
    let exit = summary::print_run(run, folder, json);
    let Err(error) = closed.and(written) else {
        return exit;
    };
    // The verdict is out, and stands, unless it is a pass whose report is missing.
    output::print_failure(&error.into(), false);
    if exit == Exit::Pass {
        Exit::RigFault
    } else {
        exit
    }
}
