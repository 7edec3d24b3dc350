//! `busy-stuck`: BUSY never lets go, or the host waits for a line that is at rest.

use inkbench_measure::show_duration;
use inkbench_panel::memory::Memory;
use inkbench_trace::EventKind;

use super::evidence::{CANNOT_REFRESH, POLLS_OF_A_WAIT, lacks_busy, lacks_times};
use crate::busy::Ending;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Cites, Knowledge, Rule};

pub const RULE: Rule = Rule {
    id: "busy-stuck",
    summary: "BUSY never returns to idle",
    trigger: "BUSY stays active for longer than `busy-stuck` in the panel file's [rules] (30 s by \
        default), and is still active at the next reset, the loss of supply or the end of the trace. In a \
        live test, the rule also reports a driver that polls for that long while BUSY rests at its active \
        level, as BUSY does after power-off on the UC8157 and UC8173, and during sleep on Solomon parts.",
    allowed: "BUSY that rests at its active level, if the driver does not wait for it. A three-colour \
        refresh of 15 s. A trace that ends before the time limit.",
    needs: "Timestamps and BUSY in the trace.",
    symptom: "the program hangs, or logs a busy timeout",
    fix: "Check the supply, the flat cable, the booster's parts and the reset pulse.",
    lacks: |context| lacks_busy(context).or(lacks_times(context)),
    cites: Cites::Busy,
    explained_by: CANNOT_REFRESH,
    start: || Box::new(BusyStuck),
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

struct BusyStuck;

impl Check for BusyStuck {
    fn step(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        if let EventKind::Poll { level, count, over } = *step.kind
            && level == context.controller().busy_level
            && step.before.busy_is_resting()
            && count >= POLLS_OF_A_WAIT
            && over > context.panel.thresholds.busy_stuck
        {
            let state = if step.before.asleep() == Some(true) {
                "the panel sleeps"
            } else {
                "the booster is off"
            };
            let message = format!(
                "the driver waits {} for BUSY, which rests {level} while {state}",
                show_duration(over)
            );
            outcome.report(
                Fault::error(
                    step.index,
                    message,
                    "do not wait for BUSY after power-off or sleep on this controller",
                )
                .caused_by("rest"),
            );
        }
    }

    fn finish(&mut self, context: &Context, _: &Memory, outcome: &mut Outcome) {
        for period in context
            .periods
            .iter()
            .filter(|period| period.ending != Ending::Released)
        {
            let Some(span) = period
                .since(period.active, &context.times)
                .filter(|span| span.least > context.panel.thresholds.busy_stuck)
            else {
                continue;
            };
            let cause = match period.cause.map(|cause| cause.opcode) {
                Some(Some(opcode)) => format!(" after {}", context.panel.command_name(opcode)),
                Some(None) => " after the reset".to_owned(),
                None => String::new(),
            };
            let message = format!("BUSY is still active {}{cause}", show_duration(span.least));
            let event = period.cause.map_or(period.active, |cause| cause.event);
            let fault = Fault::error(
                event,
                message,
                "check the supply, the flat cable, the booster's parts and the reset pulse",
            );
            outcome.report(
                fault
                    .showing([period.active, period.end])
                    .caused_by(cause)
                    .during(period.start()..=period.end),
            );
        }
    }
}
