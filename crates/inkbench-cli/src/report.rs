//! `inkbench report`: the reports again, from records alone.

use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_measure::{RECORDS_FILE, Run, read_records};
use inkbench_report::{Digest, LotRecords, WholeLot, overlay_table};
use serde_json::{Value, json};

use crate::exit::{Exit, Failure};
use crate::{columns, output, summary};

#[derive(clap::Args)]
pub struct Args {
    /// The folders that runs, sweeps or lots wrote, or their records.jsonl
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// Where to write [default: DIR itself; for several, a new folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(Args { folders, out }: Args, json: bool) -> Result<Exit, Failure> {
    let (mut lots, mut runs) = (Vec::new(), Vec::new());
    let mut of_runs = None;
    for folder in &folders {
        match LotRecords::read(folder)? {
            Some(lot) => lots.push(lot),
            None => {
                runs.extend(Run::all(read_records(folder)?));
                of_runs = Some(folder);
            }
        }
    }
    if let Some(folder) = of_runs.filter(|_| !lots.is_empty()) {
        let error = InputError::new("is not a lot's folder, and cannot share a report with lots")
            .in_file(folder.display())
            .with_help("report the lots with one command, and the runs and sweeps with another");
        return Err(error.into());
    }
    let lots = WholeLot::all(&lots)?;
    let out = destination(&folders, out)?;
    match lots.is_empty() {
        true => report_runs(&runs, &out, json)?,
        false => report_lots(&lots, &out, json)?,
    }
    // The panels were judged when they were tested; this command judges nothing.
    Ok(Exit::Pass)
}

/// A report that lies beside records is of those records, and of no others.
fn destination(inputs: &[PathBuf], out: Option<PathBuf>) -> Result<PathBuf, InputError> {
    let in_place = match inputs {
        [only] if only.is_dir() => Some(only.clone()),
        [only] => only.parent().map(Path::to_owned),
        _ => None,
    };
    let out = summary::out_folder(out.or(in_place), "report");
    let own = out.join(RECORDS_FILE);
    let is_own = |input: &PathBuf| {
        let files = [input.clone(), input.join(RECORDS_FILE)];
        (files.iter()).any(|file| same_file::is_same_file(file, &own).unwrap_or(false))
    };
    if own.exists() && !inputs.iter().all(is_own) {
        return Err(InputError::new(
            "is here, and a report of other records beside it would misstate it",
        )
        .in_file(own.display())
        .with_help("give --out a folder that has no records"));
    }
    Ok(out)
}

fn report_lots(lots: &[WholeLot], out: &Path, json: bool) -> Result<(), InputError> {
    let folders = inkbench_report::write_lots(lots, out)?;
    let each = lots.iter().map(|lot| &lot.tally).zip(&folders);
    match lots {
        _ if json => output::print_json(&json!({
            "format": output::JSON_FORMAT,
            "out": out.to_string_lossy(),
            "lots": each.map(|(lot, folder)| summary::lot_document(lot, folder)).collect::<Value>(),
        })),
        [lot] => _ = summary::print_lot(&lot.tally, out, false),
        _ => {
            for lot in lots {
                output::print(summary::disposition_line(&lot.tally) + "\n");
            }
            output::print(summary::report_line(out) + "\n");
        }
    }
    Ok(())
}

fn report_runs(runs: &[Run], out: &Path, json: bool) -> Result<(), InputError> {
    inkbench_report::write(runs, out)?;
    match runs {
        _ if json => output::print_json(&json!({
            "format": output::JSON_FORMAT,
            "out": out.to_string_lossy(),
            "runs": runs.iter().map(|run| summary::document(run, out)).collect::<Value>(),
        })),
        [run] => _ = summary::print_run(run, out, false),
        _ => {
            let digests: Vec<_> = runs.iter().map(Digest::of).collect();
            if let Some(sweeps) = overlay_table(&digests) {
                output::print(columns::table(&sweeps) + "\n");
            }
            for digest in &digests {
                output::print(summary::verdict_line(digest) + "\n");
            }
            output::print(summary::report_line(out) + "\n");
        }
    }
    Ok(())
}
