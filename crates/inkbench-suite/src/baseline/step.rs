//! Keeps a factory waveform on the step that a baseline knows.
//!
//! The controller picks the waveform by its own sensor, so in one room two good panels can be on
//! different steps, and a slow one on a faster step can look good. No sheet says where the steps
//! are. All that is known is that the readings of the learned panels share one.

use inkbench_analysis::baseline::{CHOSEN_BY, TemperatureRange};
use inkbench_measure::{Celsius, Measurement, Unit};
use inkbench_panel::{Controller, SequenceStep};
use inkbench_rig::Halt;
use inkbench_rig::contact::sensor_port::{self, INTERNAL, SELECT};
use inkbench_rig::contact::solomon;

use crate::outcome::{Fit, Outcome};
use crate::session::Session;

const POWER_ON: u8 = 0x04;
/// ED013TC1 §17-17 and ED029TC1 §6 (20): the low nibble of `41` adds whole degrees to the reading.
const OFFSET_BITS: u8 = 0x0F;
pub const LARGEST_OFFSET: i8 = 7;

/// SSD1680 §7: `1A` writes the temperature, in sixteenths of a degree, and bits of `22` say whether
/// an update first measures it anew, and whether it loads the waveform for it.
const WRITE_TEMPERATURE: u8 = 0x1A;
const UPDATE_CONTROL: u8 = 0x22;
const LOAD_TEMPERATURE: u8 = 0x20;
const LOAD_WAVEFORM: u8 = 0x10;

/// What the controller's sensor reads with this offset. `None` if it cannot be read.
pub fn own_temperature(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    offset: i8,
) -> Result<Option<Celsius>, Halt> {
    let panel = session.panel.clone();
    let Some(sensor) = panel.sensor.as_ref().filter(|_| session.reads) else {
        return Ok(None);
    };
    if panel.controller().is_solomon() {
        return Ok(sensor.decode(&solomon::sense_internal(&mut session.rig.wires)?));
    }
    session.init(outcome)?;
    let reply = sensor_port::sense(&mut session.rig.wires, selection(offset))?;
    session.power_off(outcome)?;
    Ok(sensor.decode(&reply))
}

fn selection(offset: i8) -> u8 {
    INTERNAL | offset.cast_unsigned() & OFFSET_BITS
}

/// Where the plan has learned the time `name`, changes a factory refresh's `steps` so that the
/// controller chooses as the learned panels did. If it cannot, the limit says nothing either way.
pub fn hold(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    name: &str,
    steps: &mut Vec<SequenceStep>,
) -> Result<(), Halt> {
    let Some(learned) = outcome.learned_under(name).map(|it| it.sensor) else {
        return Ok(());
    };
    let controller = session.panel.controller();
    let reading = own_temperature(session, outcome, 0)?;
    let (Some(learned), Some(mut reading), false) =
        (learned, reading, uses_lm75(controller, steps))
    else {
        outcome.fit = Fit::Mismatch(
            "the temperature by which the controller chose this waveform is not known".into(),
        );
        return Ok(());
    };
    if let Some(offset) = offset_into(learned, controller, reading)
        && own_temperature(session, outcome, offset)?
            .is_some_and(|it| shares(learned, controller, it))
    {
        outcome.note(format!(
            "the panel's sensor reads {reading}, and was offset by {offset:+} °C so that it chose \
             the same waveform as the baseline's panels"
        ));
        apply_offset(offset, steps);
        reading.0 += f64::from(offset);
    }
    if controller.is_solomon()
        && !shares(learned, controller, reading)
        && let Some(given) = dictate(learned, controller, steps)
    {
        outcome.note(format!(
            "the panel's sensor reads {reading}, and the controller was given {given} so that it \
             chose the same waveform as the baseline's panels"
        ));
        reading = given;
    }
    if !shares(learned, controller, reading) {
        let why = format!(
            "the sensors of the baseline's panels read {learned}, and at {reading} this one may \
             have chosen another step of the waveform"
        );
        outcome.fit = Fit::Mismatch(why);
    }
    let code = session.panel.sensor.as_ref().map_or(0.0, |it| it.step.0);
    let reading = Measurement::new(CHOSEN_BY, reading.0, code / 2.0, Unit::Celsius);
    outcome.measure(reading, "");
    Ok(())
}

/// Whether the sequence hands the choice to the LM75 (for the SSD1680, §7 command `18`).
fn uses_lm75(controller: &Controller, steps: &[SequenceStep]) -> bool {
    let (command, internal) = match controller.is_solomon() {
        true => (0x18, 0x80),
        false => (SELECT, INTERNAL),
    };
    steps.iter().any(
        |step| matches!(step, SequenceStep::Send { opcode, data } if *opcode == command && *data != [internal]),
    )
}

/// Whether a reading is surely on the step of the learned ones. An UltraChip controller chooses by
/// whole degrees, and half a degree may count as either neighbour.
fn shares(learned: TemperatureRange, controller: &Controller, Celsius(reading): Celsius) -> bool {
    match controller.is_solomon() {
        true => (learned.min..=learned.max).contains(&reading),
        false => learned.min.ceil() <= reading.floor() && reading.ceil() <= learned.max.floor(),
    }
}

/// The least offset that brings a reading onto the learned step, if it needs one and can have it.
fn offset_into(learned: TemperatureRange, controller: &Controller, reading: Celsius) -> Option<i8> {
    let has_offset = controller.has_field(SELECT, "TO");
    (-LARGEST_OFFSET..=LARGEST_OFFSET)
        .filter(|offset| shares(learned, controller, Celsius(reading.0 + f64::from(*offset))))
        .min_by_key(|offset| offset.abs())
        .filter(|offset| has_offset && *offset != 0)
}

/// The temperature is sampled at power-on.
pub fn apply_offset(offset: i8, steps: &mut Vec<SequenceStep>) {
    let select = || SequenceStep::Send {
        opcode: SELECT,
        data: vec![selection(offset)],
    };
    let with_offset = |step: SequenceStep| match step {
        SequenceStep::Send { opcode: SELECT, .. } => vec![select()],
        SequenceStep::Send {
            opcode: POWER_ON, ..
        } => vec![select(), step],
        _ => vec![step],
    };
    *steps = steps.drain(..).flat_map(with_offset).collect();
}

/// Has a Solomon part choose by the middle of the learned readings, if these steps make the choice.
fn dictate(
    learned: TemperatureRange,
    controller: &Controller,
    steps: &mut Vec<SequenceStep>,
) -> Option<Celsius> {
    const CHOOSE: u8 = LOAD_TEMPERATURE | LOAD_WAVEFORM;
    let choice = |step: &SequenceStep| match step {
        SequenceStep::Send {
            opcode: UPDATE_CONTROL,
            data,
        } => data.first().copied().filter(|bits| bits & CHOOSE == CHOOSE),
        _ => None,
    };
    steps.iter().find_map(choice)?;
    let kept = (solomon::temperature_bits(controller) as i16) >> 4;
    let sixteenths = (learned.min.midpoint(learned.max) * 16.0).round() as i16 & kept;
    let send = |opcode, data: &[u8]| SequenceStep::Send {
        opcode,
        data: data.to_vec(),
    };
    let dictated = |step: SequenceStep| match choice(&step) {
        Some(bits) => vec![
            send(WRITE_TEMPERATURE, &(sixteenths << 4).to_be_bytes()),
            send(UPDATE_CONTROL, &[bits & !LOAD_TEMPERATURE]),
        ],
        None => vec![step],
    };
    *steps = steps.drain(..).flat_map(dictated).collect();
    Some(Celsius(f64::from(sixteenths) / 16.0))
}
