//! Runs every rule over a trace.

use inkbench_measure::{Finding, Judgement, Unsettled, Verdict};
use inkbench_panel::Panel;
use inkbench_trace::Trace;

use crate::context::{Context, opcode_of};
use crate::rule::{Check, Outcome};
use crate::{RULES, Rule};

/// Judges a trace as traffic to `panel`. Findings come in the order of the trace.
pub fn judge(trace: &Trace, panel: &Panel) -> Judgement {
    judge_allowing(trace, panel, &[])
}

/// As [`judge`], with the rules whose ids are in `allowed` listed as not run.
pub fn judge_allowing(trace: &Trace, panel: &Panel, allowed: &[String]) -> Judgement {
    let context = Context::new(trace, panel);
    let mut judgement = Judgement::default();
    let mut checks: Vec<_> = RULES.iter().map(|rule| (rule.start)()).collect();
    context.replay(|step| {
        judgement.commands += usize::from(opcode_of(step.kind).is_some() && !step.exempt);
        checks
            .iter_mut()
            .for_each(|check| check.step(&context, step));
    });
    let finish = |(rule, check): (&'static Rule, Box<dyn Check>)| {
        let outcome = if judgement.commands == 0 {
            Outcome::not_run("there is no command to judge")
        } else if allowed.iter().any(|id| id == rule.id) {
            Outcome::not_run("it is allowed")
        } else {
            check.finish(&context)
        };
        (rule, outcome)
    };
    let outcomes: Vec<_> = RULES.iter().zip(checks).map(finish).collect();
    let fired = outcomes
        .iter()
        .filter(|(_, outcome)| !outcome.findings.is_empty());
    let fired: Vec<_> = fired.map(|&(rule, _)| rule).collect();
    for (rule, mut outcome) in outcomes {
        if let Some(cause) = fired
            .iter()
            .find(|cause| cause.id != rule.id && (cause.replaces)(rule.id))
        {
            outcome = Outcome::not_run(format!("{} replaces it", cause.id));
        }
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
