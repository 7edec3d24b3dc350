//! `inkbench baseline`: limits from known-good panels, written as a plan.

use std::path::PathBuf;

use inkbench_analysis::baseline::{LearnedLimit, Lesson};
use inkbench_input::{InputError, printable};
use inkbench_measure::{Limit, Origin, number};
use inkbench_suite::Plan;
use serde_json::json;

use crate::columns::columns;
use crate::exit::{Exit, Failure};
use crate::output;
use crate::output::Format;

#[derive(clap::Args)]
pub struct Args {
    /// The folders that `run` or `lot` wrote for known-good panels: at least 10, better 20
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// The plan to write, such as baseline.toml
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Overwrite FILE if it exists and is a plan
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    let file = args.output.to_string_lossy();
    if args.output.exists() {
        let refuse =
            |cause, help| Err(InputError::new(cause).in_file(&file).with_help(help).into());
        if !args.force {
            return refuse(
                "exists already",
                "give another name, or replace it with --force",
            );
        }
        if Plan::load(&file).is_err() {
            return refuse(
                "is not a plan, so --force will not overwrite it",
                "give another name",
            );
        }
    }
    let lesson = Lesson::from_records(&args.folders)?;
    output::save(&args.output, lesson.to_plan().as_bytes())?;

    if format == Format::Json {
        let mut document = json!(lesson);
        document["format"] = output::JSON_FORMAT.into();
        document["out"] = file.into();
        output::print_json(&document);
        return Ok(Exit::Pass);
    }
    let header = ["test", "measurement", "panels", "measured", "limit"];
    output::print(columns(header, lesson.limits.iter().map(row)) + "\n");
    for note in &lesson.notes {
        output::print(format_args!("note: {note}\n"));
    }
    output::print(format_args!(
        "Learned from {} {}{} panels at {}.\nplan: {}\n",
        lesson.panels,
        if lesson.simulated { "SIMULATED " } else { "" },
        printable(&lesson.panel),
        lesson.temperatures(),
        printable(&file)
    ));
    Ok(Exit::Pass)
}

fn row(limit: &LearnedLimit) -> [String; 5] {
    [
        limit.test.to_owned(),
        limit.name.to_owned(),
        limit.panels.to_string(),
        format!(
            "{} to {}",
            number(limit.least),
            limit.unit.show(limit.greatest)
        ),
        Limit::new(limit.min, Some(limit.max), limit.unit, Origin::Baseline).to_string(),
    ]
}
