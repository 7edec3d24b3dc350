//! `inkbench amend`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use inkbench_measure::{Amendment, Change, Decision};
use inkbench_procedures::lot::amend;

use crate::exit::{Exit, Failure};
use crate::output::Format;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("change").required(true))]
pub struct Args {
    /// The lot's folder, such as reports/NAME
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Void this panel's results; the lot stays open until the panel is retested
    #[arg(
        long,
        value_name = "SERIAL",
        group = "change",
        allow_hyphen_values = true
    )]
    void: Option<String>,
    /// Accept or reject a lot that the tests have left open
    #[arg(long, value_name = "DECISION", group = "change",
        value_parser = PossibleValuesParser::new(["accept", "reject"])
            .map(|word| if word == "accept" { Decision::Accept } else { Decision::Reject }))]
    overrule: Option<Decision>,
    /// The name of the person who decides, for the report
    #[arg(long, value_name = "NAME", value_parser = filled)]
    by: String,
    /// The reason for the decision, for the report
    #[arg(long, value_name = "TEXT", value_parser = filled)]
    reason: String,
}

fn filled(text: &str) -> Result<String, &'static str> {
    Some(text.trim().to_owned())
        .filter(|text| !text.is_empty())
        .ok_or("it is empty")
}

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    let amendment = Amendment {
        at: jiff::Timestamp::now(),
        change: (args.overrule.map(Change::Overrule))
            .unwrap_or_else(|| Change::Void(args.void.unwrap_or_default())),
        by: args.by,
        reason: args.reason,
    };
    let lot = amend(&args.folder, amendment)?;
    super::conclude(&lot, format);
    // As with `report`, the exit code is this command's and not the lot's.
    Ok(if lot.unwritten.is_some() {
        Exit::RigFault
    } else {
        Exit::Pass
    })
}
