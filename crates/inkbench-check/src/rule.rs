//! What a rule is: its explanation, and a check that meets each event once.

use inkbench_measure::{AcRow, Finding};

use crate::context::{Context, Step};

/// A rule, with the text that `inkbench explain` prints.
pub struct Rule {
    pub id: &'static str,
    /// `error`, `warning`, or both.
    pub level: &'static str,
    pub summary: &'static str,
    pub trigger: &'static str,
    /// Near misses that are fine.
    pub allowed: &'static str,
    /// The evidence without which it is not run.
    pub needs: &'static str,
    pub symptom: &'static str,
    pub fix: &'static str,
    /// Whether its finding is the cause of whatever the rule with this id would report.
    pub(crate) replaces: fn(&str) -> bool,
    pub(crate) start: fn() -> Box<dyn Check>,
}

pub(crate) trait Check {
    fn step(&mut self, _context: &Context, _step: &Step) {}

    fn finish(self: Box<Self>, context: &Context) -> Outcome;
}

/// What one rule made of a trace.
#[derive(Default)]
pub(crate) struct Outcome {
    pub findings: Vec<Finding>,
    /// What evidence is missing.
    pub not_run: Option<String>,
    /// What evidence straddles a limit.
    pub inconclusive: Option<String>,
    pub ac: Vec<AcRow>,
}

impl Outcome {
    pub fn not_run(why: impl Into<String>) -> Self {
        Self {
            not_run: Some(why.into()),
            ..Self::default()
        }
    }
}

/// The first doubt, and how many more there are.
pub(crate) fn first_of(doubts: Vec<String>) -> Option<String> {
    let more = doubts.len().checked_sub(1)?;
    let first = doubts.into_iter().next()?;
    Some(if more == 0 {
        first
    } else {
        format!("{first} (and {more} more)")
    })
}
