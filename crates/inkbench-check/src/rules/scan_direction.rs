//! `scan-direction`: the controller goes through its lines in another order than the glass is wired for.

use inkbench_measure::Severity;
use inkbench_panel::glass::Scan;

use crate::Rule;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::rule::each_step;
use crate::rules::evidence::lacks_refresh;

pub const RULE: Rule = Rule {
    id: "scan-direction",
    level: "error or warning",
    summary: "the scan order is not the one that the glass is wired for",
    trigger: "At a refresh, it is an error if the gate lines are interlaced or paired differently from the \
        panel's own set-up. A reversed source or gate scan is only a warning, because a driver may mirror \
        its picture to match.",
    allowed: "Both scans reversed, which rotates the picture. A reversed gate scan with RAM filled from \
        the bottom up.",
    needs: "A refresh, and a panel file that has its own set-up sequence.",
    symptom: "a mirrored picture, or two half-height copies of it",
    fix: "Send the scan bits of the panel's own set-up, which `inkbench explain PANEL` shows.",
    lacks: |context| {
        context
            .panel
            .is_bare()
            .then_some(
                "no panel file says how the glass is wired, so the driver's scan order is accepted",
            )
            .or(lacks_refresh(context))
    },
    explained_by: &["param-count"],
    start: || each_step(|context, step, outcome| outcome.report(fault(context, step))),
    ..Rule::USUAL
};

fn fault(context: &Context, step: &Moment) -> Option<Fault> {
    let own = step
        .effect
        .filter(|_| !context.panel.is_bare())
        .map(|_| context.panel.wiring.scan)?;
    let scan = Scan::or(step.before, own);
    let is_solomon = context.controller().is_solomon();
    let fills_upwards = is_solomon && step.before.flag(0x11, "Y_UP") == Some(false);
    let (level, message) = match (
        scan.mirrored != own.mirrored,
        scan.reversed != own.reversed && !fills_upwards,
    ) {
        _ if scan.interlaced != own.interlaced => (
            Severity::Error,
            "the gates are not interlaced as the glass is wired, which shuffles the rows",
        ),
        _ if scan.pairs_swapped != own.pairs_swapped => (
            Severity::Error,
            "the scan starts on the wrong gate for this glass, which swaps each pair of rows",
        ),
        (true, false) => (
            Severity::Warning,
            "the source scan is reversed, which mirrors the picture left to right",
        ),
        (false, true) => (
            Severity::Warning,
            "the gate scan is reversed, which mirrors the picture top to bottom",
        ),
        _ => return None,
    };
    let opcode = u8::from(is_solomon);
    let hint = format!(
        "compare {} with the panel's own set-up, in `inkbench explain {}`",
        context.panel.command_name(opcode),
        context.panel.id
    );
    let set = step.before.register(opcode).and(step.latest(opcode));
    Some(
        Fault::new(level, set.unwrap_or(step.index), message, hint)
            .during(context.picture_of(step.index)),
    )
}
