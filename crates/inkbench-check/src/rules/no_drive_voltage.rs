//! `no-drive-voltage`: a refresh that runs its time, with nothing to move the film.

use inkbench_measure::Severity;
use inkbench_panel::TableSource;
use inkbench_panel::glass::Undriven;

use crate::Rule;
use crate::context::Moment;
use crate::fault::Fault;
use crate::rule::each_step;
use crate::rules::evidence::lacks_refresh;

pub const RULE: Rule = Rule {
    id: "no-drive-voltage",
    level: "error or warning",
    summary: "a refresh has no voltage to drive the film with",
    trigger: "At a refresh, UltraChip command 01 has turned off the internal source or gate supply, or the \
        source rail for black or white is set below 5 V. With a waveform from OTP, a low rail is only a \
        warning, because that waveform may set its own voltages.",
    allowed: "A low rail for the third colour. Values that are changed before the refresh.",
    needs: "A refresh.",
    symptom: "BUSY behaves, and the panel does not change",
    fix: "Take the supply bits and the voltages from the panel's datasheet.",
    lacks: lacks_refresh,
    explained_by: &["param-count"],
    start: || each_step(|_, step, outcome| outcome.report(fault(step))),
    ..Rule::USUAL
};

fn fault(step: &Moment) -> Option<Fault> {
    let (level, opcode, message, hint) = match step
        .effect
        .and_then(|_| Undriven::of(step.before))?
    {
        Undriven::SuppliesOff => (
            Severity::Error,
            0x01,
            "the refresh runs with an internal supply turned off".to_owned(),
            "set both low bits of the first byte of 01; this assumes that the board does not supply the rails itself",
        ),
        Undriven::WeakRail {
            name,
            opcode,
            volts,
        } => (
            if step.before.waveform_source() == Some(TableSource::Otp) {
                Severity::Warning
            } else {
                Severity::Error
            },
            opcode,
            format!(
                "the refresh runs with {} at {volts:.1} V",
                name.to_uppercase()
            ),
            "take the voltages from the panel's datasheet; this assumes that no film moves properly below 5 V",
        ),
    };
    Some(Fault::new(level, step.index, message, hint).showing(step.latest(opcode)))
}
