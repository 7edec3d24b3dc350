//! `inkbench doctor`.

use std::fs::File;
use std::io::{IsTerminal, Write};
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use inkbench_input::printable;
use inkbench_measure::{Run, TestResult, Verdict};
use inkbench_procedures::doctor::{BugReport, Checkup, Request, examine};
use inkbench_procedures::{Outputs, unwritable};
use inkbench_rig::{CARRIERS, Carrier, Ceiling, RigFile, Setup, UDEV_RULES};
use inkbench_station::{RIG_FILE, RigSpec, Tape};
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, Format, JSON_FORMAT};
use crate::progress::{Detail, Progress};
use crate::rig::RigArgs;
use crate::summary;

/// Probing needs some panel's timeouts, and the simulator something in its socket.
const USUAL_PANEL: &str = "epd2in9-v2";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    rig: RigArgs,
    /// The panel that should be in the socket [default: find out]
    #[arg(long)]
    panel: Option<String>,
    /// The board that the panel sits on [default: the rig file's]
    #[arg(long, value_parser = PossibleValuesParser::new(CARRIERS.map(|carrier| carrier.id))
        .try_map(|id| Carrier::named(&id).ok_or("no such carrier")))]
    carrier: Option<Carrier>,
    /// The panel in the socket is known to be good: use it to find the fastest clock that the wiring carries
    #[arg(long)]
    known_good: bool,
    /// Write rig.toml without asking, unless a rig file already exists
    #[arg(long)]
    write: bool,
    /// Write a file to attach to a bug report: versions, the USB devices and traffic, and measurements of what inkbench assumes
    #[arg(long, value_name = "FILE")]
    report: Option<std::path::PathBuf>,
    /// Only print the udev rule that gives Linux users access to the adapter
    #[arg(long, exclusive = true)]
    udev_rule: bool,
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    if args.udev_rule {
        output::print(UDEV_RULES);
        return Ok(Exit::Pass);
    }
    let panel = args.panel.as_deref().unwrap_or(USUAL_PANEL);
    let mut site = args.rig.site(panel, None, Outputs::default())?;
    let setup = &mut site.rig.setup;
    setup.carrier = args.carrier.unwrap_or(setup.carrier);
    let declared = setup.clone();
    setup.carrier_current = None;
    if args.known_good {
        setup.ceiling = Ceiling::default();
    }
    let request = Request {
        named: args.panel.is_some(),
        known_good: args.known_good,
        assumptions: args.report.is_some(),
    };
    if let Some(path) = &args.report {
        site.outputs.file(path)?;
        site.rig.tape = Some(Tape::default());
    }
    let (checkup, run) = examine(&site, request, &mut Progress::new(&site, Detail::Notices))?;
    let found = Setup {
        reads: checkup.reads && !declared.reads,
        carrier_current: checkup.carrier_current,
        ..Setup::EIGHT_WIRES
    };
    let lines = found.measured_lines();
    print(&checkup, &run, &lines, format);
    if let Some(path) = &args.report {
        BugReport::new(&site, request, &checkup).write(path)?;
        output::tell(format_args!(
            "Wrote {}",
            printable(&path.display().to_string())
        ));
    }
    if run.verdict() == Verdict::Pass {
        site.rig.setup.reads |= checkup.reads;
        if let Some(camera) = site
            .rig
            .setup
            .camera
            .as_mut()
            .filter(|it| it.orientation.is_none())
        {
            camera.orientation.clone_from(&checkup.orientation);
        }
        site.rig.setup.carrier_current = checkup.carrier_current.or(declared.carrier_current);
        offer_rig_file(&args, &site.rig, &run.header.rig.adapter, checkup.ceiling)?;
    }
    Ok(run.ending().into())
}

/// `lines` are those that the rig file should have.
fn print(checkup: &Checkup, run: &Run, lines: &str, format: Format) {
    let (verdict, simulated) = (run.verdict(), run.header.rig.simulated);
    if format == Format::Json {
        let step = |step: &TestResult| {
            json!({
                "id": step.id,
                "verdict": step.verdict,
                "why": step.why,
                "hint": step.hint,
                "warnings": step.warnings,
                "notes": step.notes,
            })
        };
        let mhz =
            |clock: Option<inkbench_rig::SpiClock>| clock.map(|clock| clock.frequency().mhz());
        return output::print_json(&json!({
            "format": JSON_FORMAT,
            "verdict": verdict,
            "simulated": simulated,
            "stop": summary::stop(run.stop.as_ref()),
            "panels": checkup.panels,
            "reads": checkup.reads,
            "rig_file_lines": Vec::from_iter(lines.lines()),
            "ceiling": { "write_mhz": mhz(checkup.ceiling.write), "read_mhz": mhz(checkup.ceiling.read) },
            "steps": checkup.steps.iter().map(step).collect::<Vec<_>>(),
        }));
    }
    let details = |step: &TestResult| {
        let lines = (step.why.iter().chain(&step.notes).cloned())
            .chain(
                step.warnings
                    .iter()
                    .map(|warning| format!("warning: {warning}")),
            )
            .chain(step.hint.iter().map(|hint| format!("fix: {hint}")));
        lines.map(|line| printable(&line)).collect()
    };
    let rows = summary::rows(&checkup.steps, |step| step, details);
    let state = if verdict == Verdict::Pass {
        "The rig is ready"
    } else {
        "The rig is not ready"
    };
    let advice = match lines {
        "" => String::new(),
        lines => format!("Put this at the top of the rig file:\n{lines}\n"),
    };
    output::print(format_args!(
        "{}\n\n{advice}{state}{}\n",
        rows.join("\n"),
        summary::simulated_mark(simulated)
    ));
}

/// A user's file is never rewritten: they are told what to add.
fn offer_rig_file(
    args: &Args,
    spec: &RigSpec,
    adapter: &str,
    ceiling: Ceiling,
) -> Result<(), Failure> {
    let path = Path::new(RIG_FILE);
    if spec.file().is_some() || path.exists() {
        if args.write {
            output::tell("note: there is a rig file already, and it is left as it is");
        }
        if ceiling != Ceiling::default() {
            output::tell(format_args!(
                "Put this in the rig file:\n{}",
                ceiling.to_toml()
            ));
        }
        return Ok(());
    }
    // A simulator in rig.toml would stand in for the bench in every later command, so it is not offered.
    if !args.write
        && (spec.is_simulated()
            || !agrees("Write rig.toml, so that other commands find this rig? [y/N]"))
    {
        return Ok(());
    }
    let adapter = match adapter {
        name if spec.is_simulated() || name.is_empty() => spec.name.clone(),
        name => format!("ft232h:{name}"),
    };
    let text = RigFile::text(
        &adapter,
        &Setup {
            ceiling,
            ..spec.setup.clone()
        },
    );
    File::create_new(path)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .map_err(|error| unwritable(path, &error))?;
    output::tell(format_args!("Wrote {RIG_FILE}"));
    Ok(())
}

fn agrees(question: &str) -> bool {
    if !std::io::stdin().is_terminal() || !std::io::stderr().is_terminal() {
        output::tell("`inkbench doctor --write` saves this rig as rig.toml");
        return false;
    }
    output::tell(question);
    let mut answer = String::new();
    std::io::stdin().read_line(&mut answer).is_ok()
        && matches!(answer.trim().to_lowercase().as_str(), "y" | "yes")
}
