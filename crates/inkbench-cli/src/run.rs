//! `inkbench run`.

use std::path::PathBuf;

use inkbench_procedures::Outputs;
use inkbench_procedures::inspection::Looking;

use crate::exit::{Exit, Failure};
use crate::inspect::{self, InspectArgs};
use crate::keyboard::Keyboard;
use crate::output::Format;
use crate::progress::{Detail, Progress};
use crate::rig::RigArgs;
use crate::{output, summary};

#[derive(clap::Args)]
pub struct Args {
    /// A panel's id (`inkbench list panels`), or the path of a panel file
    #[arg(long)]
    panel: String,

    #[command(flatten)]
    rig: RigArgs,

    /// The test plan: `quick`, `standard`, `full`, or the path of a plan file
    #[arg(long, default_value = "standard")]
    plan: String,

    /// Run only the tests that match, such as 'busy/*', and require no others; may be repeated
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

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    let mut site = args.rig.site(&args.panel, args.out, Outputs::default())?;
    let keyboard = Keyboard::new();
    let (plan, inspection) = (args.inspect).prepare(
        &mut site,
        &args.plan,
        (&keyboard, Looking::Camera),
        &args.only,
    )?;
    // A run that asks nothing leaves the terminal's input to the shell.
    if Keyboard::has_terminal() && plan.test_ids().any(inspect::may_ask) {
        keyboard.listen();
    }
    let mut progress = Progress::new(&site, Detail::Ticking);
    let run = inkbench_procedures::run::run(site, plan, args.serial, &inspection, &mut progress)?;
    Ok(output::conclude(
        &run,
        format,
        summary::run_text,
        summary::document,
    ))
}
