//! `asleep-command`: a sleeping panel hears nothing.

use inkbench_panel::Reception;
use inkbench_trace::EventKind;

use crate::fault::Fault;
use crate::follower::misses_resets;
use crate::rule::{Check, Knowledge, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "asleep-command",
    summary: "a command is sent to a panel that sleeps or has no supply",
    trigger: "A command is sent while the supply is off, or after a sleep command with no reset pulse or \
        power cycle since. Neither a soft reset nor a power-on command wakes a panel. No other rule judges \
        such commands.",
    allowed: "Status polls, no-operation commands, and a repeated sleep command. Any command after 10 00 \
        (normal mode), or after a power-off without sleep.",
    needs: "The bytes sent. A capture must also include the reset pin.",
    symptom: "only the first update works",
    fix: "Pulse the reset pin, and set the panel up again.",
    lacks: |context| misses_resets(context.trace).then_some("the reset pin was not recorded"),
    start,
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

fn start() -> Box<dyn Check> {
    // The last event that the panel took notice of: its sleep command, or the loss of its supply.
    let mut last_heard = None;
    each_step(move |context, step, outcome| {
        let Some(command) = step
            .sent
            .filter(|command| command.reception == Reception::Deaf)
        else {
            if step.sent.is_some() || *step.kind == EventKind::Power(false) {
                last_heard = Some(step.index);
            }
            return;
        };
        let (state, hint) = if step.before.supplied() == Some(false) {
            (
                "the supply is off",
                "switch it on, pulse the reset pin, and set the panel up again",
            )
        } else if step.needs_idle() && !context.controller().is_sleep_opcode(command.opcode) {
            (
                "the panel sleeps",
                "only the reset pin wakes it: pulse that, and set the panel up again",
            )
        } else {
            return;
        };
        let message = format!(
            "{} is sent while {state}",
            context.panel.command_name(command.opcode)
        );
        outcome.report(
            Fault::error(step.index, message, hint)
                .showing(last_heard)
                .caused_by(state),
        );
    })
}
