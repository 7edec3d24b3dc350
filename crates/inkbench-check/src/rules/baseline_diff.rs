//! `baseline-diff`: the traffic is not what it was.

use inkbench_panel::memory::Memory;

use crate::context::Context;
use crate::diff::first_differences;
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Cites, Knowledge, Rule, afterwards};

pub const RULE: Rule = Rule {
    id: "baseline-diff",
    summary: "the traffic differs from a stored trace",
    trigger: "Commands, data or reset pulses differ from the baseline's. The first difference is decoded, and the \
        rest are counted.",
    allowed: "Differences in timing, BUSY, the number of status polls, comments, and how data is split \
        over lines.",
    needs: "A baseline: --baseline with a trace, a golden, a snapshot or a capture.",
    symptom: "it worked before an upgrade",
    fix: "Undo the change, or store the new trace as the baseline.",
    cites: Cites::Nothing,
    start: || afterwards(check),
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

fn check(context: &Context, _: &Memory, outcome: &mut Outcome) {
    let Some(baseline) = &context.policy.baseline else {
        return outcome.skip("no baseline was given");
    };
    let (differences, unlisted) = first_differences(baseline, context.trace, &context.panel);
    let Some(first) = differences.first() else {
        return;
    };
    let (old, new) = (first.old.as_ref(), first.new.as_ref());
    let own = new.map(|line| line.event).filter(|&it| !context.exempt[it]);
    // What was removed has no line here, so the nearest one that is judged stands in for it.
    let judged = context.judged_commands().map(|command| command.event);
    let nearest = || judged.min_by_key(|event| event.abs_diff(old.map_or(0, |line| line.event)));
    let was = old
        .map(|line| format!("the baseline has `{}`; ", line.text))
        .unwrap_or_default();
    let hint = format!(
        "{was}`inkbench diff` lists every difference; if they are intended, make this trace the baseline"
    );
    let fault =
        |event| Fault::error(event, &first.message, hint).counting(differences.len() + unlisted);
    outcome.report(own.or_else(nearest).map(fault));
}
