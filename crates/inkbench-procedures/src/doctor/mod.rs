//! Goes through a rig from the adapter outwards, and stops where the rest cannot be tried.

mod assumptions;
mod camera;
mod report;
mod steps;

use inkbench_cable::UsbError;
use inkbench_input::InputError;
use inkbench_measure::{
    Amperes, Frequency, Header, RigFacts, Run, Stop, StopCause, TestResult, Verdict,
};
use inkbench_panel::Candidates;
use inkbench_rig::contact::panels_on;
use inkbench_rig::{Ceiling, Halt, Rig, RigError, SpiClock};
use inkbench_station::Unready;
use inkbench_suite::cases::{contact, margin};
use inkbench_suite::{Attempt, Outcome, Session, Test};
use serde::{Deserialize, Serialize};

use self::steps::*;
use crate::{Observer, Site};

pub use assumptions::Answer;
pub use report::BugReport;

/// What the user says of the panel in the socket.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Request {
    /// It is the rig's panel. Otherwise the doctor finds out what it is.
    pub named: bool,
    /// It is good, and so can measure the rig's ceiling.
    pub known_good: bool,
    /// Also measure what inkbench assumes of hardware.
    pub assumptions: bool,
}

/// What the doctor found.
#[derive(Debug, Default)]
pub struct Checkup {
    /// Each with its notes, or with why it did not pass and the fix.
    pub steps: Vec<TestResult>,
    /// The panels that fit what answered.
    pub panels: Vec<String>,
    /// The fastest steps that worked, where a faster one did not.
    pub ceiling: Ceiling,
    /// The controller's replies reached the adapter.
    pub reads: bool,
    /// The most that the carrier draws, if it was measured.
    pub carrier_current: Option<Amperes>,
    /// How the panel lies under the camera, as a rig file says it.
    pub orientation: Option<String>,
    pub answers: Vec<Answer>,
    /// The rig failed, nothing answered, or a signal came.
    pub stop: Option<Stop>,
}

/// The run has the steps' results too. A rig that cannot be opened gives one step.
pub fn examine(
    site: &Site,
    request: Request,
    console: &mut dyn Observer,
) -> Result<(Checkup, Run), InputError> {
    let mut checkup = Checkup::default();
    let visited = site.visit("doctor", console, |rig, log| {
        checkup = Checkup::of(rig, request);
        (checkup.steps.iter()).try_for_each(|step| log.result(step.clone()))?;
        checkup.stop.clone().map_or(Ok(()), Err)
    });
    let run = match visited {
        Ok(run) => run,
        Err(Unready::Input(error)) => return Err(error),
        Err(Unready::Rig(error)) => {
            checkup.steps.push(not_opened(&error));
            checkup.stop = Some(error.into());
            let rig = RigFacts {
                simulated: site.rig.is_simulated(),
                ..RigFacts::default()
            };
            Run {
                stop: checkup.stop.clone(),
                ..Run::new(Header::new(site.panel.facts(), rig, "doctor"))
            }
        }
    };
    // Here it is the rig that is on trial, so the step that it stopped in has failed.
    let is_at_fault = |stop: &Stop| !matches!(stop.cause, StopCause::Signal(_));
    if let Some(last) = checkup.steps.last_mut()
        && checkup.stop.as_ref().is_some_and(is_at_fault)
    {
        last.verdict = Verdict::Fail;
    }
    Ok((checkup, run))
}

impl Checkup {
    /// The caller makes the bench safe.
    pub fn of(rig: &mut Rig, request: Request) -> Self {
        let mut checkup = Self {
            steps: opening_steps(rig).into(),
            ..Self::default()
        };
        let _ = checkup.go_through(&mut Session::new(rig), request);
        checkup
    }

