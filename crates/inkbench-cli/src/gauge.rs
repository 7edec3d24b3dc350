//! `inkbench gauge`.

use std::path::PathBuf;

use inkbench_measure::Gauge;
use inkbench_procedures::Outputs;
use inkbench_procedures::gauge::gauge;
use inkbench_procedures::inspection::Looking;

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
    /// The study's name; use the same name on every station
    #[arg(default_value = "1", value_parser = label)]
    name: String,
    /// A panel's id (`inkbench list panels`), or the path of a panel file
    #[arg(long)]
    panel: String,
    #[command(flatten)]
    rig: RigArgs,
    /// The serial numbers of the panels to measure, separated by commas
    #[arg(long, required = true, value_name = "SERIAL", value_delimiter = ',', allow_hyphen_values = true, value_parser = label)]
    serial: Vec<String>,
    /// How many times each panel is seated and measured
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(2..=100))]
    trials: u32,
    /// This bench's name
    #[arg(long, value_name = "TEXT", default_value = "bench", value_parser = label)]
    station: String,
    /// Include another station's results for this study, from this folder; may be repeated
    #[arg(long, value_name = "DIR")]
    with: Vec<PathBuf>,
    /// The width of a measurement's tolerance, such as busy/refresh:factory-duration=600; may be repeated
    #[arg(long, value_name = "NAME=WIDTH", value_parser = width)]
    tolerance: Vec<(String, f64)>,
    /// The true value of a measurement, in a study of one panel; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = named_number)]
    reference: Vec<(String, f64)>,
    /// The test plan: `quick`, `standard`, `full`, or the path of a plan file
    #[arg(long, default_value = "quick")]
    plan: String,
    /// Where the records and reports go; an unfinished study there is resumed [default: a new folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn named_number(text: &str) -> Result<(String, f64), String> {
    let pair = text
        .split_once('=')
        .and_then(|(name, number)| Some((name.to_owned(), number.parse().ok()?)));
    pair.filter(|(name, number): &(String, f64)| name.contains(':') && number.is_finite())
        .ok_or("write it as TEST:MEASUREMENT=NUMBER, in the measurement's unit".to_owned())
}

fn width(text: &str) -> Result<(String, f64), String> {
    Some(named_number(text)?)
        .filter(|(_, width)| *width > 0.0)
        .ok_or("a tolerance must be wider than 0".to_owned())
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    args.rig.keep_input_for("seating each panel")?;
    let mut site = args.rig.site(&args.panel, args.out, Outputs::default())?;
    let keyboard = Keyboard::new();
    let (plan, inspection) = inspect::InspectArgs::default().prepare(
        &mut site,
        &args.plan,
        (&keyboard, Looking::Camera),
        &[],
    )?;
    let mut serials = args.serial;
    serials.sort();
    let study = Gauge {
        name: args.name,
        station: args.station,
        serials,
        trials: args.trials,
        tolerances: args.tolerance.into_iter().collect(),
        references: args.reference.into_iter().collect(),
    };
    let (mut operator, mut progress) = (
        Operator::at(&site, &keyboard),
        Progress::new(&site, Detail::Notices),
    );
    let study = gauge(
        site,
        (study, &args.with),
        (plan, &inspection),
        &mut operator,
        &mut progress,
    )?;
    Ok(output::conclude(
        &study,
        format,
        summary::run_text,
        summary::document,
    ))
}
