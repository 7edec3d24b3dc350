//! `inkbench rejudge`.

use std::path::PathBuf;

use inkbench_input::printable;
use inkbench_measure::{Ending, TestResult, Verdict};
use inkbench_panel::Panel;
use inkbench_procedures::rejudge::rejudge;
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, Format, JSON_FORMAT};

#[derive(clap::Args)]
pub struct Args {
    /// The folder of a run or a lot
    folder: PathBuf,

    /// The panel that was tested: its id, or the path of a panel file
    #[arg(long)]
    panel: String,
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    let results = rejudge(&args.folder, &Panel::load(&args.panel)?)?;
    let verdict = Verdict::worst(results.iter().map(|it| it.verdict));
    let entry = |it: &TestResult| {
        json!({
            "folder": it.id,
            "verdict": it.verdict,
            "why": it.why,
            "defects": it.notes,
        })
    };
    let line = |it: &TestResult| {
        printable(&format!(
            "{}: {} {}",
            it.id,
            it.verdict,
            it.why.as_deref().unwrap_or_default()
        ))
        .trim_end()
        .to_owned()
            + "\n"
    };
    match format {
        Format::Json => output::print_json(&json!({
            "format": JSON_FORMAT,
            "verdict": verdict,
            "panels": Vec::from_iter(results.iter().map(entry)),
        })),
        Format::Text => output::print(String::from_iter(results.iter().map(line))),
    }
    Ok(Ending {
        verdict,
        stop: None,
    }
    .into())
}
