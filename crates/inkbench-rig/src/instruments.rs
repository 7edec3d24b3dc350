//! The chamber, the supply and the meter. Each is opened when it is first needed.

use std::sync::Arc;

use inkbench_cable::{Clock, SerialHost};
use inkbench_instruments::{Chamber, InstrumentError, Meter, Supply};
use inkbench_measure::SafeStep;

use crate::{Rig, RigError};

pub(crate) struct Instruments {
    ports: Box<dyn SerialHost>,
    pub chamber: Option<Box<dyn Chamber>>,
    pub supply: Option<Box<dyn Supply>>,
    pub meter: Option<Box<dyn Meter>>,
}

impl Instruments {
    pub fn on(ports: Box<dyn SerialHost>) -> Self {
        Self {
            ports,
            chamber: None,
            supply: None,
            meter: None,
        }
    }
}

fn opened<'a, Spec, Kind: ?Sized>(
    slot: &'a mut Option<Box<Kind>>,
    spec: Option<&Spec>,
    open: impl FnOnce(&Spec) -> Result<Box<Kind>, InstrumentError>,
) -> Result<Option<&'a mut Kind>, RigError> {
    if slot.is_none() {
        *slot = spec.map(open).transpose()?;
    }
    Ok(slot.as_deref_mut())
}

impl Rig {
    /// `None` if the rig has none. Set its temperature with [`Rig::move_chamber`] only, or nothing
    /// brings it back.
    pub fn chamber(&mut self) -> Result<Option<&mut (dyn Chamber + 'static)>, RigError> {
        let clock = self.shared_clock();
        let Instruments { ports, chamber, .. } = &mut self.instruments;
        opened(chamber, self.setup.chamber.as_ref(), |spec| {
            spec.open(ports.as_mut(), clock)
        })
    }

    /// `None` if the rig has none.
    pub fn meter(&mut self) -> Result<Option<&mut (dyn Meter + 'static)>, RigError> {
        let clock = self.shared_clock();
        let Instruments { ports, meter, .. } = &mut self.instruments;
        opened(meter, self.setup.meter.as_ref(), |spec| {
            spec.open(ports.as_mut(), clock)
        })
    }

    pub(crate) fn supply(&mut self) -> Result<Option<&mut (dyn Supply + 'static)>, RigError> {
        let clock = self.shared_clock();
        let Instruments { ports, supply, .. } = &mut self.instruments;
        opened(supply, self.setup.supply.as_ref(), |spec| {
            spec.open(ports.as_mut(), clock)
        })
    }

    /// Opening the meter does it. Left in by a crash, the shunt would starve the next panel.
    pub(crate) fn bypass_shunt(&mut self) -> Option<SafeStep> {
        self.setup.meter.as_ref()?.shunt_ohms?;
        Some(SafeStep {
            step: "bypass the meter's shunt".to_owned(),
            error: self.meter().err().map(|error| error.to_string()),
        })
    }

    fn shared_clock(&self) -> Arc<dyn Clock> {
        self.link.clock.clone()
    }

    /// What the bench supply says it is; `None` if the rig has none.
    pub fn supply_identity(&mut self) -> Result<Option<&str>, RigError> {
        Ok(self.supply()?.map(|supply| supply.identity()))
    }

    /// Opens every instrument, and gives each one's role and what it said it was.
    pub fn instrument_identities(&mut self) -> Result<Vec<String>, RigError> {
        let all = [
            (self.chamber()?).map(|it| format!("chamber: {}", it.identity())),
            (self.supply_identity()?).map(|identity| format!("supply: {identity}")),
            (self.meter()?).map(|it| format!("meter: {}", it.identity())),
        ];
        Ok(all.into_iter().flatten().collect())
    }
}
