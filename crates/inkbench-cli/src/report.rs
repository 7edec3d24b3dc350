//! `inkbench report`: the reports again, from records alone.

use std::path::{Path, PathBuf};

use inkbench_analysis::clauses::Qualification;
use inkbench_measure::Run;
use inkbench_procedures::report::Stored;
use inkbench_report::fleets;
use inkbench_report::{Digest, WholeLot, lot_folders, overlay_table};
use serde_json::{Value, json};

use crate::exit::{Exit, Failure};
use crate::output::Format;
use crate::{columns, output, summary};

#[derive(clap::Args)]
pub struct Args {
    /// The folders that runs, sweeps or lots wrote, or their records.jsonl
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// Where to write [default: DIR itself; for several, a new folder under reports/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// A CSV or .xlsx file of results obtained outside inkbench, as evidence for datasheet clauses
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
}

pub fn run(
    Args {
        folders,
        out,
        results,
    }: Args,
    format: Format,
) -> Result<Exit, Failure> {
    let stored = Stored::read(folders, results.as_deref())?;
    let lots = WholeLot::all(&stored.lots)?;
    let out = &stored.write_reports(&lots, out)?;
    let (mut document, text) = match (&lots[..], &stored.runs[..]) {
        ([], runs) | (_, runs @ [_, ..]) => {
            let fleets = fleets(&Vec::from_iter(runs.iter().map(Digest::of)), &lots);
            let documents = runs.iter().map(|run| summary::document(run, out));
            let tables = fleets.iter().map(|it| summary::fleet_text(it) + "\n");
            let sheets = Qualification::all(runs, &stored.outside);
            let counts = sheets.iter().map(|it| {
                format!(
                    "{}: {}\n",
                    it.first.header.panel.id,
                    inkbench_report::clause_counts(it)
                )
            });
            let articles = sheets.iter().map(|it| {
                json!({
                    "panel": it.first.header.panel.id,
                    "simulated": it.first.header.rig.simulated,
                    "clauses": summary::clauses(it),
                })
            });
            (
                json!({
                    "runs": Value::from_iter(documents),
                    "timeouts": fleets,
                    "first_articles": Value::from_iter(articles),
                }),
                String::from_iter(
                    tables.chain(counts.filter(|_| runs.len() > 1 || results.is_some())),
                ) + &of_runs(runs, out),
            )
        }
        (lots, _) => {
            let each = lots.iter().zip(lot_folders(lots, out));
            let documents = each.map(|(lot, folder)| summary::lot_document(&lot.tally, &folder));
            (
                json!({ "lots": documents.collect::<Value>() }),
                of_lots(lots, out),
            )
        }
    };
    document["format"] = output::JSON_FORMAT.into();
    document["out"] = out.to_string_lossy().into();
    match format {
        Format::Json => output::print_json(&document),
        Format::Text => output::print(text),
    }
    // The panels were judged when they were tested; this command judges nothing.
    Ok(Exit::Pass)
}

fn of_lots(lots: &[WholeLot], out: &Path) -> String {
    if let [lot] = lots {
        return summary::lot_text(&lot.tally, out);
    }
    let lines = lots.iter().map(|lot| summary::disposition_line(&lot.tally));
    lines
        .chain([summary::report_line(out)])
        .map(|line| line + "\n")
        .collect()
}

fn of_runs(runs: &[Run], out: &Path) -> String {
    if let [run] = runs {
        return summary::run_text(run, out);
    }
    let digests: Vec<_> = runs.iter().map(Digest::of).collect();
    let sweeps = overlay_table(&digests).map(|it| columns::table(&it));
    let lines = sweeps
        .into_iter()
        .chain(digests.iter().map(summary::verdict_line));
    lines
        .chain([summary::report_line(out)])
        .map(|line| line + "\n")
        .collect()
}
