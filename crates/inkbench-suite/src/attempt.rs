//! One pass through one test, after which the panel is idle and its traffic is judged.

use inkbench_measure::{Stop, TestResult};
use inkbench_trace::{Event, EventKind, Trace};

use crate::halt::Halt;
use crate::outcome::Outcome;
use crate::session::Session;
use crate::{Test, cases};

pub struct Attempt {
    pub result: TestResult,
    pub events: Vec<Event>,
    /// Why nothing more can run.
    pub stop: Option<Stop>,
}

impl Attempt {
    pub fn of(
        session: &mut Session<'_>,
        mut outcome: Outcome,
        body: impl FnOnce(&mut Session<'_>, &mut Outcome) -> Result<(), Halt>,
    ) -> Self {
        let began = session.rig.clock().now();
        let probing = outcome.result.id == cases::contact::TEST.id;
        session.rig.mark(EventKind::Note(outcome.result.id.clone()));
        if probing {
            session.rig.mark(EventKind::Probe(true));
        }
        let ended =
            check_conditions(session, &mut outcome).and_then(|()| body(session, &mut outcome));
        if probing {
            session.rig.mark(EventKind::Probe(false));
        }
        let stop = match &ended {
            Err(Halt::Stop(stop)) => Some(stop.clone()),
            _ => session.rig.stand_by().err().map(|error| error.to_stop()),
        };
        outcome.result.elapsed_s = (session.rig.clock().now() - began).as_secs_f64();
        let trace = Trace {
            events: session.rig.take_events(),
            ..Trace::default()
        };
        let result = outcome.conclude(&ended, inkbench_check::judge(&trace, &session.panel));
        Self {
            result,
            events: trace.events,
            stop,
        }
    }

    /// A test outside any plan.
    pub fn alone(session: &mut Session<'_>, test: &Test) -> Result<TestResult, Stop> {
        Self::of(session, Outcome::new(test.id, Default::default()), test.run).ended()
    }

    pub fn ended(self) -> Result<TestResult, Stop> {
        self.stop.map_or(Ok(self.result), Err)
    }
}

/// Before each test with learned limits, since the room can change in the course of a run.
fn check_conditions(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    if let Some((_, conditions)) = outcome.limits.learned.clone() {
        outcome.fit = conditions.fit(session, outcome)?;
    }
    Ok(())
}
