//! `refresh-unpowered`: a refresh needs the booster.

use inkbench_panel::{Stages, Tracker};

use super::evidence::{lacks_history, lacks_refresh};
use crate::events::is_hard_reset;
use crate::fault::Fault;
use crate::rule::{Check, Knowledge, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "refresh-unpowered",
    summary: "a refresh is started with the booster off",
    trigger: "On an UltraChip part, a refresh (command 12) is sent with no power-on (04) since the last \
        reset or power-off (02). On a Solomon part, command 20 starts a display update while the clock or \
        the booster is off, and the options set by command 22 do not turn them on.",
    allowed: "A refresh (12) while power-on (04) is still in progress. RAM and register writes with the \
        booster off. On a Solomon part, powering on with 22 C0 and 20, and refreshing later with 22 04 and \
        20.",
    needs: "A reset or a power-off before the refresh.",
    symptom: "the first update works, and later ones do not",
    fix: "Turn the booster on before every refresh.",
    lacks: |context| {
        let switches = |opcode| {
            context.commands.iter().any(|command| {
                command.opcode == opcode && Some(&command.event) < context.refreshes.last()
            })
        };
        let shown = !context.controller().is_solomon() && (switches(0x02) || switches(0x04));
        lacks_refresh(context).or(lacks_history(context).filter(|_| !shown))
    },
    start,
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

/// What is off, that this refresh command does not turn on itself.
fn off(tracker: &Tracker, opcode: u8) -> Option<&'static str> {
    let Some(stages) = tracker.stages() else {
        return (opcode == 0x12 && tracker.booster() == Some(false)).then_some("booster");
    };
    let parts = [
        ("booster", tracker.booster(), Stages::BOOSTER_ON),
        ("clock", tracker.clock(), Stages::CLOCK_ON),
    ];
    parts
        .into_iter()
        .find(|(_, on, stage)| *on == Some(false) && !stages.has(*stage))
        .map(|(part, ..)| part)
}

fn start() -> Box<dyn Check> {
    // The last command or reset, and the last that turned the booster off.
    let (mut last, mut turned_off, mut was_on) = (None, None, false);
    each_step(move |context, step, outcome| {
        let is_on = step.before.booster() != Some(false);
        if std::mem::replace(&mut was_on, is_on) && !is_on {
            turned_off = last;
        }
        if let Some(part) = step
            .refresh()
            .and_then(|refresh| off(step.before, refresh.opcode))
        {
            let since = turned_off
                .filter(|_| !is_on)
                .map(|event| format!("it has been off since the step {}; ", context.place(event)));
            let fix = if context.controller().is_solomon() {
                "set bits 80 and 40 of 22, as in 22 C7"
            } else {
                "send 04 first, and wait until BUSY is idle"
            };
            let fault = Fault::error(
                step.index,
                format!("the refresh is started with the {part} off"),
                since.unwrap_or_default() + fix,
            );
            outcome.report(fault.showing(turned_off.filter(|_| !is_on)));
        }
        if step.sent.is_some() || is_hard_reset(step.kind) {
            last = Some(step.index);
        }
    })
}
