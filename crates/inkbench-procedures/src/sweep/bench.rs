//! Whether the open bench can do a sweep.

use inkbench_input::InputError;
use inkbench_measure::{Celsius, SweepMode, number};
use inkbench_rig::Rig;
use inkbench_station::Unready;

use super::air::{self, Air, DEW_MARGIN, ask_chamber};
use crate::sweep::Sweep;
use crate::sweep::air::alarm;

impl Sweep {
    /// Checks the plan against the bench, which is only asked, not moved. Returns the instruments' identities.
    pub fn check_bench(&self, rig: &mut Rig) -> Result<Vec<String>, Unready> {
        if self.plan.mode != SweepMode::Chamber {
            return Ok(Vec::new());
        }
        self.check_chamber(rig)?;
        Ok(air::patiently(rig, Rig::instrument_identities)?)
    }

    fn check_chamber(&self, rig: &mut Rig) -> Result<(), Unready> {
        let refuse =
            |cause: String, help: &str| Err(Unready::Input(InputError::new(cause).with_help(help)));
        let mut temperatures = self.plan.points.iter().map(|point| point.set_c);
        let coldest = temperatures.clone().min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((low, high)) = ask_chamber(rig, |chamber| chamber.limits())?
            && let Some(beyond) = temperatures.find(|celsius| !(low..=high).contains(celsius))
        {
            return refuse(
                format!("{beyond} is outside the chamber's limits, {low} to {high}"),
                "narrow --from and --to, or widen the limits at the chamber",
            );
        }
        if let Some(obstacle) = ask_chamber(rig, |chamber| chamber.obstacle())? {
            return Err(alarm(obstacle).into());
        }
        let air = Air::read(rig, rig.setup().room)?;
        if air.measured_dew_point().is_none()
            && let Some(dew) = air::unmeasured_dew_point(rig.setup())
            && let lowest = Celsius((dew.0 + DEW_MARGIN + air.panel.error.0).ceil())
            && coldest.is_some_and(|coldest| coldest < lowest)
        {
            return refuse(
                format!(
                    "the chamber does not report humidity, and the room's air could condense on a panel below {lowest}"
                ),
                &format!(
                    "give --from {}, or dry the air and put `dry-enclosure = true` in the rig file",
                    number(lowest.0)
                ),
            );
        }
        Ok(())
    }
}
