//! What the doctor does to each part of a rig.

use std::sync::Arc;

use inkbench_measure::{Amperes, Frequency, Stop, StopCause, Unit};
use inkbench_panel::Candidates;
use inkbench_rig::contact::{fall_asleep, fitting_panels, identify, panels_on};
use inkbench_rig::{Halt, Loop, RigError, SpiClock};
use inkbench_suite::metering::{Gauge, at_rest};
use inkbench_suite::{Outcome, Session, lacks_reads};

use super::Request;

const LOOPBACK_MHZ: [f64; 4] = [1.0, 3.75, 10.0, 30.0];
const LOOPBACK_BYTES: usize = 1024;

pub fn supply(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let identity = session.rig.wires.supply_identity()?;
    outcome.note(identity.ok_or(RigError::Lacks("bench supply"))?);
    session.rig.wires.power_up()?;
    if let Some(output) = session.rig.wires.supply_output()? {
        outcome.note(format!("it gives the panel {:.2} V", output.volts.0));
    }
    Ok(())
}

/// Only asks: nothing moves.
pub fn chamber(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let chamber = session
        .rig
        .bench
        .chamber()?
        .ok_or(RigError::Lacks("chamber"))?;
    outcome.note(chamber.identity());
    let climate = chamber.climate().map_err(RigError::from)?;
    let told = [
        (climate.air).map(|air| format!("air {air}")),
        (climate.humidity).map(|humidity| format!("{:.0} %RH", humidity.0)),
        (climate.set_point).map(|set_point| format!("set to {set_point}")),
        (chamber.limits().map_err(RigError::from)?)
            .map(|(low, high)| format!("limits {low} to {high}")),
    ];
    let told: Vec<_> = told.into_iter().flatten().collect();
    if !told.is_empty() {
        outcome.note(told.join(", "));
    }
    if let Some(obstacle) = chamber.obstacle().map_err(RigError::from)? {
        outcome.warn(format!(
            "no sweep can start until this is cleared at the chamber: {obstacle}"
        ));
    }
    Ok(())
}

pub fn meter(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let meter = session.rig.bench.meter()?.ok_or(RigError::Lacks("meter"))?;
    outcome.note(meter.identity());
    Ok(())
}

#[derive(Clone, Copy)]
pub enum Socket {
    Empty,
    GoodPanel,
    AnyPanel,
}

/// The most that it can be, to a tenth of a microampere.
pub fn carrier_current(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    socket: Socket,
) -> Result<Amperes, Halt> {
    let how = match socket {
        Socket::Empty => {
            "with no panel answering; make sure that the socket is empty, and does not hold a dead panel"
        }
        Socket::GoodPanel => {
            session.rig.wires.reset()?;
            if let Some(sleep) = session.panel.sleep_command() {
                fall_asleep(&mut session.rig.wires, sleep)?;
            }
            "with the known-good panel at rest"
        }
        // Its leak would be taken for the carrier's, and hide every other panel's.
        Socket::AnyPanel => {
            return Err(Halt::not_run(
                "to measure the carrier's own current, run `inkbench doctor` with the socket empty, or with --known-good",
            ));
        }
    };
    let load = at_rest(session.rig, Gauge::Meter)?;
    session.rig.wires.reset()?;
    let reading = load.measurement("current", Unit::Microamps);
    outcome.note(format!("the carrier draws {reading}, {how}"));
    Ok(Amperes((reading.bounds().1 * 10.0).ceil() / 1e7))
}

pub fn wiring(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    session.rig.wires.check_outputs()?;
    outcome.note("SCK, SDA, CS, D/C and RST read back as they are driven");
    Ok(())
}

pub fn loopback(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let bytes: Vec<u8> = (0..LOOPBACK_BYTES).map(|i| (i * 37 + 21) as u8).collect();
    for mhz in LOOPBACK_MHZ {
        let clock = SpiClock::at_most(Frequency::from_mhz(mhz));
        if session.rig.wires.echo(&bytes, clock, Loop::InsideTheChip)? != bytes {
            return Err(Halt::Stop(Stop {
                cause: StopCause::RigFault,
                message: format!("the adapter does not read back its own bytes at {clock}"),
                hint: Some(
                    "try another USB cable and port; if it persists, replace the adapter"
                        .to_owned(),
                ),
            }));
        }
    }
    outcome.note(format!(
        "{LOOPBACK_BYTES} bytes come back inside the chip, at 1 to 30 MHz"
    ));
    if session
        .rig
        .wires
        .echo(&bytes, SpiClock::SLOW, Loop::ThroughTheWiring)?
        == bytes
    {
        outcome.note("SDA in (AD2) reads back SDA out (AD1)");
    } else {
        outcome.warn("SDA in (AD2) does not read back SDA out (AD1), so nothing can be read: join both to the panel's SDA, each through 330 Ω");
    }
    Ok(())
}

pub fn sensors(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let reference = session.rig.setup().reference;
    let (reference, reading) = reference.zip(session.rig.read_probe()?).ok_or_else(|| {
        Halt::not_run(
            "no reference sensor is declared, so temperatures are recorded and not judged",
        )
    })?;
    outcome.note(format!(
        "the reference {} at {:#04X} reads {:.2} ± {:.2} °C",
        reference.name(),
        reference.address(),
        reading.celsius.0,
        reading.error.0
    ));
    Ok(())
}

pub fn which_panel(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    request: Request,
) -> Result<Candidates, Halt> {
    session
        .rig
        .wires
        .mark(inkbench_trace::EventKind::Probe(true));
    let found = identify(&mut session.rig.wires);
    session
        .rig
        .wires
        .mark(inkbench_trace::EventKind::Probe(false));
    let candidates = found?.candidates;
    outcome.note(format!(
        "the controller answers as {candidates}: {}",
        fitting_panels(candidates)
    ));

    let likeliest = panels_on(candidates).next();
    if let Some(panel) = likeliest.filter(|_| !request.named) {
        session.panel = Arc::new(panel.clone());
        session.rig.wires.expect_panel(session.panel.clone())?;
    }
    Ok(candidates)
}

pub fn read_back(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    if let Some(why) = lacks_reads(&session.panel) {
        return Err(Halt::not_run(why));
    }
    session.need_reads()?;
    outcome.note("the controller's replies reach the adapter");
    Ok(())
}
