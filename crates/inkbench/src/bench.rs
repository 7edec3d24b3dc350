use std::sync::{Arc, Mutex, PoisonError};

use inkbench_measure::{Level, Verdict};
use inkbench_panel::Panel;
use inkbench_rig::{Interrupt, Line, Op, RigError};
use inkbench_trace::{Event, EventKind, Trace};

use crate::executor::Shared;
use crate::internal::{RigSpec, Station};
use crate::{Error, Pins, Run};

/// A panel on a rig, for one test of a driver. Dropping it leaves the panel safe.
pub struct Bench {
    shared: Shared,
    pins: Mutex<Option<Pins>>,
}

impl Bench {
    /// Opens the rig that `INKBENCH_RIG` names, or else the simulator, and checks that the right
    /// kind of panel answers.
    ///
    /// `panel` is a built-in id, such as `epd2in9`, or the path of a panel file.
    pub fn open(panel: &str) -> Result<Self, Error> {
        let panel = Arc::new(Panel::load(panel).map_err(Error::of)?);
        let spec = RigSpec::for_library().map_err(Error::of)?;
        let mut tell = |notice| eprintln!("inkbench: {notice}");
        let mut station =
            Station::open(&spec, panel, Interrupt::default(), &mut tell).map_err(Error::of)?;
        let rig = &mut station.rig;
        let contact = inkbench_suite::make_contact(rig).map_err(Error::of_stop)?;
        if contact.verdict != Verdict::Pass {
            return Err(Error::new(contact.why.unwrap_or_default(), contact.hint));
        }
        rig.queue(Op::Pin(Line::Dc, Level::Low))
            .and_then(|()| rig.queue(Op::Clock(rig.working_clock())))
            .map_err(Error::of)?;
        let shared = Shared::new(station);
        let pins = Mutex::new(Some(Pins::new(&shared)?));
        Ok(Self { shared, pins })
    }

    /// The handles to give to the driver.
    ///
    /// # Panics
    ///
    /// If called twice: there is one set of wires.
    pub fn pins(&self) -> Pins {
        let pins = self
            .pins
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        pins.expect("the pins of this bench have been taken already")
    }

    /// Makes the panel safe, and judges what the driver did.
    ///
    /// An error means that the rig failed, which says nothing about the driver.
    pub fn finish(self) -> Result<Run, Error> {
        let mut station = self.shared.lock().take().ok_or_else(Error::closed)?;
        let rig = &mut station.rig;
        let ended: Result<_, RigError> = rig.busy_level();
        let mut events = rig.take_events();
        events.push(Event::at(rig.time(), EventKind::End));
        rig.make_safe();
        ended.and_then(|_| rig.fence()).map_err(Error::of)?;
        let trace = Trace {
            panel: Some(rig.panel().id.clone()),
            simulated: station.facts.simulated,
            events,
            ..Trace::default()
        };
        let run = Run::new(trace, rig.panel().clone(), rig.refusals().to_vec());
        station.close().map_err(Error::of)?;
        Ok(run)
    }
}

impl Drop for Bench {
    /// The driver may still hold its handles, so the rig is taken from them.
    fn drop(&mut self) {
        drop(self.shared.lock().take());
    }
}
