//! `forced-temperature`: the waveform is chosen for a temperature that the panel is not at.

use inkbench_panel::{Stages, TableSource};
use inkbench_trace::EventKind;

use crate::Rule;
use crate::fault::Fault;
use crate::rule::{Check, Cites, each_step};
use crate::rules::evidence::lacks_refresh;

pub const RULE: Rule = Rule {
    id: "forced-temperature",
    level: "warning",
    summary: "the driver forces a temperature far from the measured one",
    trigger: "A refresh uses the OTP waveform for a temperature that the driver has forced, and the last \
        LM75 reading in the trace differs from that temperature by more than 10 °C.",
    allowed: "Forced values of 90 and above, which select fast or grey waveforms.",
    needs: "An LM75 reading before a refresh.",
    symptom: "a pale picture in the cold, or ghosts in the heat",
    fix: "Send the measured temperature, or let the controller use its own sensor.",
    lacks: lacks_refresh,
    cites: Cites::Nothing,
    unjudged: Some("no LM75 reading comes before a refresh"),
    start,
    ..Rule::USUAL
};

/// Waveforms in OTP each cover about 5 to 10 °C.
const FAR: f64 = 10.0;
const SELECTS_A_MODE: i8 = 90;

fn start() -> Box<dyn Check> {
    // The last reading, and the last time that a Solomon part read its own sensor.
    let (mut reading, mut sensed) = (None, None);
    each_step(move |context, step, outcome| {
        let (tracker, controller) = (step.before, context.controller());
        if let EventKind::Temperature { celsius, .. } = *step.kind {
            reading = Some((step.index, celsius));
        }
        if step.command().is_some_and(|it| it.opcode == 0x20)
            && tracker
                .stages()
                .is_some_and(|it| it.has(Stages::LOAD_TEMPERATURE))
        {
            sensed = Some(step.index);
        }
        let Some((read, measured)) = step.effect.and(reading) else {
            return;
        };
        outcome.judged = true;
        let opcode = match controller.role("WRITE_TEMPERATURE") {
            Some(row) => Some(row.opcode).filter(|it| step.latest(*it) > sensed),
            None => controller
                .role("TSSET")
                .map(|row| row.opcode)
                .filter(|_| tracker.flag(0xE0, "TSFIX") == Some(true)),
        };
        let forced = opcode
            .filter(|_| tracker.waveform_source() == Some(TableSource::Otp))
            .and_then(|it| tracker.parameter(it, 0))
            .map(u8::cast_signed);
        if let Some(forced) =
            forced.filter(|it| *it < SELECTS_A_MODE && (f64::from(*it) - measured.0).abs() > FAR)
        {
            let message =
                format!("the waveform is chosen for {forced} °C, and the LM75 reads {measured}");
            let hint =
                "send the measured temperature; this assumes that the LM75 is near the glass";
            outcome.report(
                Fault::warning(step.index, message, hint)
                    .showing(opcode.and_then(|it| step.latest(it)))
                    .showing([read])
                    .caused_by("forced"),
            );
        }
    })
}
