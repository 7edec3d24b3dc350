//! `left-powered`: high voltage that is left on drains the battery and ages the film.

use inkbench_measure::show_duration;
use inkbench_trace::EventKind;

use super::evidence::lacks_times;
use crate::fault::Fault;
use crate::rule::{Check, Knowledge, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "left-powered",
    level: "warning",
    summary: "the booster is left on",
    trigger: "The booster is still on at the trace's `end` line, or stays on with no command and no \
        refresh for longer than `left-powered` in the panel file's [rules] (60 s by default).",
    allowed: "A trace that ends while power-off is still in progress. Power-off without deep sleep. Going \
        to sleep with the booster on, on a Solomon part. Switching the supply off.",
    needs: "An `end` line or timestamps in the trace.",
    symptom: "battery drain, and contrast that fades over weeks",
    fix: "On an UltraChip part, send 02 after the refresh. On a Solomon part, use 22 C7, or sleep.",
    lacks: |context| {
        lacks_times(context).filter(|_| !context.has_event(|kind| *kind == EventKind::End))
    },
    explained_by: &["busy-stuck"],
    start,
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

fn start() -> Box<dyn Check> {
    // The last command, and the last time that the panel had something to do.
    let (mut command, mut active) = (None, None);
    each_step(move |context, step, outcome| {
        let hint = if context.controller().is_solomon() {
            "end the refresh with 22 C7, or put the panel to sleep"
        } else {
            "send 02 after the refresh"
        };
        let meant_to_sleep =
            command.is_some_and(|(_, opcode)| context.controller().is_sleep_opcode(opcode));
        if let Some((last, _)) =
            command.filter(|_| step.before.booster() == Some(true) && !meant_to_sleep)
        {
            let warning = |event, message: &str| {
                Fault::warning(event, message, hint)
                    .showing([last, step.index])
                    .caused_by("on")
                    .during(last..=step.index)
            };
            let idle = active
                .filter(|_| step.period.is_none())
                .and_then(|since| context.times.between(since, step.index));
            if let Some(idle) =
                idle.filter(|idle| idle.least > context.panel.thresholds.left_powered)
            {
                let message = format!(
                    "the booster stays on for {} while the panel is idle",
                    show_duration(idle.least)
                );
                outcome.report(warning(last, &message));
                (command, active) = (None, None);
            } else if *step.kind == EventKind::End {
                outcome.report(warning(step.index, "the booster is still on at the end"));
            }
        }
        if let Some(sent) = step.sent.filter(|_| step.needs_idle()) {
            command = Some((step.index, sent.opcode));
        }
        if step.needs_idle() || step.period.is_some() {
            active = Some(step.index);
        }
    })
}
