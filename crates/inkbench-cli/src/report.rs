//! `inkbench report`: the reports again, from records alone.

use std::path::{Path, PathBuf};

use inkbench_measure::{Run, read_records};
use inkbench_report::{Digest, overlay_table};
use serde_json::{Value, json};

use crate::exit::{Exit, Failure};
use crate::{columns, output, summary};

#[derive(clap::Args)]
pub struct Args {
    /// The folders that runs or sweeps wrote, or their records.jsonl
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// Where to write [default: DIR itself; for several, a new folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(Args { folders, out }: Args, json: bool) -> Result<Exit, Failure> {
    let mut runs = Vec::new();
    for folder in &folders {
        runs.extend(Run::all(read_records(folder)?));
    }
    let in_place = match folders.as_slice() {
        [only] if only.is_dir() => Some(only.clone()),
        [only] => only.parent().map(Path::to_owned),
        _ => None,
    };
    let out = summary::out_folder(out.or(in_place), "report");
    inkbench_report::write(&runs, &out)?;

    match runs.as_slice() {
        _ if json => output::print_json(&json!({
            "format": output::JSON_FORMAT,
            "out": out.to_string_lossy(),
            "runs": runs.iter().map(|run| summary::document(run, &out)).collect::<Value>(),
        })),
        [run] => _ = summary::print_run(run, &out, false),
        _ => {
            let digests: Vec<_> = runs.iter().map(Digest::of).collect();
            if let Some(sweeps) = overlay_table(&digests) {
                output::print(columns::table(&sweeps) + "\n");
            }
            for digest in &digests {
                output::print(summary::verdict_line(digest) + "\n");
            }
            output::print(summary::report_line(&out) + "\n");
        }
    }
    // The runs were judged when they were made; this command judges nothing.
    Ok(Exit::Pass)
}
