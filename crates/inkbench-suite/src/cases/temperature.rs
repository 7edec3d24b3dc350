use inkbench_measure::{Celsius, Limit, Measurement, Origin, Unit};
use inkbench_rig::contact::sensor_port::{self, Register};
use inkbench_rig::contact::solomon;
use inkbench_rig::{Halt, Lm75, Rig, TemperatureWord};

use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, lacks_datasheet};

const MEASURES: &[(&str, Unit)] = &[("temperature", Unit::Celsius), ("error", Unit::Celsius)];

pub const INTERNAL: Test = Test {
    id: "temp/internal",
    summary: "The controller's own sensor agrees with the rig's reference",
    method: "The sensor is read over SPI and decoded as the panel's datasheet specifies. The allowed error \
        is the sensor's tolerance plus the reference sensor's. A code that stands for no temperature fails \
        the test. If the rig has no reference sensor, the reading is recorded and the test is reported as \
        not run.",
    measures: MEASURES,
    lacks: |panel| {
        panel
            .sensor
            .is_none()
            .then_some("this controller has no sensor that a host can read")
    },
    run: internal,
};

pub const LM75: Test = Test {
    id: "temp/lm75",
    summary: "The LM75 on the controller's I²C port agrees with the rig's reference",
    method: "The controller fetches the LM75's reading, and the host reads it over SPI together with the \
        I²C error flag. If the controller cannot be read, inkbench reads the LM75 directly, provided that \
        it is also wired to the adapter. The allowed error is the LM75's tolerance plus the reference \
        sensor's. The test fails if the rig file declares an LM75 that does not answer.",
    measures: MEASURES,
    lacks: lacks_datasheet,
    run: lm75,
};

fn internal(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    session.need_reads()?;
    let panel = session.panel.clone();
    let sensor = panel
        .sensor
        .as_ref()
        .ok_or_else(|| Halt::not_run("it has no sensor"))?;
    let reference = session.rig.ambient()?;
    if let Some(ambient) = reference.filter(|ambient| !sensor.range.contains(ambient)) {
        return Err(Halt::not_run(format!(
            "the sensor has no code for {ambient}"
        )));
    }
    let reply = if panel.controller().is_solomon() {
        solomon::sense_internal(&mut session.rig.wires)?
    } else {
        session.init(outcome)?;
        let reply = sensor_port::sense(&mut session.rig.wires, sensor_port::INTERNAL)?;
        session.power_off(outcome)?;
        reply
    };
    let Some(reading) = sensor.decode(&reply) else {
        let why = format!(
            "the sensor gave {:02X} {:02X}, which is not a valid temperature",
            reply[0], reply[1]
        );
        // Near either end of its range, a good sensor's error can take it past the last code.
        let margin = sensor.accuracy.max.unwrap_or_default() + 2.0 * sensor.step.0;
        let well_inside = |ambient: Celsius| {
            [-margin, margin]
                .iter()
                .all(|off| sensor.range.contains(&Celsius(ambient.0 + off)))
        };
        return Err(match reference {
            _ if panel.controller().datasheet.is_none() => Halt::not_run(why),
            Some(ambient) if !well_inside(ambient) => Halt::not_run(why),
            _ => Halt::fail(why, "try a known-good panel, at room temperature"),
        });
    };
    compare(
        session.rig,
        outcome,
        (reading, sensor.step),
        &sensor.accuracy,
        reference,
    )
}

