//! Writes each record as it comes, and ends every procedure with a safe bench.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use inkbench_measure::{Record, Run, SafeStep, Stop, StopCause};
use inkbench_rig::{Rig, RigError};
use inkbench_trace::{Event, EventKind};

/// Where a run's records and traffic go. An error stops the run.
pub trait Observer {
    /// A test or a point begins, with `done` of `total` behind it.
    fn begin(&mut self, _test: &str, _done: usize, _total: usize) {}

    /// How a long wait is going.
    fn waiting(&mut self, _status: &str) {}

    fn record(&mut self, _record: &Record) -> Result<(), RigError> {
        Ok(())
    }

    fn traffic(&mut self, _events: &[Event]) -> Result<(), RigError> {
        Ok(())
    }
}

/// For a caller that wants only the [`Run`].
impl Observer for () {}

impl Observer for &mut dyn Observer {
    fn begin(&mut self, test: &str, done: usize, total: usize) {
        (**self).begin(test, done, total);
    }

    fn waiting(&mut self, status: &str) {
        (**self).waiting(status);
    }

    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        (**self).record(record)
    }

    fn traffic(&mut self, events: &[Event]) -> Result<(), RigError> {
        (**self).traffic(events)
    }
}

pub struct Log<'a> {
    pub run: Run,
    pub observer: &'a mut dyn Observer,
}

impl Log<'_> {
    pub fn record(&mut self, record: Record) -> Result<(), Stop> {
        let written = self.observer.record(&record);
        self.run.add(record);
        written.map_err(|error| error.to_stop())
    }

    pub fn traffic(&mut self, events: &[Event]) -> Result<(), Stop> {
        self.observer
            .traffic(events)
            .map_err(|error| error.to_stop())
    }

    /// Whatever `procedure` does, the bench ends safe; a panic goes on from here once it is.
    pub fn conduct(
        mut self,
        rig: &mut Rig,
        procedure: impl FnOnce(&mut Rig, &mut Self) -> Result<(), Stop>,
    ) -> Run {
        let began = rig.clock().now();
        let ended = catch_unwind(AssertUnwindSafe(|| procedure(rig, &mut self)));
        // The bench comes first: a full disk must not keep a booster on.
        let steps = rig.make_safe();
        let left_safe = match self.run.header.sweep {
            Some(_) => all_done(&steps),
            None => Ok(()),
        };
        let mut events = rig.take_events();
        events.push(Event::at(rig.time(), EventKind::End));
        let traced = self.traffic(&events);
        let recorded = self.record(Record::Safe { steps });
        let ended = ended.unwrap_or_else(|panic| resume_unwind(panic));
        // A rig that was lost in its last moments may have left the panel powered.
        let reached = rig.fence().map_err(|error| error.to_stop());
        if let Err(stop) = ended.and(traced).and(recorded).and(reached).and(left_safe) {
            let _ = self.record(Record::Stop(stop));
        }
        let elapsed_s = (rig.clock().now() - began).as_secs_f64();
        if let Err(stop) = self.record(Record::End { elapsed_s }) {
            self.run.stop.get_or_insert(stop);
        }
        self.run
    }
}

/// Nobody watches a sweep, so a step towards safety that fails must show in its exit code.
pub fn all_done(steps: &[SafeStep]) -> Result<(), Stop> {
    let failure = steps
        .iter()
        .find_map(|step| Some((&step.step, step.error.as_ref()?)));
    failure.map_or(Ok(()), |(step, error)| {
        Err(Stop {
            cause: StopCause::RigFault,
            message: format!("could not {step}: {error}"),
            hint: Some("see to the bench by hand, then run the same command again".to_owned()),
        })
    })
}
