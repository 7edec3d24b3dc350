//! `lut-missing`: without its waveform table, a refresh draws nothing.

use inkbench_measure::Severity::{self, Error, Warning};
use inkbench_panel::{TableSource, Tracker};
use inkbench_trace::{Bytes, EventKind};

use super::evidence::lacks_history;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::rule::{Check, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "lut-missing",
    level: "error or warning",
    summary: "a refresh needs a waveform table that is not loaded",
    trigger: "A refresh needs a waveform table that has not been sent, with its data, since the last \
        reset. UltraChip parts need tables if command 00 selects register tables. The UC8157 always needs \
        them, and they must be sent with the booster on. Solomon parts need a table unless one was loaded \
        from OTP. On the SSD1680 and its relatives, the finding is only a warning if a table was loaded \
        earlier and only a pulse on the reset pin could have cleared it.",
    allowed: "Tables from OTP. Tables sent before command 00. Tables kept through power-off and power-on.",
    needs: "A reset before the refresh.",
    symptom: "everything runs, and nothing appears",
    fix: "Send the tables again after every reset.",
    lacks: lacks_history,
    start,
    ..Rule::USUAL
};

/// The tables that a refresh now needs and lacks.
fn missing(tracker: &Tracker) -> Option<Vec<u8>> {
    (tracker.has_been_reset() && tracker.waveform_source()? == TableSource::Missing)
        .then(|| tracker.missing_tables())
}

fn start() -> Box<dyn Check> {
    // A controller that keeps some registers through the reset pin may keep its table too, but not through `12` or a power cycle.
    let mut may_be_kept = false;
    each_step(move |context, step, outcome| {
        may_be_kept |= matches!(
            step.before.table_source(),
            Some(TableSource::Register | TableSource::Otp)
        );
        may_be_kept &= !matches!(step.kind, EventKind::Power(_))
            && step.command().is_none_or(|command| command.opcode != 0x12);
        if let Some(tables) = step.refresh().and_then(|_| missing(step.before)) {
            let doubtful = may_be_kept && !context.controller().reset_pin_keeps.is_empty();
            let level = if doubtful { Warning } else { Error };
            outcome.report(fault(context, step, &tables, level));
        }
    })
}

fn fault(context: &Context, step: &Moment, tables: &[u8], level: Severity) -> Fault {
    let sent = tables.iter().find_map(|table| step.latest(*table));
    let command = sent.and_then(|event| context.command_from(event));
    let hint = match command {
        Some(command) if command.count == 0 => format!(
            "the table command {} has no data",
            context.place(command.event)
        ),
        Some(command) if context.controller().discards.is_some() => format!(
            "the table {} came with the booster off, or before a reset: send it after 04",
            context.place(command.event)
        ),
        Some(command) => format!(
            "a reset has cleared the table that was sent {}: send it again",
            context.place(command.event)
        ),
        None if context.controller().is_solomon() => {
            "send it, or set bit 10 of 22 to load the one in OTP".to_owned()
        }
        None if context.controller().discards.is_some() => {
            "send the supplier's tables after 04".to_owned()
        }
        None => "send the tables, or choose the waveform in OTP with 00".to_owned(),
    };
    let message = format!(
        "the refresh needs a waveform table that is not loaded: {}",
        Bytes(tables)
    );
    Fault::new(level, step.index, message, hint).showing(sent)
}
