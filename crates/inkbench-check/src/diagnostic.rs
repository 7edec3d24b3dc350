//! A finding, laid out as a compiler would.

use std::fmt;
use std::time::Duration;

use inkbench_input::printable;
use inkbench_measure::{Finding, Unsettled, show_duration};

use crate::RULES;

/// Prints a finding in plain text. Its first line is the headline.
pub struct Diagnostic<'a> {
    pub finding: &'a Finding,
    /// What the trace is called, such as its file's name.
    pub source: &'a str,
}

impl fmt::Display for Diagnostic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let finding = self.finding;
        writeln!(
            f,
            "{}[{}]: {}",
            finding.level,
            finding.rule,
            printable(&finding.message)
        )?;
        write!(f, "     --> {}", printable(self.source))?;
        if let Some(line) = finding.line {
            write!(f, ":{line}")?;
        }
        if let Some(time) = finding
            .time_s
            .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        {
            write!(f, " at {}", show_duration(time))?;
        }
        writeln!(f)?;
        for line in &finding.excerpt {
            writeln!(f, "{}", printable(line))?;
        }
        if finding.count > 1 {
            writeln!(f, "      = count: {} in all", finding.count)?;
        }
        if let Some(section) = &finding.section {
            writeln!(f, "      = sheet: §{}", printable(section))?;
        }
        if let Some(rule) = RULES.iter().find(|rule| rule.id == finding.rule) {
            writeln!(f, "      = symptom: {}", rule.symptom)?;
        }
        writeln!(f, "      = hint: {}", printable(&finding.hint))
    }
}

/// A line for each reason that left rules unsettled, such as `not run[a, b]: why`.
pub fn unsettled_lines(label: &str, rules: &[Unsettled]) -> String {
    let mut reasons: Vec<(&str, Vec<&str>)> = Vec::new();
    for Unsettled { rule, why } in rules {
        match reasons.iter_mut().find(|(known, _)| known == why) {
            Some((_, ids)) => ids.push(rule),
            None => reasons.push((why, vec![rule])),
        }
    }
    let line = |(why, ids): (&str, Vec<&str>)| {
        let ids = if RULES.iter().all(|rule| ids.contains(&rule.id)) {
            "every rule".to_owned()
        } else {
            ids.join(", ")
        };
        format!("{label}[{ids}]: {}\n", printable(why))
    };
    reasons.into_iter().map(line).collect()
}
