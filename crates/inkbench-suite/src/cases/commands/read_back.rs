use inkbench_measure::{Limit, Measurement, Origin, Unit};
use inkbench_rig::contact::sensor_port;
use inkbench_rig::contact::solomon::{self, NEW_PLANE, OLD_PLANE};
use inkbench_rig::{Booster, Halt, Op, Wires};
use inkbench_trace::Bytes;

use super::{SUSPECT, expect_echo};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, lacks_reads};

const OFFSET_SPAN: (&str, Unit) = ("offset-span", Unit::Celsius);

/// ED029TC1 §6 (20): the low nibble of `41` is a signed offset in degrees.
const PLUS_7: u8 = 0x07;
const MINUS_8: u8 = 0x08;
const REVISION: u8 = 0x70;

pub const TEST: Test = Test {
    id: "commands/read-back",
    summary: "What is written can be read back",
    method: "On a Solomon controller, the temperature register and both RAM planes must return what was \
        written, and a soft reset must restore the temperature register. On an UltraChip controller, \
        changing the sensor's offset from one end of its range to the other must move the reading by 15 \
        °C, and the waveform's revision is recorded. If the value read back does not change at all, the \
        test is reported as not run, because the controller may lack the feature.",
    measures: &[OFFSET_SPAN],
    lacks: |panel| {
        let controller = panel.controller();
        let has_one = controller.is_solomon()
            || panel.sensor.is_some() && controller.has_field(sensor_port::SELECT, "TO");
        lacks_reads(panel)
            .or((!has_one).then_some("this sheet has no setting that can be read back"))
    },
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    session.need_reads()?;
    match session.panel.controller().is_solomon() {
        // Some of the RAM that is tried lies beside the glass, which breaks a rule on purpose.
        true => session.rig.wires.stress(Booster::Off, registers_and_ram),
        false => ultrachip(session, outcome),
    }
}

fn registers_and_ram(wires: &mut Wires) -> Result<(), Halt> {
    wires.reset()?;
    let written = (0x55A0 & solomon::temperature_bits(wires.panel().controller())).to_be_bytes();
    wires.command(0x1A, &written)?;
    expect_echo(
        "the temperature register",
        &written,
        &solomon::temperature(wires)?.to_be_bytes(),
    )?;
    wires.command(0x12, &[])?;
    wires.await_idle()?;
    wires.queue(Op::Wait(solomon::AFTER_SOFT_RESET))?;
    if solomon::temperature(wires)?.to_be_bytes() == written {
        return Err(Halt::fail(
            "a soft reset leaves the temperature register as it was",
            SUSPECT,
        ));
    }

    let places = [(0, 0), (1, 0), (7, 100), (15, 199)];
    let planes = [
        (NEW_PLANE, [0x81, 0xD5, 0xAA, 0xFE]),
        (OLD_PLANE, [0xFE, 0xAA, 0xD5, 0x81]),
    ];
    solomon::disarm(wires)?;
    for (plane, bytes) in &planes {
        solomon::poke(wires, *plane, &places, bytes)?;
    }
    for (plane, bytes) in &planes {
        expect_echo(
            &format!("RAM {plane:02X}"),
            bytes,
            &solomon::peek(wires, *plane, &places)?,
        )?;
    }
    Ok(())
}

fn ultrachip(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let panel = session.panel.clone();
    let sensor = panel
        .sensor
        .as_ref()
        .ok_or_else(|| Halt::not_run("the panel file has no sensor"))?;
    session.init(outcome)?;
    let length = panel
        .controller()
        .command(REVISION)
        .map_or(1, |command| command.reads);
    let revision = session.rig.wires.read(REVISION, length)?;
    outcome.note(format!("the waveform's revision is {}", Bytes(&revision)));
    let warm = sensor.decode(&sensor_port::sense(&mut session.rig.wires, PLUS_7)?);
    let cold = sensor.decode(&sensor_port::sense(&mut session.rig.wires, MINUS_8)?);
    session.power_off(outcome)?;

    let Some((warm, cold)) = warm.zip(cold) else {
        return Err(Halt::not_run(
            "the offset takes the reading out of the sensor's range",
        ));
    };
    if warm >= *sensor.range.end() || cold <= *sensor.range.start() {
        return Err(Halt::not_run(
            "the offset takes the reading to the end of the sensor's range",
        ));
    }
    // Each reading is rounded, and may flicker by one more step.
    let slack = 3.0 * sensor.step.0;
    if (warm.0 - cold.0).abs() <= slack {
        return Err(Halt::missing_feature(
            "the sensor's offset does not show in its reading on this part",
        ));
    }
    let limit = Limit::new(
        Some(15.0 - slack),
        Some(15.0 + slack),
        OFFSET_SPAN.1,
        Origin::Derived,
    )
    .citing("the difference between offsets of +7 and −8 °C, within three steps of the sensor");
    let span = Measurement::new(OFFSET_SPAN.0, warm.0 - cold.0, 0.0, OFFSET_SPAN.1);
    outcome.measure(span.against(&limit), SUSPECT);
    Ok(())
}
