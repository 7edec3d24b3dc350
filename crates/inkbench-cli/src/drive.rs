//! `inkbench drive`.

mod list;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use inkbench_drive::{PinNumbers, Program};
use inkbench_measure::Verdict;
use inkbench_panel::Panel;
use inkbench_procedures::check::Checked;
use inkbench_procedures::drive::Witness;
use inkbench_procedures::drive::{Changes, DriverList, ListRequest, drive, drive_list};
use inkbench_rig::Contact;

use crate::check::PolicyArgs;
use crate::exit::{Exit, Failure};
use crate::output;
use crate::output::Format;
use crate::progress::{Detail, Progress};
use crate::rig::RigArgs;
use crate::traffic::Traffic;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("programs").args(["command", "list"]).required(true))]
pub struct Args {
    /// A panel's id (`inkbench list panels`), CONTROLLER:WxH, or the path of a panel file. With --list, the panel in the socket
    #[arg(long, required_unless_present = "list")]
    panel: Option<String>,

    /// Run every driver in this TOML file, and compare each with its golden (stored) trace
    #[arg(long, value_name = "FILE", conflicts_with_all = ["baseline", "image", "pictures"])]
    list: Option<PathBuf>,

    /// Photograph the glass after each refresh, and fail if it does not show what the driver sent
    #[arg(long, conflicts_with = "list")]
    photograph: bool,

    /// With --list, store a new golden trace for each driver that passes the rules
    #[arg(long, conflicts_with = "command")]
    accept: bool,

    #[command(flatten)]
    rig: RigArgs,

    #[command(flatten)]
    policy: PolicyArgs,

    #[command(flatten)]
    program: ProgramArgs,

    /// Where the traces and reports go [default: a new folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// The program and its arguments
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<OsString>,
}

#[derive(clap::Args)]
pub struct ProgramArgs {
    /// The driver's pin numbers [default: rst=17,dc=25,cs=8,busy=24,pwr=18,sck=11,mosi=10]
    #[arg(long, value_name = "WIRE=N,…", requires = "programs")]
    pins: Option<PinNumbers>,

    /// Stop the program after this long [default: 600, or once it has sent nothing for 30]
    #[arg(long, value_name = "SECONDS", requires = "programs", value_parser = seconds)]
    timeout: Option<Duration>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Program::timeout_of(text.parse().unwrap_or(f64::NAN))
}

impl ProgramArgs {
    pub fn running(&self, command: &[OsString]) -> Program {
        Program::new(
            command.to_vec(),
            self.pins.unwrap_or_default(),
            self.timeout,
        )
    }
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    if let Some(list) = &args.list {
        return run_list(list, &args, format);
    }
    let outputs = args.policy.outputs().sparing(&args.command);
    let site = args
        .rig
        .site_for_a_driver(&args.panel.unwrap_or_default(), args.out, outputs)?;
    let policy = args.policy.policy(Some(&site.panel), &Traffic::default())?;
    let mut progress = Progress::new(&site, Detail::Notices);
    let driven = drive(
        site,
        args.program.running(&args.command),
        (
            policy,
            if args.photograph {
                Witness::Camera
            } else {
                Witness::Nothing
            },
        ),
        &mut progress,
    )?;
    let Checked { run, judgement, .. } = &driven.result;
    if let Some(failure) = Failure::of(run, Contact::TEST) {
        output::print_failure(&failure, Format::Text);
    } else if judgement.commands == 0 && run.verdict() != Verdict::Fail {
        output::tell(
            "The program sent the panel no command. Check that it uses the pin numbers given by --pins. A \
             Python driver must keep the PYTHONPATH that inkbench sets, and any other driver must be built \
             with the files that `inkbench generate` writes.",
        );
    }
    driven
        .result
        .traffic
        .notes
        .iter()
        .for_each(|note| output::tell(format_args!("note: {note}")));
    args.policy.store_pictures(&driven.result)?;
    Ok(crate::check::conclude(driven, format))
}

fn run_list(file: &Path, args: &Args, format: Format) -> Result<Exit, Failure> {
    let policy = args.policy.policy(None, &Traffic::default())?;
    let list = DriverList::read(file, &(args.program.running(&[]), policy))?;
    let rig = args.rig.spec()?;
    let request = ListRequest {
        list,
        seated: args.panel.as_deref().map(Panel::load).transpose()?,
        changes: if args.accept {
            Changes::Accept
        } else {
            Changes::Fail
        },
        out: args.out.clone(),
        outputs: args
            .policy
            .outputs()
            .sparing(&args.panel)
            .sparing(rig.file()),
        rig,
    };
    let mut progress = Progress::on(&request.rig, Detail::Steps);
    let job = drive_list(request, &mut progress)?;
    drop(progress);
    let verdict = job.ending.verdict;
    Ok(output::conclude(
        &job,
        format,
        |listed, folder| list::text(listed, verdict, folder),
        |listed, folder| list::document(listed, verdict, folder),
    ))
}
