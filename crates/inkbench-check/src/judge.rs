//! Runs every rule over a trace.

use inkbench_measure::{Finding, Judgement, Unsettled, Verdict};
use inkbench_panel::Panel;
use inkbench_trace::Trace;

use crate::RULES;
use crate::context::{Context, opcode_of};
use crate::rule::Outcome;

/// Judges a trace as traffic to `panel`. Findings come in the order of the trace.
pub fn judge(trace: &Trace, panel: &Panel) -> Judgement {
    let context = Context::new(trace, panel);
    let mut judgement = Judgement::default();
    let mut checks: Vec<_> = RULES.iter().map(|rule| (rule.start)()).collect();
    context.replay(|step| {
        judgement.commands += usize::from(opcode_of(step.kind).is_some() && !step.exempt);
        checks
            .iter_mut()
            .for_each(|check| check.step(&context, step));
    });
    for (rule, check) in RULES.iter().zip(checks) {
        let outcome = match judgement.commands {
            0 => Outcome::not_run("there is no command to judge"),
            _ => check.finish(&context),
        };
        let unsettled = |why| Unsettled {
            rule: rule.id.to_owned(),
            why,
        };
        let named = |finding| Finding {
            rule: rule.id.to_owned(),
            ..finding
        };
        judgement
            .findings
            .extend(outcome.findings.into_iter().map(named));
        judgement.not_run.extend(outcome.not_run.map(unsettled));
        judgement
            .inconclusive
            .extend(outcome.inconclusive.map(unsettled));
        judgement.ac.extend(outcome.ac);
    }
    let time = |finding: &Finding| finding.time_s.unwrap_or_default();
    judgement
        .findings
        .sort_by(|a, b| time(a).total_cmp(&time(b)).then(a.line.cmp(&b.line)));
    judgement.busy = context
        .periods
        .iter()
        .filter_map(|period| period.measured(&context.times))
        .collect();
    judgement
}

/// An error fails. Judging nothing is not a pass; warnings and unsettled rules leave one.
pub fn verdict(judgement: &Judgement) -> Verdict {
    if judgement.errors().next().is_some() {
        Verdict::Fail
    } else if judgement.commands == 0 || judgement.not_run.len() == RULES.len() {
        Verdict::Inconclusive
    } else {
        Verdict::Pass
    }
}
