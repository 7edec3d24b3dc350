//! An open rig in a driver's hands.

use std::time::{Duration, Instant};

use inkbench_measure::{Level, Verdict};
use inkbench_rig::{Line, Op, Rig, RigError};
use inkbench_trace::{Event, EventKind, Trace};

use crate::host::Host;
use crate::internal::Station;
use crate::{Error, Run};

/// A few polls that are far apart are no endless wait.
const POLLS_OF_A_WAIT: usize = 10;
const LOOK_EVERY: Duration = Duration::from_millis(10);

/// How long a driver may be away before what it has queued is sent without it.
const SEND_AFTER: Duration = Duration::from_millis(1);
/// How often BUSY is then sampled in its place.
const SAMPLE_EVERY: Duration = Duration::from_millis(2);

pub struct Live {
    pub station: Station,
    pub host: Host,
    is_virtual: bool,
}

impl Live {
    /// Checks that the right kind of panel answers, and leaves it freshly reset.
    pub fn begin(mut station: Station) -> Result<Self, Error> {
        let rig = &mut station.rig;
        let contact = inkbench_suite::make_contact(rig).map_err(Error::of_stop)?;
        if contact.verdict != Verdict::Pass {
            return Err(Error::new(contact.why.unwrap_or_default(), contact.hint));
        }
        // So that the rules know that nothing was sent before.
        rig.mark(EventKind::Power(true));
        rig.queue(Op::Pin(Line::Dc, Level::Low))
            .and_then(|()| rig.queue(Op::Clock(rig.working_clock())))
            .map_err(Error::of)?;
        let is_virtual = rig.clock().is_virtual();
        Ok(Self {
            station,
            host: Host::new(is_virtual),
            is_virtual,
        })
    }

    /// Does what a driver that came back at `arrived` asks, after any wait that it made by itself.
    pub fn serve<T>(
        &mut self,
        arrived: Instant,
        act: impl FnOnce(&mut Rig) -> Result<T, RigError>,
    ) -> Result<T, RigError> {
        let rig = &mut self.station.rig;
        let waited = self.host.owed(arrived).map_or(Ok(()), |owed| {
            if self.is_virtual {
                rig.mark(EventKind::Gap(owed));
            }
            rig.queue(Op::Wait(owed))
        });
        let result = waited.and_then(|()| act(rig));
        self.host.leave();
        result
    }

    /// Sends the batch of a driver that is away, and samples BUSY. Returns when to look in again.
    pub fn look_in(&mut self) -> Duration {
        let away = self.host.away_for();
        if away < SEND_AFTER {
            return SEND_AFTER - away;
        }
        // A failure stays with the rig, and the driver's next call reports it.
        let _ = self.station.rig.busy_level();
        self.host.catch_up();
        SAMPLE_EVERY
    }

    /// Whether the driver has polled one level for longer than any panel stays busy.
    pub fn polls_for_ever(&self) -> bool {
        let rig = &self.station.rig;
        let patience = rig.panel().thresholds.busy_stuck + Duration::from_secs(1);
        rig.polls()
            .is_some_and(|polls| polls.count >= POLLS_OF_A_WAIT && polls.over() > patience)
    }

    /// Makes the panel safe, and gives what the driver did.
    pub fn conclude(mut self, hung: bool) -> Result<Run, Error> {
        let rig = &mut self.station.rig;
        rig.end_polls();
        let watched = if hung { Ok(()) } else { see_busy_out(rig) };
        let mut events = rig.take_events();
        // A driver that hangs has not finished, so what it would have sent next is unknown.
        events.push(Event::at(
            rig.time(),
            if hung { EventKind::Cut } else { EventKind::End },
        ));
        rig.make_safe();
        watched.and_then(|()| rig.fence()).map_err(Error::of)?;
        let trace = Trace {
            panel: Some(rig.panel().id.clone()),
            simulated: self.station.facts.simulated,
            events,
            ..Trace::default()
        };
        let run = Run::new(trace, rig, hung);
        self.station.close().map_err(Error::of)?;
        Ok(run)
    }
}

/// Watches on after the driver's last byte, so that a last refresh is seen to begin and to end.
fn see_busy_out(rig: &mut Rig) -> Result<(), RigError> {
    let panel = rig.panel().clone();
    rig.queue(Op::Pin(Line::Cs, Level::High))?;
    rig.queue(Op::Wait(panel.thresholds.busy_absent + LOOK_EVERY))?;
    let deadline = rig.time() + panel.thresholds.busy_stuck;
    while !rig.tracker().busy_is_resting()
        && rig.busy_level()? == panel.controller().busy_level
        && rig.time() < deadline
    {
        rig.queue(Op::Wait(LOOK_EVERY))?;
    }
    Ok(())
}
