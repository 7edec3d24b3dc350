//! `inkbench sweep`.

use std::ffi::OsString;
use std::path::PathBuf;

use inkbench_measure::{Celsius, SweepMode};
use inkbench_procedures::Outputs;
use inkbench_procedures::sweep::{Request, sweep};

use crate::drive::ProgramArgs;
use crate::exit::{Exit, Failure};
use crate::output::Format;
use crate::progress::{Detail, Progress};
use crate::rig::RigArgs;
use crate::{output, summary};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// A panel's id (`inkbench list panels`), or the path of a panel file
    #[arg(long)]
    panel: String,

    #[command(flatten)]
    rig: RigArgs,

    /// The coldest point, in °C [default: the bottom of the panel's operating range]
    #[arg(long, value_name = "C")]
    from: Option<f64>,

    /// The hottest point, in °C [default: the top of that range; with --drift, 3 K under the room]
    #[arg(long, value_name = "C")]
    to: Option<f64>,

    /// Measure at fixed intervals of this many °C [default: search for the temperatures at which
    /// the refresh time changes; 1 with --forced, 2 with --drift]
    #[arg(long, value_name = "C")]
    step: Option<f64>,

    /// How many refreshes to time at each point, after one that is discarded [default: 5, or 1
    /// without a chamber]
    #[arg(long, value_name = "N")]
    repeats: Option<u32>,

    /// How long the panel must hold each temperature [default: 5, or 30 without a probe]
    #[arg(long, value_name = "MINUTES", conflicts_with_all = ["forced", "drift"])]
    soak: Option<f64>,

    /// Without a chamber, force each temperature in the controller to map its waveform table
    #[arg(long)]
    forced: bool,

    /// Without a chamber, measure while a cold panel warms up in a dry enclosure
    #[arg(long, conflicts_with = "forced")]
    drift: bool,

    /// Also find the fastest SPI clock at each point
    #[arg(long, conflicts_with = "forced")]
    shmoo: bool,

    /// Allow refreshes outside the operating range, up to the storage range; the records note this
    #[arg(long)]
    beyond_operating_range: bool,

    /// The plan or baseline that you test lots with; its refresh time limit sets the timeout's margin
    #[arg(long, value_name = "FILE")]
    plan: Option<String>,

    /// The panel's serial number, for the records
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    serial: Option<String>,

    /// Where the records and reports go; an unfinished sweep there is resumed [default: a new
    /// folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    program: ProgramArgs,

    /// A driver to run, as with `drive`. Its refreshes are timed instead of the panel file's
    #[arg(
        last = true,
        group = "programs",
        value_name = "COMMAND",
        conflicts_with = "forced"
    )]
    command: Vec<OsString>,
}

impl Args {
    fn request(&self) -> Result<Request, Failure> {
        Ok(Request {
            plan: self
                .plan
                .as_deref()
                .map(inkbench_suite::Plan::load)
                .transpose()?,
            mode: match (self.forced, self.drift) {
                (true, _) => SweepMode::Forced,
                (_, true) => SweepMode::Drift,
                _ => SweepMode::Chamber,
            },
            from: self.from.map(Celsius),
            to: self.to.map(Celsius),
            step: self.step,
            repeats: self.repeats,
            soak_minutes: self.soak,
            beyond_operating_range: self.beyond_operating_range,
            shmoo: self.shmoo,
            serial: self.serial.clone(),
            driver: (!self.command.is_empty()).then(|| self.program.running(&self.command)),
        })
    }
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    let outputs = Outputs::default()
        .sparing(&args.command)
        .sparing(&args.plan);
    let site = args.rig.site(&args.panel, args.out.clone(), outputs)?;
    let mut progress = Progress::new(&site, Detail::Steps);
    let run = sweep(site, args.request()?, &mut progress)?;
    Ok(output::conclude(
        &run,
        format,
        summary::run_text,
        summary::document,
    ))
}
