//! The arguments of `lot`.

use std::path::PathBuf;

use inkbench_input::{TableChoices, visible_serial};
use inkbench_measure::{Aql, InspectionLevel, Scheme};
use inkbench_procedures::lot::{Request, why_no_serial};

use crate::inspect::InspectArgs;
use crate::rig::RigArgs;

const SAMPLING: &str = "Sampling";
const PAPERWORK: &str = "For the report";

#[derive(Clone, clap::Args)]
pub struct Args {
    /// The lot's name. To resume a lot, run the same command again
    #[arg(value_parser = label)]
    name: String,

    /// A panel's id (`inkbench list panels`), or the path of a panel file
    #[arg(long)]
    pub(super) panel: String,

    /// How many panels the lot has [default: as many as the packing list]
    #[arg(long, value_name = "N", required_unless_present = "packing_list",
          value_parser = clap::value_parser!(u32).range(1..))]
    size: Option<u32>,

    /// A known-good panel, tested to check the rig before and after the sample, and whenever the
    /// rig is in doubt
    #[arg(long, value_name = "SERIAL", allow_hyphen_values = true, value_parser = label)]
    pub(super) known_good: Option<String>,

    #[command(flatten)]
    pub(super) rig: RigArgs,

    /// The test plan: `quick`, `standard`, `full`, or the path of a plan file [default: standard,
    /// or the built-in plan that the lot was begun with]
    #[arg(long)]
    pub(super) plan: Option<String>,

    #[command(flatten)]
    pub(super) inspect: InspectArgs,

    /// Where the records and reports go [default: reports/NAME]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Set aside any damaged lines in the lot's records, and retest the panels affected
    #[arg(long)]
    retest_damaged: bool,

    /// The acceptance quality limit in percent, from 0.10 to 6.5
    #[arg(long, default_value_t, help_heading = SAMPLING)]
    aql: Aql,

    /// The sampling scheme: `z1.4` (single, normal), `tightened` (Z1.4 tightened), `c0` (accept on
    /// zero) or `all` (test every panel)
    #[arg(long, value_name = "SCHEME", default_value = "z1.4", help_heading = SAMPLING)]
    sampling: Scheme,

    /// Z1.4's inspection level: I, II, III, or S-1 to S-4 [default: II]
    #[arg(long, help_heading = SAMPLING)]
    level: Option<InspectionLevel>,

    /// The folders of earlier lots, used to switch between Z1.4's normal and tightened inspection
    #[arg(long, value_name = "DIR", num_args = 1.., help_heading = SAMPLING)]
    history: Vec<PathBuf>,
    /// Accept only serial numbers that match this pattern, such as 'GD29-??????'
    #[arg(long, value_name = "GLOB", help_heading = SAMPLING)]
    pattern: Option<String>,

    /// Accept only the serial numbers in this CSV or .xlsx file
    #[arg(long, value_name = "FILE", help_heading = SAMPLING)]
    pub(super) packing_list: Option<PathBuf>,

    /// The heading of the serial number column in the packing list
    #[arg(long, value_name = "NAME", requires = "packing_list", help_heading = SAMPLING)]
    column: Option<String>,

    /// Treat this row of the packing list as a panel, even though it looks unlike the other rows
    #[arg(long, value_name = "ROW", value_delimiter = ',', requires = "packing_list", help_heading = SAMPLING)]
    keep_row: Vec<usize>,
    /// Pick the sample from the packing list at random, and ask for each panel
    #[arg(long, requires = "packing_list", help_heading = SAMPLING)]
    draw: bool,

    /// Who supplied the lot
    #[arg(long, value_name = "TEXT", help_heading = PAPERWORK)]
    supplier: Option<String>,

    /// The purchase order or delivery note
    #[arg(long, value_name = "TEXT", help_heading = PAPERWORK)]
    order: Option<String>,

    /// The supplier's lot or date code
    #[arg(long, value_name = "TEXT", help_heading = PAPERWORK)]
    date_code: Option<String>,

    /// The inspector's name
    #[arg(long, value_name = "TEXT", help_heading = PAPERWORK)]
    operator: Option<String>,

    /// This bench's name
    #[arg(long, value_name = "TEXT", help_heading = PAPERWORK)]
    station: Option<String>,
}

pub fn label(text: &str) -> Result<String, String> {
    let text = visible_serial(text);
    why_no_serial(&text).map_or_else(|| Ok(text.into_owned()), Err)
}

impl From<Args> for Request {
    fn from(args: Args) -> Self {
        Self {
            tables: TableChoices {
                kept: args.keep_row,
                ..args.inspect.tables()
            },
            name: args.name,
            size: args.size,
            known_good: args.known_good,
            aql: args.aql,
            sampling: args.sampling,
            level: args.level,
            history: args.history,
            pattern: args.pattern,
            packing_list: args.packing_list,
            column: args.column,
            draw: args.draw,
            retest_damaged: args.retest_damaged,
            supplier: args.supplier,
            order: args.order,
            date_code: args.date_code,
            operator: args.operator,
            station: args.station,
        }
    }
}
