//! The arguments of `lot`, and the lot and the sitting that they describe.

use std::path::{Path, PathBuf};

use inkbench_input::{InputError, packing_list};
use inkbench_measure::RECORDS_FORMAT;
use inkbench_measure::lot::{
    Aql, InspectionLevel, Ledger, Lot, Sampling, Scheme, Sitting, Standing, Tally,
};
use inkbench_panel::Panel;
use inkbench_report::file_safe;
use inkbench_suite::Plan;
use inkbench_suite::lot::{Intake, pick, why_no_serial};

use crate::inspect::InspectArgs;
use crate::rig::RigArgs;

const SAMPLING: &str = "Sampling";
const PAPERWORK: &str = "For the report";

#[derive(clap::Args)]
pub struct Args {
    /// The lot's name; the same command again resumes it
    #[arg(value_parser = label)]
    name: String,

    /// A panel's id (`inkbench list panels`), or the path of a panel file
    #[arg(long)]
    pub(super) panel: String,

    /// How many panels the lot has [default: as many as the packing list]
    #[arg(long, value_name = "N", required_unless_present = "packing_list",
          value_parser = clap::value_parser!(u32).range(1..))]
    size: Option<u32>,

    /// The panel that proves the rig, before and after the sample and whenever it is in doubt
    #[arg(long, value_name = "SERIAL", allow_hyphen_values = true, value_parser = label)]
    pub(super) known_good: Option<String>,

    #[command(flatten)]
    pub(super) rig: RigArgs,

    /// `quick`, `standard`, `full`, or the path of a plan file
    #[arg(long, default_value = "quick")]
    pub(super) plan: String,

    #[command(flatten)]
    pub(super) inspect: InspectArgs,

    /// Where the records and reports go [default: reports/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// The acceptance quality limit in percent, from 0.10 to 6.5
    #[arg(long, default_value_t, help_heading = SAMPLING)]
    aql: Aql,

    /// `z1.4` (single normal), `c0` (accept on zero) or `all` (every panel)
    #[arg(long, value_name = "SCHEME", default_value = "z1.4", help_heading = SAMPLING)]
    sampling: Scheme,

    /// Z1.4's inspection level: I, II, III, or S-1 to S-4 [default: II]
    #[arg(long, help_heading = SAMPLING)]
    level: Option<InspectionLevel>,

    /// Take only scans that match, such as 'GD29-??????'
    #[arg(long, value_name = "GLOB", help_heading = SAMPLING)]
    pattern: Option<String>,

    /// Take only the serial numbers in this CSV file
    #[arg(long, value_name = "FILE", help_heading = SAMPLING)]
    packing_list: Option<PathBuf>,

    /// The heading of the packing list's serial numbers
    #[arg(long, value_name = "NAME", requires = "packing_list", help_heading = SAMPLING)]
    column: Option<String>,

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

    /// Who inspects
    #[arg(long, value_name = "TEXT", help_heading = PAPERWORK)]
    operator: Option<String>,

    /// This bench's name
    #[arg(long, value_name = "TEXT", help_heading = PAPERWORK)]
    station: Option<String>,
}

fn label(text: &str) -> Result<String, String> {
    why_no_serial(text).map_or_else(|| Ok(text.trim().to_owned()), Err)
}

impl Args {
    pub(super) fn folder(&self) -> PathBuf {
        let plain = |character: char| character.is_alphanumeric() || "-_. ".contains(character);
        let is_plain = self.name.chars().all(plain) && !self.name.starts_with('.');
        let name = match file_safe(&self.name) {
            _ if is_plain => self.name.clone(),
            safe if safe.is_empty() => "lot".to_owned(),
            safe => safe,
        };
        (self.out.clone()).unwrap_or_else(|| Path::new("reports").join(name))
    }

    pub(super) fn lot(
        &self,
        panel: &Panel,
        plan: &Plan,
        simulated: bool,
    ) -> Result<(Lot, Intake), InputError> {
        if self.level.is_some() && self.sampling != Scheme::Z14 {
            return Err(InputError::new("only Z1.4 sampling has inspection levels")
                .with_help("leave out --level or --sampling"));
        }
        let packed = (self.packing_list.as_deref())
            .map(|path| self.read_list(path))
            .transpose()?;
        let listed = packed.as_deref().unwrap_or_default();
        let size = self.size.unwrap_or(listed.len() as u32);
        let sampling = Sampling::new(
            self.sampling,
            size,
            self.aql,
            self.level.unwrap_or_default(),
        );
        let lot = Lot {
            format: RECORDS_FORMAT,
            name: self.name.clone(),
            started: jiff::Timestamp::now(),
            panel: panel.facts(),
            size,
            sampling,
            plan: plan.name.clone(),
            plan_fingerprint: plan.fingerprint(),
            simulated,
            supplier: self.supplier.clone(),
            order: self.order.clone(),
            date_code: self.date_code.clone(),
            pattern: self.pattern.clone(),
            packing_list: (self.packing_list.as_ref()).map(|path| path.display().to_string()),
            picked: pick(
                listed,
                if self.draw {
                    sampling.sample as usize
                } else {
                    0
                },
            ),
        };
        Ok((lot, Intake::new(self.pattern.as_deref(), packed.as_deref())))
    }

    fn read_list(&self, path: &Path) -> Result<Vec<String>, InputError> {
        let serials = packing_list(path, self.column.as_deref())?;
        let refuse = |cause: String, help: &str| {
            Err(InputError::new(cause)
                .in_file(path.display())
                .with_help(help))
        };
        let intake = Intake::new(self.pattern.as_deref(), None);
        let stray = |serial: &String| {
            let why = why_no_serial(serial).or_else(|| intake.refusal(serial))?;
            Some(format!("`{serial}` cannot be scanned: {why}"))
        };
        match (self.size, serials.iter().find_map(stray)) {
            (_, Some(cause)) => refuse(cause, "correct the list, --column or --pattern"),
            (Some(size), _) if size as usize != serials.len() => refuse(
                format!("lists {} panels, and --size is {size}", serials.len()),
                "count the delivery, and correct one of them; without --size the list decides",
            ),
            _ if self
                .known_good
                .as_ref()
                .is_some_and(|it| serials.contains(it)) =>
            {
                refuse(
                    "lists the known-good panel as part of this lot".to_owned(),
                    "give --known-good a panel that was accepted earlier",
                )
            }
            _ => Ok(serials),
        }
    }

    /// The bench and its known-good panel stay as they were unless they are given.
    pub(super) fn sitting(&self, earlier: Option<&Ledger>) -> Result<Sitting, InputError> {
        let last = earlier.and_then(|ledger| ledger.sittings.last());
        if let Some((tally, serial)) = earlier.map(Tally::of).zip(self.known_good.as_ref())
            && (tally.panels.iter()).any(|it| it.serial == serial && it.standing != Standing::Good)
        {
            return Err(InputError::new(format!(
                "--known-good `{serial}` is a sample of this lot that has not passed"
            ))
            .with_help("give a panel that is known to be good"));
        }
        Ok(Sitting {
            at: jiff::Timestamp::now(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            operator: self.operator.clone(),
            station: (self.station.clone()).or_else(|| last?.station.clone()),
            known_good: (self.known_good.clone()).or_else(|| last?.known_good.clone()),
        })
    }
}
