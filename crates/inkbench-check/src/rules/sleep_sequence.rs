//! `sleep-sequence`: a panel that was meant to sleep does not, or not safely.

use std::time::Duration;

use inkbench_measure::{Level, show_duration};
use inkbench_panel::SentCommand;
use inkbench_trace::{Bytes, EventKind};

use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::rule::{Check, Knowledge, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "sleep-sequence",
    level: "error or warning",
    summary: "a sleep command is malformed or out of order",
    trigger: "It is an error if an UltraChip sleep command lacks its check code A5 or comes while the \
        booster is on, or if the Solomon sleep command (10) has no parameter. It is a warning if 10 00, \
        which selects normal mode, is the last command before a reset or the end of the trace; if the \
        undefined mode 10 02 is sent; or if the reset pin is left low after sleep, or is held low for more \
        than a second.",
    allowed: "10 00 (normal mode) during set-up. 10 01 (deep sleep) with the booster on. 07 A5 (deep \
        sleep) straight after 02 (power-off).",
    needs: "The bytes sent. The warnings also need the trace's `end` line.",
    symptom: "hundreds of µA while asleep, or a dip in the supply that resets the host",
    fix: "On an UltraChip part, send 02, wait, and then 07 A5. On a Solomon part, send 10 01.",
    start,
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

const ULTRACHIP: &str = "send 02, wait, and then 07 A5";
const STAY_HIGH: &str = "leave the reset pin high while the panel sleeps";
/// Well above the 200 ms of the longest published pulse.
const LONGEST_PULSE: Duration = Duration::from_secs(1);
const SOLOMON: &str = "send 10 01";

fn start() -> Box<dyn Check> {
    // A `10 00` that no command has followed, and a reset that began while asleep.
    let (mut stays_awake, mut woken) = (None, None);
    each_step(move |context, step, outcome| {
        if let Some(event) = stays_awake
            .filter(|_| matches!(step.kind, EventKind::End | EventKind::Reset(Level::Low)))
        {
            outcome.report(Fault::warning(
                event,
                "10 00 selects normal mode, so the panel stays awake",
                SOLOMON,
            ));
            stays_awake = None;
        }
        match step.kind {
            EventKind::Reset(Level::Low) if step.before.asleep() == Some(true) => {
                woken = Some(step.index)
            }
            EventKind::Reset(Level::High) | EventKind::Power(false) => {
                outcome.report(woken.take().and_then(|event| {
                    let held = context
                        .times
                        .ensured(event, step.index)
                        .filter(|it| it.least > LONGEST_PULSE)?;
                    let message = format!(
                        "the reset pin is held low for {}, which ends the sleep",
                        show_duration(held.least)
                    );
                    Some(Fault::warning(event, message, STAY_HIGH).caused_by("held"))
                }))
            }
            EventKind::End => outcome.report(woken.map(|event| {
                Fault::warning(
                    event,
                    "the reset pin is left low, which ends the sleep",
                    STAY_HIGH,
                )
            })),
            _ => {}
        }
        if step.needs_idle() {
            let sleep = step
                .command()
                .filter(|command| context.controller().is_sleep_opcode(command.opcode));
            stays_awake = sleep
                .filter(|command| {
                    context.controller().is_solomon() && command.data.first() == Some(&0)
                })
                .map(|_| step.index);
            outcome.report(sleep.and_then(|command| fault(context, step, command)));
        }
    })
}

fn fault(context: &Context, step: &Moment, command: &SentCommand) -> Option<Fault> {
    let (controller, name) = (
        context.controller(),
        context.panel.command_name(command.opcode),
    );
    let hint = if controller.is_solomon() {
        SOLOMON
    } else {
        ULTRACHIP
    };
    let message = match command.data.first() {
        None if command.cut => return None,
        None => format!("{name} has no parameter, so the panel stays awake"),
        Some(0x02) if controller.has_field(command.opcode, "MODE") => {
            return Some(Fault::warning(
                step.index,
                "10 02 is not a defined mode",
                hint,
            ));
        }
        Some(_) if controller.is_solomon() => return None,
        Some(0xA5) if step.before.booster() == Some(true) => {
            format!("{name} comes while the booster is on")
        }
        Some(0xA5) => return None,
        Some(code) => format!(
            "{name} is followed by {}, but the panel sleeps only if A5 follows",
            Bytes(&[*code])
        ),
    };
    Some(Fault::error(step.index, message, hint))
}
