//! What the user says of a lot, and the lot and the sitting that this describes.

use std::path::{Path, PathBuf};

use inkbench_analysis::lot::{Ledger, Standing, Tally, sampling_plan};
use inkbench_input::TableChoices;
use inkbench_input::{InputError, packing_list};
use inkbench_measure::{Aql, InspectionLevel, Lot, RECORDS_FORMAT, Scheme, Sitting};
use inkbench_panel::Panel;
use inkbench_panel::short_digest;
use inkbench_report::file_safe;
use inkbench_suite::Plan;

use crate::lot::intake::{Intake, pick};
use crate::lot::why_no_serial;

#[derive(Debug, Clone, Default)]
pub struct Request {
    pub name: String,
    /// `None` counts the packing list.
    pub size: Option<u32>,
    pub known_good: Option<String>,
    pub aql: Aql,
    pub sampling: Scheme,
    pub level: Option<InspectionLevel>,
    /// The folders of the supplier's earlier lots.
    pub history: Vec<PathBuf>,
    pub pattern: Option<String>,
    pub packing_list: Option<PathBuf>,
    /// The heading of the packing list's serial numbers.
    pub column: Option<String>,
    pub tables: TableChoices,
    /// Pick the sample from the packing list.
    pub draw: bool,
    /// Set damaged records aside, and test their panels again.
    pub retest_damaged: bool,
    pub supplier: Option<String>,
    pub order: Option<String>,
    pub date_code: Option<String>,
    pub operator: Option<String>,
    pub station: Option<String>,
}

impl Request {
    /// The folder that it has unless the user names one.
    pub fn folder(&self) -> PathBuf {
        let plain = |character: char| character.is_alphanumeric() || "-_. ".contains(character);
        let is_plain = self.name.chars().all(plain) && !self.name.starts_with('.');
        let name = match file_safe(&self.name) {
            _ if is_plain => self.name.clone(),
            safe if safe.is_empty() => "lot".to_owned(),
            safe => safe,
        };
        Path::new("reports").join(name)
    }

    pub(super) fn lot(
        &self,
        panel: &Panel,
        plan: &Plan,
        simulated: bool,
    ) -> Result<(Lot, Intake), InputError> {
        if self.level.is_some() && !self.sampling.is_z14() {
            return Err(InputError::new("only Z1.4 sampling has inspection levels")
                .with_help("leave out --level or --sampling"));
        }
        let packed = (self.packing_list.as_deref())
            .map(|path| self.read_list(path))
            .transpose()?;
        let listed = packed.as_deref().unwrap_or_default();
        let size = self.size.unwrap_or(listed.len() as u32);
        let sampling = sampling_plan(
            self.scheme(panel, simulated)?,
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
            clauses: panel.clauses.clone(),
            simulated,
            supplier: self.supplier.clone(),
            order: self.order.clone(),
            date_code: self.date_code.clone(),
            pattern: self.pattern.clone(),
            packing_list: (self.packing_list.as_ref()).map(|path| path.display().to_string()),
            packing_fingerprint: packed.as_deref().map(fingerprint),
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
        let serials = packing_list(path, self.column.as_deref(), &self.tables)?;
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
                "count the delivery, and correct one of them; without --size, the list gives the lot's size",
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
    pub(super) fn sitting(&self, earlier: &Ledger) -> Result<Sitting, InputError> {
        let last = earlier.sittings.last();
        if let Some(serial) = &self.known_good
            && (Tally::of(earlier).panels.iter())
                .any(|it| it.serial == serial && it.standing != Standing::Good)
        {
            return Err(InputError::new(format!(
                "--known-good `{serial}` is a sample of this lot that has not passed"
            ))
            .with_help("give a panel that is known to be good"));
        }
        Ok(Sitting {
            format: RECORDS_FORMAT,
            at: jiff::Timestamp::now(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            operator: self.operator.clone(),
            station: (self.station.clone()).or_else(|| last?.station.clone()),
            known_good: (self.known_good.clone()).or_else(|| last?.known_good.clone()),
        })
    }
}

/// The order of the list does not count.
fn fingerprint(serials: &[String]) -> String {
    let mut sorted = serials.to_vec();
    sorted.sort_unstable();
    short_digest(&sorted.join("\n"))
}
