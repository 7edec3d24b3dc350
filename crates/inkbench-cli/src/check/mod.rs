//! `inkbench check`.

mod out;
mod text;

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use inkbench_check::{Fit, Policy, RULES};
use inkbench_input::printable;
use inkbench_measure::{Judgement, Sensor, Verdict};
use inkbench_panel::{Image, Panel};
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, JSON_FORMAT};
use crate::summary;
use crate::traffic::{Reading, Traffic};

#[derive(Args)]
pub struct Check {
    /// A trace, or a capture: .sr, .dsl, .sal, VCD, CSV, or the folder of Logic 2's binary export
    file: PathBuf,
    #[command(flatten)]
    traffic: Traffic,
    /// Fail if the traffic differs from this trace, golden, snapshot or capture
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Fail unless the last refresh shows this picture
    #[arg(long, value_name = "PNG")]
    image: Option<PathBuf>,
    /// Leave out a rule's findings (`inkbench list rules`); may be repeated
    #[arg(
        long,
        value_name = "RULE",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = PossibleValuesParser::new(rule_ids()))]
    allow: Vec<String>,
    /// Make errors of all `warnings`, or of one rule's; may be repeated
    #[arg(
        long,
        value_name = "WHAT",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = PossibleValuesParser::new([Policy::WARNINGS].into_iter().chain(rule_ids())))]
    deny: Vec<String>,
    /// Also write records, HTML, JUnit and CSV to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn rule_ids() -> impl Iterator<Item = &'static str> {
    RULES.iter().map(|rule| rule.id)
}

fn panels_of(fit: &Fit) -> Vec<&'static str> {
    (Panel::of_family(fit.family).map(|panel| panel.id.as_str())).collect()
}

/// All that `check` prints.
struct Checked {
    file: String,
    panel: Panel,
    /// If no panel was named, the families that fit. `panel` is then a stand-in.
    fits: Option<Vec<Fit>>,
    reading: Reading,
    judgement: Judgement,
    verdict: Verdict,
}

impl Check {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let (named, reading) = if self.baseline.is_some() || self.image.is_some() {
            let (panel, reading) = self.traffic.read(&self.file)?;
            (Some(panel), reading)
        } else {
            self.traffic.read_any(&self.file)?
        };
        let (fits, panel) = match named {
            Some(panel) => (None, panel),
            None => {
                let (fits, stand_in) = inkbench_check::identify(&reading.trace);
                (Some(fits), stand_in)
            }
        };
        let policy = Policy {
            allowed: self.allow,
            denied: self.deny,
            no_panel: fits.is_some(),
            baseline: self
                .baseline
                .map(|file| self.traffic.read_other(&file, &panel))
                .transpose()?,
            image: self
                .image
                .map(|file| Image::expected(&file, &panel))
                .transpose()?,
        };
        let judgement = inkbench_check::judge_by(&reading.trace, &panel, &policy);
        let verdict = inkbench_check::verdict(&judgement, &policy);
        let file = printable(&self.file.display().to_string());
        let mut checked = Checked {
            file,
            panel,
            fits: fits.map(|fits| {
                if judgement.commands == 0 {
                    Vec::new()
                } else {
                    fits
                }
            }),
            reading,
            judgement,
            verdict,
        };
        if let Some(folder) = &self.out {
            checked.write_reports(&self.file, &policy, folder)?;
            output::tell(summary::report_line(folder));
        }
        if json {
            output::print_json(&checked.document());
        } else {
            output::print(checked);
        }
        Ok(verdict.into())
    }
}

impl Checked {
    fn document(&self) -> serde_json::Value {
        let judgement = &self.judgement;
        let fit = |fit: &Fit| {
            json!({
                "family": fit.family.id(),
                "panels": panels_of(fit),
                "fitting": fit.fitting,
                "opcodes": fit.opcodes,
            })
        };
        let sensors = inkbench_check::sensors(&self.reading.trace);
        let sensor = |sensor: &Sensor| {
            json!({
                "address": sensor.address,
                "readings": sensor.readings,
                "min_c": sensor.min_c,
                "max_c": sensor.max_c,
                "last_c": sensor.last_c,
            })
        };
        json!({
            "format": JSON_FORMAT,
            "verdict": self.verdict,
            "panel": self.fits.is_none().then_some(&self.panel.id),
            "fits": self.fits.as_ref().map(|fits| fits.iter().map(fit).collect::<Vec<_>>()),
            "simulated": self.reading.trace.simulated,
            "commands": judgement.commands,
            "findings": judgement.findings,
            "not_run": judgement.not_run,
            "inconclusive": judgement.inconclusive,
            "busy": judgement.busy,
            "ac": judgement.ac,
            "temperatures": sensors.iter().map(sensor).collect::<Vec<_>>(),
            "notes": self.reading.notes,
        })
    }
}
