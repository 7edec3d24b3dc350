//! `inkbench reliability`.

use std::path::PathBuf;

use inkbench_procedures::Outputs;
use inkbench_procedures::inspection::Looking;
use inkbench_procedures::reliability::{Request, Whereabouts, reliability};

use crate::exit::{Exit, Failure};
use crate::inspect;
use crate::keyboard::Keyboard;
use crate::lot::label;
use crate::operator::Operator;
use crate::output::{self, Format};
use crate::progress::{Detail, Progress};
use crate::rig::RigArgs;
use crate::summary;

#[derive(clap::Args)]
pub struct Args {
    /// A panel's id (`inkbench list panels`), or the path of a panel file
    #[arg(long)]
    panel: String,
    /// The stress: a row of the datasheet's reliability table, such as 3; or `life`, `bistability`,
    /// or `elsewhere` for a stress that you apply yourself
    #[arg(long)]
    row: String,
    #[command(flatten)]
    rig: RigArgs,
    /// The serial numbers of the panels to stress, separated by commas [default: the one that is seated]
    #[arg(long, value_name = "SERIAL", value_delimiter = ',', allow_hyphen_values = true, value_parser = label)]
    serial: Vec<String>,
    /// With `--row life`, the number of refreshes to run instead of the datasheet's number
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    refreshes: Option<u64>,
    /// Retest panels that have come back from a stress applied elsewhere
    #[arg(long, requires = "out")]
    returned: bool,
    /// The test plan to run before and after the stress: `standard`, `full`, or the path of a plan file
    #[arg(long, default_value = "standard")]
    plan: String,
    /// Where the records and reports go; an unfinished row there is resumed [default: a new folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    if !args.serial.is_empty() {
        args.rig.keep_input_for("seating each panel")?;
    }
    let mut site = args.rig.site(&args.panel, args.out, Outputs::default())?;
    let keyboard = Keyboard::new();
    let (plan, inspection) = inspect::InspectArgs::default().prepare(
        &mut site,
        &args.plan,
        (&keyboard, Looking::CameraOrElsePerson),
        &[],
    )?;
    let panels = if args.returned {
        Whereabouts::Returned
    } else {
        Whereabouts::AtTheBench
    };
    let request = Request {
        row: args.row,
        serials: args.serial,
        refreshes: args.refreshes,
        panels,
    };
    let (mut operator, mut progress) = (
        Operator::at(&site, &keyboard),
        Progress::new(&site, Detail::Steps),
    );
    let row = reliability(
        site,
        request,
        (plan, &inspection),
        &mut operator,
        &mut progress,
    )?;
    Ok(output::conclude(
        &row,
        format,
        summary::run_text,
        summary::document,
    ))
}
