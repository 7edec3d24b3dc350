//! `inkbench diff`.

use std::path::{Path, PathBuf};

use anstyle::AnsiColor;
use inkbench_check::MOST_DIFFERENCES;
use inkbench_check::{Difference, QuotedLine, bytes_sent};
use inkbench_input::printable;
use inkbench_measure::Ending;
use inkbench_measure::Verdict;
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, Format, JSON_FORMAT, counted};
use crate::traffic::Traffic;

#[derive(clap::Args)]
pub struct Args {
    /// A trace, a golden, an insta snapshot or a capture
    old: PathBuf,
    /// The file to compare with OLD, in any of the same formats
    new: PathBuf,
    #[command(flatten)]
    traffic: Traffic,
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    // Either file may be the one that names the panel.
    let (panel, old, new) = match args.traffic.read(&args.new) {
        Ok((panel, new)) => {
            let old = args.traffic.read_other(&args.old, &panel)?;
            (panel, old, new.trace)
        }
        Err(error) => {
            let (panel, old) = args.traffic.read(&args.old).map_err(|_| error)?;
            let new = args.traffic.read_other(&args.new, &panel)?;
            (panel, old.trace, new)
        }
    };
    let differences = inkbench_check::diff(&old, &new, &panel);
    let (verdict, last_line) = match differences.len() {
        0 if bytes_sent(&new, &panel) == 0 => (
            Verdict::Inconclusive,
            "there is no command to compare".to_owned(),
        ),
        0 => (Verdict::Pass, "no difference".to_owned()),
        count if count > MOST_DIFFERENCES => (
            Verdict::Fail,
            format!("over {MOST_DIFFERENCES} differences"),
        ),
        count => (Verdict::Fail, counted(count, "difference")),
    };
    if format == Format::Json {
        let line = |line: &Option<QuotedLine>| {
            line.as_ref()
                .map(|line| json!({ "line": line.number, "text": line.text }))
        };
        let described = differences.iter().map(|it| {
            json!({
                "message": it.message,
                "pixels": it.pixels,
                "old": line(&it.old),
                "new": line(&it.new),
            })
        });
        let differences: Vec<_> = described.collect();
        output::print_json(&json!({
            "format": JSON_FORMAT,
            "verdict": verdict,
            "panel": panel.id,
            "differences": differences,
        }));
    } else {
        let text: String = differences
            .iter()
            .map(|difference| args.text(difference))
            .collect();
        output::print(format_args!("{text}{last_line}\n"));
    }
    Ok(Ending {
        verdict,
        stop: None,
    }
    .into())
}

impl Args {
    fn text(&self, difference: &Difference) -> String {
        let side = |sign: char, colour: AnsiColor, file: &Path, line: &Option<QuotedLine>| {
            line.as_ref().map_or_else(String::new, |line| {
                let number = line
                    .number
                    .map(|number| format!(":{number}"))
                    .unwrap_or_default();
                let (style, file) = (colour.on_default(), printable(&file.display().to_string()));
                format!("  {style}{sign} {}{style:#}  ({file}{number})\n", line.text)
            })
        };
        let old = side('-', AnsiColor::Red, &self.old, &difference.old);
        let new = side('+', AnsiColor::Green, &self.new, &difference.new);
        format!("{}\n{old}{new}\n", difference.message)
    }
}
