//! `busy-absent`: a refresh that BUSY does not show did not happen.

use std::time::Duration;

use inkbench_measure::{Level, show_duration};
use inkbench_trace::EventKind;

use super::evidence::{CANNOT_REFRESH, lacks_busy, lacks_refresh};
use crate::context::{Context, Moment};
use crate::events::is_hard_reset;
use crate::fault::Fault;
use crate::rule::{Check, Cites, Knowledge, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "busy-absent",
    summary: "BUSY does not go active after a refresh command",
    trigger: "BUSY is idle at a refresh command, and stays idle for the time given by \
              `busy-absent` in the panel file's [rules] (100 ms by default). In a trace without \
              timestamps, BUSY stays idle until the next command that needs an idle panel.",
    allowed: "A trace that ends before the time limit. Commands other than a refresh.",
    needs: "A refresh, and at least one BUSY event in the trace.",
    symptom: "the program finishes at once, and the panel does not change",
    fix: "Check CS, D/C, the clock, the bus-select pin and the pin numbers.",
    lacks: |context| lacks_busy(context).or(lacks_refresh(context)),
    cites: Cites::Busy,
    explained_by: CANNOT_REFRESH,
    start,
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

/// Drivers for the boards that switch the supply with the reset pin use 2 to 10 ms.
const LONG_RESET: Duration = Duration::from_millis(15);

fn start() -> Box<dyn Check> {
    // The refresh that BUSY has yet to answer.
    let mut waiting = None;
    // The two edges of the last reset pulse.
    let mut pulse = (0, 0);
    each_step(move |context, step, outcome| {
        if let EventKind::Reset(level) = step.kind {
            pulse = (
                if *level == Level::Low {
                    step.index
                } else {
                    pulse.0
                },
                step.index,
            );
        }
        if let Some(refresh) = waiting {
            if let Some(fault) = overdue(context, step, refresh, pulse) {
                outcome.report(fault);
                waiting = None;
            }
            let answers = matches!(*step.kind, EventKind::Busy { level, .. } if level == context.controller().busy_level);
            waiting.take_if(|_| answers || is_hard_reset(step.kind));
        }
        if step.refresh().is_some() && step.before.busy() == Some(false) {
            waiting.get_or_insert(step.index);
        }
    })
}

fn overdue(
    context: &Context,
    step: &Moment,
    refresh: usize,
    (fell, rose): (usize, usize),
) -> Option<Fault> {
    let patience = context.panel.thresholds.busy_absent;
    // Once the times have run out, only the order is left.
    let timed = context
        .times
        .last_stated()
        .is_some_and(|last| last > refresh)
        && context.times.at(refresh).is_some();
    let until = match context.times.between(refresh, step.index) {
        Some(span) if span.least > patience => format!("for over {}", show_duration(patience)),
        None if !timed && step.needs_idle() => "until the next command".to_owned(),
        _ => return None,
    };
    let mut hint = "the panel did not hear the command, or BUSY is not connected: check CS, D/C, \
                    the clock, the bus-select pin and the pin numbers"
        .to_owned();
    if let Some(pulse) = context
        .times
        .ensured(fell, rose)
        .filter(|it| it.least > LONG_RESET)
    {
        hint = format!(
            "the reset pulse lasts {}, and some boards cut the supply during a long one, so try 2 \
             ms; otherwise {hint}",
            show_duration(pulse.least)
        );
    }
    Some(Fault::error(
        refresh,
        format!("BUSY stays idle {until} after the refresh command"),
        hint,
    ))
}