    /// `None` as soon as going on would show nothing more.
    fn go_through(&mut self, session: &mut Session<'_>, request: Request) -> Option<()> {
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
        if request.assumptions {
            self.settle(session, assumptions::OF_THE_ADAPTER)?;
        }
        let mut candidates = Candidates::ALL;
        let answered = self.step(session, "panel", |session, outcome| {
            candidates = which_panel(session, outcome, request)?;
            Ok(())
        });
        let meters_carrier = setup.meter.is_some() && setup.carrier.draws_current();
        if meters_carrier
            && let Some(empty) = self.stop.take_if(|it| it.cause == StopCause::NoAnswer)
        {
            let silence = self.steps.pop();
            self.measure_carrier(session, Socket::Empty);
            self.steps.extend(silence);
            self.stop.get_or_insert(empty);
        }
        answered?;
        self.panels = panels_on(candidates)
            .map(|panel| panel.id.clone())
            .collect();
        self.step(session, contact::TEST.id, contact::TEST.run)?;
        self.step(session, "read-back", read_back)?;
        self.reads = session.reads;
        if setup.camera.is_some() {
            let mut orientation = None;
            self.step(session, "camera", |session, outcome| {
                orientation = camera::set_up(session, outcome, request)?;
                Ok(())
            })?;
            self.orientation = orientation;
        }
        if meters_carrier {
            let socket = if request.known_good {
                Socket::GoodPanel
            } else {
                Socket::AnyPanel
            };
            self.measure_carrier(session, socket)?;
        }
        if request.assumptions {
            self.settle(session, assumptions::OF_THE_PANEL)?;
        }
        if request.known_good {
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
        let Attempt { result, stop, .. } =
            Attempt::of(session, Outcome::new(name, Default::default()), body);

        let goes_on = stop.is_none() && result.verdict != Verdict::Fail;
        self.steps.push(result);
        self.stop = stop;
        goes_on.then_some(())
    }

    /// An answer says nothing for or against the rig, so only a stop makes a step of it.
    fn settle(
        &mut self,
        session: &mut Session<'_>,
        questions: &[assumptions::Question],
    ) -> Option<()> {
        for question in questions {
            match assumptions::ask(question, session) {
                Ok(answer) => self.answers.extend(answer),
                Err(stop) => {
                    return self.step(session, "assumptions", |_, _| Err(Halt::Stop(stop)));
                }
            }
        }
        Some(())
    }

    fn measure_carrier(&mut self, session: &mut Session<'_>, socket: Socket) -> Option<()> {
        let mut most = None;
        let goes_on = self.step(session, "carrier", |session, outcome| {
            most = Some(carrier_current(session, outcome, socket)?);
            Ok(())
        });
        self.carrier_current = most;
        goes_on
    }

    /// The panel is good, so a step that fails is the wiring's.
    fn fastest_step(&mut self, session: &mut Session<'_>, test: &Test) -> Option<SpiClock> {
        let mut fastest = None;
        self.step(session, test.id, |session, outcome| {
            (test.run)(session, outcome)?;
            if let Some(clock) = outcome.result.measurements.pop() {
                fastest = (clock.uncertainty > 0.0)
                    .then(|| SpiClock::at_most(Frequency::from_mhz(clock.value)));
                outcome.note(clock.note.clone().unwrap_or_default());
                if clock.min.is_some_and(|sheet| clock.value < sheet) {
                    outcome.warn(
                        "this wiring does not reach the sheet's clock: shorten the leads, and run \
                         a ground beside SCK",
                    );
                }
            }
            Ok(())
        });
        fastest
    }
}

fn passed(id: &str, note: String) -> TestResult {
    TestResult {
        notes: vec![note],
        ..TestResult::new(id, Verdict::Pass)
    }
}

fn opening_steps(rig: &Rig) -> [TestResult; 2] {
    let name = match rig.adapter_name.as_str() {
        "" => "an FT232H with no serial number",
        name => name,
    };
    [
        passed("adapter", format!("{name} is in MPSSE mode")),
        passed(
            "permissions",
            "this user may open the adapter, and no other program is using it".to_owned(),
        ),
    ]
}

fn not_opened(error: &RigError) -> TestResult {
    let id = match error {
        RigError::NoPermission
        | RigError::HeldByKernel { .. }
        | RigError::InUse
        | RigError::Usb(UsbError::NotOpened)
        | RigError::File { .. } => "permissions",
        _ => "adapter",
    };
    TestResult {
        why: Some(error.to_string()),
        hint: error.hint(),
        ..TestResult::new(id, Verdict::Fail)
    }
}
