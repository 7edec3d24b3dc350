//! `inkbench doctor`.

use std::fs::File;
use std::io::{IsTerminal, Write};
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use inkbench::internal::{OpenError, RIG_FILE, RigSpec, Station};
use inkbench_cable::UsbError;
use inkbench_input::printable;
use inkbench_measure::{TestResult, Verdict};
use inkbench_panel::Panel;
use inkbench_rig::{CARRIERS, Carrier, Ceiling, RigError, RigFile, Setup, UDEV_RULES};
use inkbench_suite::{Checkup, examine};
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, JSON_FORMAT};
use crate::rig::{self, RigArgs};
use crate::{out_file, summary};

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
    /// Write rig.toml without asking, unless there is one
    #[arg(long)]
    write: bool,
    /// Only print the udev rule that gives Linux users access to the adapter
    #[arg(long, exclusive = true)]
    udev_rule: bool,
}

pub fn run(args: Args, json: bool) -> Result<Exit, Failure> {
    if args.udev_rule {
        output::print(UDEV_RULES);
        return Ok(Exit::Pass);
    }
    let panel = Panel::load(args.panel.as_deref().unwrap_or(USUAL_PANEL))?;
    let mut spec = args.rig.spec()?;
    spec.setup.carrier = args.carrier.unwrap_or(spec.setup.carrier);
    if args.known_good {
        spec.setup.ceiling = Ceiling::default();
    }
    let (checkup, opened) = match rig::try_open(&spec, panel) {
        Ok(mut station) => {
            let mut checkup = examine(&mut station.rig, args.panel.is_some(), args.known_good);
            checkup.steps.splice(..0, opening_steps(&station));
            let facts = station.facts.clone();
            rig::close(station)?;
            (checkup, Some(facts))
        }
        Err(OpenError::Rig(error)) => (not_opened(&error), None),
        Err(OpenError::Input(error)) => return Err(error.into()),
    };

    let worst = |verdict| {
        checkup
            .steps
            .iter()
            .any(|step| step.verdict == verdict)
            .then_some(verdict)
    };
    let verdict = worst(Verdict::Fail)
        .or(worst(Verdict::Inconclusive))
        .unwrap_or(Verdict::Pass);
    let simulated = opened
        .as_ref()
        .map_or(spec.is_simulated(), |facts| facts.simulated);
    print(&checkup, verdict, simulated, json);
    if let Some(facts) = opened.filter(|_| verdict == Verdict::Pass) {
        offer_rig_file(&args, &spec, &facts.adapter, checkup.ceiling)?;
    }
    Ok(checkup
        .stop
        .map_or(verdict.into(), |stop| stop.cause.into()))
}

fn passed(id: &str, note: String) -> TestResult {
    TestResult {
        notes: vec![note],
        ..TestResult::new(id, Verdict::Pass)
    }
}

fn opening_steps(station: &Station) -> [TestResult; 2] {
    let name = match station.rig.adapter_name() {
        "" => "an FT232H with no serial number",
        name => name,
    };
    [
        passed("adapter", format!("{name} is in MPSSE mode")),
        passed(
            "permissions",
            "this user may open it, and nothing else holds it".to_owned(),
        ),
    ]
}

fn not_opened(error: &RigError) -> Checkup {
    let id = match error {
        RigError::NoPermission
        | RigError::HeldByKernel { .. }
        | RigError::InUse
        | RigError::Usb(UsbError::NotOpened)
        | RigError::File { .. } => "permissions",
        _ => "adapter",
    };
    let step = TestResult {
        why: Some(error.to_string()),
        hint: error.hint(),
        ..TestResult::new(id, Verdict::Fail)
    };
    Checkup {
        steps: vec![step],
        stop: Some(error.to_stop()),
        ..Checkup::default()
    }
}

fn print(checkup: &Checkup, verdict: Verdict, simulated: bool, json: bool) {
    if json {
        let step = |step: &TestResult| json!({ "id": step.id, "verdict": step.verdict, "why": step.why, "hint": step.hint, "warnings": step.warnings, "notes": step.notes });
        let mhz =
            |clock: Option<inkbench_rig::SpiClock>| clock.map(|clock| clock.frequency().mhz());
        return output::print_json(&json!({
            "format": JSON_FORMAT,
            "verdict": verdict,
            "simulated": simulated,
            "panels": checkup.panels,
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
    output::print(format_args!(
        "{}\n\n{state}{}\n",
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
    if spec.is_a_file() || path.exists() {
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
        .map_err(|error| out_file::unwritable(path, &error))?;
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
