//! Goes through a rig from the adapter outwards, and stops where the rest cannot be tried.

use std::sync::Arc;

use inkbench_measure::{Frequency, Stop, StopCause, TestResult, Verdict};
use inkbench_panel::{Family, Panel};
use inkbench_rig::{Ceiling, Rig, RigError, SpiClock};

use crate::attempt::Attempt;
use crate::cases::{contact, margin};
use crate::halt::Halt;
use crate::identify::identify;
use crate::outcome::Outcome;
use crate::session::Session;

const LOOPBACK_MHZ: [f64; 4] = [1.0, 3.75, 10.0, 30.0];
const LOOPBACK_BYTES: usize = 1024;

/// What the doctor found.
#[derive(Debug, Default)]
pub struct Checkup {
    /// Each with its notes, or with why it did not pass and the fix.
    pub steps: Vec<TestResult>,
    /// The rig failed, nothing answered, or a signal came.
    pub stop: Option<Stop>,
    /// The panels that fit what answered.
    pub panels: Vec<String>,
    /// The fastest steps that worked, where a faster one did not.
    pub ceiling: Ceiling,
}

/// With `named`, the rig's panel is the user's word for what is in the socket; otherwise it is
/// found. With `known_good`, that panel also measures the rig's ceiling.
pub fn examine(rig: &mut Rig, named: bool, known_good: bool) -> Checkup {
    let mut checkup = Checkup::default();
    let mut session = Session::new(rig);
    let _ = checkup.go_through(&mut session, named, known_good);
    checkup
}

impl Checkup {
    /// `None` as soon as going on would show nothing more.
    fn go_through(
        &mut self,
        session: &mut Session<'_>,
        named: bool,
        known_good: bool,
    ) -> Option<()> {
        // None of these needs a panel. Opening the meter bypasses its shunt, ahead of any power.
        let setup = session.rig.setup().clone();
        if setup.meter.is_some() {
            self.step(session, "meter", meter)?;
        }
        if setup.supply.is_some() {
            self.step(session, "supply", supply)?;
        }
        if setup.chamber.is_some() {
            self.step(session, "chamber", chamber)?;
        }
        // First on the wires, because the loopback puts bytes on the wires, which only a sound CS keeps from the panel.
        self.step(session, "wiring", wiring)?;
        self.step(session, "loopback", loopback)?;
        self.step(session, "sensors", sensors)?;
        let mut family = session.panel.family;
        self.step(session, "panel", |session, outcome| {
            family = which_panel(session, outcome, named)?;
            Ok(())
        })?;
        self.panels = Panel::of_family(family)
            .map(|panel| panel.id.clone())
            .collect();
        self.step(session, contact::TEST.id, contact::TEST.run)?;
        self.step(session, "read-back", read_back)?;
        if known_good {
            self.ceiling.write = self.fastest_step(session, &margin::WRITE);
            if session.reads && self.stop.is_none() {
                self.ceiling.read = self.fastest_step(session, &margin::READ);
            }
        }
        Some(())
    }

    fn step(
        &mut self,
        session: &mut Session<'_>,
        name: &str,
        body: impl FnOnce(&mut Session<'_>, &mut Outcome) -> Result<(), Halt>,
    ) -> Option<()> {
        let Attempt {
            mut result, stop, ..
        } = Attempt::of(session, Outcome::new(name, Default::default()), body);
        // Here it is the rig that is on trial.
        if stop
            .as_ref()
            .is_some_and(|stop| !matches!(stop.cause, StopCause::Signal(_)))
        {
            result.verdict = Verdict::Fail;
        }
        let goes_on = stop.is_none() && result.verdict != Verdict::Fail;
        self.steps.push(result);
        self.stop = stop;
        goes_on.then_some(())
    }

    /// The panel is good, so a step that fails is the wiring's.
    fn fastest_step(&mut self, session: &mut Session<'_>, test: &crate::Test) -> Option<SpiClock> {
        let mut fastest = None;
        self.step(session, test.id, |session, outcome| {
            (test.run)(session, outcome)?;
            if let Some(clock) = outcome.result.measurements.pop() {
                fastest = (clock.uncertainty > 0.0).then(|| SpiClock::at_most(Frequency::from_mhz(clock.value)));
                outcome.note(clock.note.clone().unwrap_or_default());
                if clock.min.is_some_and(|sheet| clock.value < sheet) {
                    outcome.warn("this wiring does not reach the sheet's clock: shorten the leads, and run a ground beside SCK");
                }
            }
            Ok(())
        });
        fastest
    }
}

fn supply(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let identity = session.rig.supply_identity()?;
    outcome.note(identity.ok_or(RigError::Lacks("bench supply"))?);
    session.rig.power_up()?;
    if let Some(output) = session.rig.supply_output()? {
        outcome.note(format!("it gives the panel {:.2} V", output.volts.0));
    }
    Ok(())
}

/// Only asks: nothing moves.
fn chamber(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let chamber = session.rig.chamber()?.ok_or(RigError::Lacks("chamber"))?;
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

fn meter(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let meter = session.rig.meter()?.ok_or(RigError::Lacks("meter"))?;
    outcome.note(meter.identity());
    Ok(())
}

fn wiring(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    session.rig.check_outputs()?;
    outcome.note("SCK, SDA, CS, D/C and RST read back as they are driven");
    Ok(())
}

fn loopback(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let bytes: Vec<u8> = (0..LOOPBACK_BYTES).map(|i| (i * 37 + 21) as u8).collect();
    for mhz in LOOPBACK_MHZ {
        let clock = SpiClock::at_most(Frequency::from_mhz(mhz));
        if session.rig.echo(&bytes, clock, true)? != bytes {
            return Err(Halt::Stop(Stop {
                cause: StopCause::RigFault,
                message: format!("the adapter does not hear its own bytes at {clock}"),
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
    if session.rig.echo(&bytes, SpiClock::SLOW, false)? == bytes {
        outcome.note("SDA in (AD2) hears SDA out (AD1)");
    } else {
        outcome.warn("SDA in (AD2) does not hear SDA out (AD1), so nothing can be read: join both to the panel's SDA, each through 330 Ω");
    }
    Ok(())
}

fn sensors(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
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

fn which_panel(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    named: bool,
) -> Result<Family, Halt> {
    session.rig.mark(inkbench_trace::EventKind::Probe(true));
    let found = identify(session.rig);
    session.rig.mark(inkbench_trace::EventKind::Probe(false));
    let family = found?.family;
    outcome.note(format!(
        "the controller answers as {family}: {}",
        contact::fitting_panels(family)
    ));
    if let Some(panel) = Panel::of_family(family).next().filter(|_| !named) {
        session.panel = Arc::new(panel.clone());
        session.rig.expect_panel(session.panel.clone())?;
    }
    Ok(family)
}

fn read_back(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    if let Some(why) = crate::catalogue::lacks_reads(&session.panel) {
        return Err(Halt::not_run(why));
    }
    session.need_reads()?;
    outcome.note("the controller's replies reach the adapter");
    Ok(())
}
