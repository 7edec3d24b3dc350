//! `inkbench run`.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use inkbench_measure::{Record, RecordWriter};
use inkbench_panel::Panel;
use inkbench_rig::RigError;
use inkbench_suite::{Observer, Plan, RunFolder};
use inkbench_trace::Event;

use crate::exit::{Exit, Failure};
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
    let spec = args.rig.spec()?;
    if let Some(out) = &args.out {
        RecordWriter::refuse_used(out)?;
    }
    let label = [Some(&panel.id), args.serial.as_ref()]
        .into_iter()
        .flatten();
    let label = label.map(String::as_str).collect::<Vec<_>>().join(" ");

    let mut station = rig::open(&spec, panel)?;
    let folder = summary::out_folder(args.out, &label);
    let mut progress = Progress::new(RunFolder::create(&folder)?, station.facts.simulated);
    let run = station.run(&plan, args.serial, &mut progress);
    progress.bar.finish_and_clear();
    let closed = station.close();

    let written = inkbench_report::write(std::slice::from_ref(&run), &folder);
    let exit = summary::print_run(&run, &folder, json);
    match closed.and(written) {
        Ok(()) => Ok(exit),
        // The verdict is out, and stands, unless it is a pass whose report is missing.
        Err(error) => {
            output::print_failure(&error.into(), false);
            Ok(if exit == Exit::Pass {
                Exit::RigFault
            } else {
                exit
            })
        }
    }
}

/// A bar on a terminal, and elsewhere a line for each test.
struct Progress {
    folder: RunFolder,
    bar: ProgressBar,
}

impl Progress {
    fn new(folder: RunFolder, simulated: bool) -> Self {
        let style = ProgressStyle::with_template("{prefix}[{bar:30}] {pos}/{len} {elapsed} {msg}");
        let bar = ProgressBar::no_length()
            .with_style(
                style
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
                    .progress_chars("=> "),
            )
            .with_prefix(if simulated { "SIMULATED " } else { "" });
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        Self { folder, bar }
    }
}

impl Observer for Progress {
    fn begin(&mut self, test: &str, done: usize, total: usize) {
        if self.bar.is_hidden() {
            output::tell(format_args!("[{}/{total}] {test}", done + 1));
        }
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        self.bar.set_message(test.to_owned());
    }

    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        self.folder.record(record)
    }

    fn traffic(&mut self, events: &[Event]) -> Result<(), RigError> {
        self.folder.traffic(events)
    }
}
