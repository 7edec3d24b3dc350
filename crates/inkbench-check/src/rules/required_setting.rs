//! `required-setting`: a setting that this panel depends on is missing or wrong.

use inkbench_measure::Severity::{self, Error, Warning};
use inkbench_panel::{InitSetting, SequenceStep, Stages};
use inkbench_trace::Bytes;

use super::evidence::lacks_refresh;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Rule, each_step};

pub const RULE: Rule = Rule {
    id: "required-setting",
    level: "error or warning",
    summary: "a setting that the panel depends on is missing or wrong",
    trigger: "The settings are checked at each refresh. A resolution other than the panel's is an error, \
        and so are too few gate lines on a Solomon part. These are warnings: too many gate lines; a \
        resolution left unset where OTP may set it; on the UC8157, a frame rate, data interval or source \
        level that differs from the panel's own set-up; and on Solomon parts, reading the temperature \
        without first selecting the internal sensor (18 80).",
    allowed: "A size set by command 00 that command 61 overrides. Any booster, VCOM and line timing \
        values. Values that are changed after the refresh.",
    needs: "A refresh. To tell that a setting is missing, the trace must also include a reset.",
    symptom: "a cropped or scrambled picture, or poor contrast",
    fix: "Send the values of the panel's sheet; `inkbench explain PANEL` has its set-up.",
    lacks: lacks_refresh,
    explained_by: &["param-count"],
    start: || each_step(check),
    ..Rule::USUAL
};

const RESOLUTION: u8 = 0x61;
const GATES: u8 = 0x01;

/// A level, the opcode whose value is wrong, what is wrong, and what to send.
type Complaint = (Severity, u8, String, String);

fn check(context: &Context, step: &Moment, outcome: &mut Outcome) {
    if step.refresh().is_none() {
        return;
    }
    let settings = context
        .controller()
        .as_in_init
        .iter()
        .map(|it| as_in_init(context, step, it));
    let complaints = [
        resolution(context, step),
        gates(context, step),
        sensor(step),
    ]
    .into_iter()
    .chain(settings)
    .flatten();
    for (level, opcode, message, hint) in complaints {
        let set = step.before.register(opcode).and(step.latest(opcode));
        let fault = Fault::new(level, set.unwrap_or(step.index), message, hint);
        outcome.report(fault.during(context.picture_of(step.index)));
    }
}

fn resolution(context: &Context, step: &Moment) -> Option<Complaint> {
    let (panel, tracker, controller) = (&context.panel, step.before, context.controller());
    let row = controller.role("TRES")?;
    let hint = format!("send 61 {}", Bytes(&panel.size_parameters(RESOLUTION)?));
    let unset = if controller.otp_sets_size {
        Warning
    } else {
        Error
    };
    let unless = if controller.otp_sets_size {
        ", unless OTP sets it"
    } else {
        ""
    };
    let (level, opcode, [width, height], unless) = match tracker.register(RESOLUTION) {
        Some(_) => {
            let size = tracker
                .fields(RESOLUTION, ["HRES", "VRES"])?
                .map(|side| side + i32::from(controller.sizes_count_from_zero));
            (
                if row.listed { Error } else { Warning },
                RESOLUTION,
                size,
                "",
            )
        }
        // Where each refresh names its window, the resolution may not matter.
        None if !tracker.has_been_reset() || controller.role("DTMW").is_some() => return None,
        None if controller.sizes.is_empty() => {
            return Some((
                unset,
                RESOLUTION,
                format!("the resolution is never set{unless}"),
                hint,
            ));
        }
        None => {
            let (width, height) = *controller.sizes.get(tracker.field(0x00, "RES")? as usize)?;
            (unset, 0x00, [width, height].map(i32::from), unless)
        }
    };
    let widths = i32::from(panel.width)..=i32::from(panel.width.next_multiple_of(8));
    let message = format!(
        "the resolution is {width}x{height}{unless}, and the panel has {}x{}",
        panel.width, panel.height
    );
    (!widths.contains(&width) || height != i32::from(panel.height))
        .then_some((level, opcode, message, hint))
}

/// A parameter that must be what the panel's own set-up sends.
fn as_in_init(
    context: &Context,
    step: &Moment,
    &InitSetting {
        opcode,
        index,
        required,
    }: &InitSetting,
) -> Option<Complaint> {
    let wanted = context
        .panel
        .sequences
        .init
        .iter()
        .find_map(|step| match step {
            SequenceStep::Send { opcode: sent, data } if *sent == opcode => Some(data),
            _ => None,
        })?;
    let (name, value) = (context.panel.command_name(opcode), wanted.get(index)?);
    let message = match step.before.register(opcode) {
        None if required && step.before.has_been_reset() => {
            format!("{name} is never sent")
        }
        None => return None,
        Some(_) => {
            let seen = step
                .before
                .setting(opcode)?
                .get(index)
                .filter(|seen| *seen != value)?;
            format!("{name} sets {seen:02X}, and the sheet asks for {value:02X}")
        }
    };
    Some((
        Warning,
        opcode,
        message,
        format!("send {opcode:02X} {}", Bytes(wanted)),
    ))
}

fn gates(context: &Context, step: &Moment) -> Option<Complaint> {
    let panel = &context.panel;
    let gates = step
        .before
        .gates()
        .filter(|_| context.controller().is_solomon())?;
    let message = match step.before.register(GATES) {
        _ if gates == panel.height => return None,
        Some(_) => format!("01 sets {gates} gates, and the panel has {}", panel.height),
        None => format!(
            "01 is never sent, which leaves {gates} gates, and the panel has {}",
            panel.height
        ),
    };
    let scan = step.before.parameter(GATES, 2).unwrap_or(0);
    let hint = format!(
        "send 01 {} {scan:02X}",
        Bytes(&panel.size_parameters(GATES)?)
    );
    Some((
        if gates < panel.height { Error } else { Warning },
        GATES,
        message,
        hint,
    ))
}

fn sensor(step: &Moment) -> Option<Complaint> {
    let reads_it = step.before.stages()?.has(Stages::LOAD_TEMPERATURE)
        && step.before.controller().lists("SENSOR");
    let message =
        "the refresh reads an external temperature sensor, which few boards have".to_owned();
    (reads_it && step.before.setting(0x18)? != [0x80]).then(|| {
        (
            Warning,
            0x18,
            message,
            "send 18 80 to select the internal sensor".to_owned(),
        )
    })
}
