//! `inkbench check`.

mod text;

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};
use inkbench_check::RULES;
use inkbench_input::InputError;
use inkbench_measure::{Judgement, Verdict};
use inkbench_panel::Panel;
use inkbench_trace::Recording;
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, JSON_FORMAT};
use crate::traffic::{Reading, Traffic};

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    traffic: Traffic,

    /// Leave out a rule's findings; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(RULES.iter().map(|rule| rule.id)))]
    allow: Vec<String>,

    /// Fail on warnings too
    #[arg(long, value_name = "WHAT")]
    deny: Option<Deny>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Deny {
    Warnings,
}

/// All that `check` prints.
struct Checked {
    file: String,
    panel: Panel,
    reading: Reading,
    judgement: Judgement,
    verdict: Verdict,
}

impl Check {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let (panel, reading) = self.read()?;
        let judgement = inkbench_check::judge_allowing(&reading.trace, &panel, &self.allow);
        let verdict = match inkbench_check::verdict(&judgement) {
            _ if self.deny.is_some() && !judgement.findings.is_empty() => Verdict::Fail,
            Verdict::Pass if reading.misframed => Verdict::Inconclusive,
            verdict => verdict,
        };
        let checked = Checked {
            file: self.traffic.name(),
            panel,
            reading,
            judgement,
            verdict,
        };
        if json {
            output::print_json(&checked.document());
        } else {
            output::print(checked);
        }
        Ok(verdict.into())
    }

    fn read(&self) -> Result<(Panel, Reading), InputError> {
        let traffic = &self.traffic;
        let given = traffic.panel()?;
        match Recording::open(&traffic.file)? {
            Recording::Trace(trace) => {
                let panel = given.map_or_else(|| self.named_in_file(trace.panel.as_deref()), Ok)?;
                Ok((panel, traffic.of_trace(trace)))
            }
            Recording::Capture(capture) => {
                let panel = given.map_or_else(|| self.named_in_file(None), Ok)?;
                let wiring = traffic.wiring(&capture, true)?;
                let reading = traffic.of_capture(*capture, &wiring, Some(&panel))?;
                Ok((panel, reading))
            }
        }
    }

    /// A trace may come from anyone, so it can name a built-in panel but never a file.
    fn named_in_file(&self, id: Option<&str>) -> Result<Panel, InputError> {
        let panels = Panel::built_in();
        let found = panels
            .iter()
            .find(|panel| id.is_some_and(|id| id.eq_ignore_ascii_case(&panel.id)));
        found.cloned().ok_or_else(|| {
            let cause = id.map_or("names no panel".to_owned(), |id| {
                format!("names the panel `{id}`, which is not built in")
            });
            let ids: Vec<_> = panels.iter().map(|panel| panel.id.as_str()).collect();
            InputError::new(cause)
                .in_file(self.traffic.name())
                .with_help(format!(
                    "give --panel with a panel file, or one of: {}",
                    ids.join(", ")
                ))
        })
    }
}

impl Checked {
    fn document(&self) -> serde_json::Value {
        let judgement = &self.judgement;
        json!({
            "format": JSON_FORMAT,
            "verdict": self.verdict,
            "panel": self.panel.id,
            "simulated": self.reading.trace.simulated,
            "commands": judgement.commands,
            "findings": judgement.findings,
            "not_run": judgement.not_run,
            "inconclusive": judgement.inconclusive,
            "busy": judgement.busy,
            "ac": judgement.ac,
            "notes": self.reading.notes,
        })
    }
}