fn lm75(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let fitted = session.rig.setup().panel_lm75.ok_or_else(|| {
        Halt::not_run(
            "the rig has no LM75 on the panel's TSCL and TSDA ([panel-lm75] in a rig file)",
        )
    })?;
    let mut sensor = fitted.sensor;
    let controller = session.panel.controller();
    if session.reads && controller.is_solomon() {
        sensor.bits = sensor
            .bits
            .min(solomon::temperature_bits(controller).count_ones() as u8);
    }
    let reading = if session.reads {
        through_controller(session, outcome, sensor)?.map(|word| {
            // The controller drops the bits that it has no room for, which is not rounding.
            let dropped = sensor.step().0 - fitted.sensor.step().0;
            Celsius(sensor.decode(TemperatureWord(word)).0 + dropped / 2.0)
        })
    } else if fitted.shared {
        outcome.note("read directly, so the controller's I²C port was not exercised");
        session.rig.wires.reset()?;
        session.rig.wires.read_lm75(sensor)?
    } else {
        if session.panel.controller().readable {
            session.need_reads()?;
        }
        return Err(Halt::not_run(
            "the controller cannot be read, and its LM75 is not also wired to the adapter",
        ));
    };
    let reading = reading.ok_or_else(|| {
        Halt::fail(
            format!(
                "no LM75 answers at address {:#04X} on the panel's I²C port",
                sensor.address
            ),
            "reseat the flat cable; check the sensor's supply, TSCL, TSDA and their pull-ups",
        )
    })?;
    let tolerance = sensor.accuracy.0;
    let origin = if sensor.accuracy == Lm75::USUAL.accuracy {
        Origin::Sheet
    } else {
        Origin::User
    };
    let accuracy =
        Limit::new(Some(-tolerance), Some(tolerance), Unit::Celsius, origin).citing("LM75");
    let reference = session.rig.ambient()?;
    compare(
        session.rig,
        outcome,
        (reading, sensor.step()),
        &accuracy,
        reference,
    )
}

/// The LM75's word; `None` if it did not answer.
fn through_controller(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    sensor: Lm75,
) -> Result<Option<u16>, Halt> {
    let controller = session.panel.controller();
    if controller.is_solomon() {
        // It has no error flag. An idle bus reads all ones, as does −0.06 °C on no LM75.
        let word = solomon::sense(&mut session.rig.wires, solomon::EXTERNAL)?;
        if word != Some(solomon::temperature_bits(controller)) {
            return Ok(word);
        }
        return match session
            .rig
            .ambient()?
            .is_none_or(|ambient| ambient.0.abs() < 5.0)
        {
            true => Err(Halt::inconclusive(
                "the sensor gave all ones, which is an idle bus or just under 0 °C",
                "test it again at room temperature",
            )),
            false => Ok(None),
        };
    }
    session.init(outcome)?;
    let wires = &mut session.rig.wires;
    sensor_port::point_at(wires, sensor, Register::Temperature)?;
    let word = u16::from_be_bytes(sensor_port::sense(wires, sensor_port::EXTERNAL)?);
    let mut absent = sensor_port::transfer_failed(wires)?;
    // All ones would decode to a believable −0.125 °C.
    if word & 0xFFE0 == 0xFFE0 && !absent {
        absent = sensor_port::read(wires, sensor, Register::Overtemperature)? == u16::MAX;
        sensor_port::point_at(wires, sensor, Register::Temperature)?;
    }
    session.power_off(outcome)?;
    Ok((!absent).then_some(word))
}

/// Neither sensor is the truth, so they may differ by both tolerances.
fn compare(
    rig: &Rig,
    outcome: &mut Outcome,
    (reading, step): (Celsius, Celsius),
    accuracy: &Limit,
    ambient: Option<Celsius>,
) -> Result<(), Halt> {
    let hint = "let the panel and the reference reach the same temperature, out of draughts and \
                away from hands, and test again";
    outcome.measure(
        Measurement::new("temperature", reading.0, step.0 / 2.0, Unit::Celsius),
        hint,
    );
    let (Some(ambient), Some(reference)) = (ambient, rig.setup().reference) else {
        return Err(Halt::not_run(format!(
            "it reads {reading}, but the rig has no reference sensor to judge that by"
        )));
    };
    let probe_error = reference.accuracy_at(ambient);
    let allowed = Limit {
        min: accuracy.min.map(|min| min - probe_error.0),
        max: accuracy.max.map(|max| max + probe_error.0),
        ..accuracy.clone()
    };
    let rounding = (step.0 + reference.step().0) / 2.0;
    let error = Measurement::new("error", reading.0 - ambient.0, rounding, Unit::Celsius);
    let note = format!("the reference reads {ambient}, and its ±{probe_error} is in the limit");
    outcome.measure(error.against(&allowed).noting(note), hint);
    Ok(())
}
