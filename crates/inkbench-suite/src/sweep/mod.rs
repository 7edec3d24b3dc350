//! A temperature sweep: the plan, checked before anything moves, and the loop over its points.

mod air;
mod approach;
mod driven;
mod folder;
mod point;
mod procedure;
mod request;
mod route;
mod soak;

use std::time::Duration;

use inkbench_input::InputError;
use inkbench_instruments::InstrumentError;
use inkbench_measure::{Celsius, PanelFacts, Run, SweepMode, SweepPlan, number};
use inkbench_panel::Panel;
use inkbench_rig::{Rig, RigError};

pub use folder::SweepFolder;
pub use request::Request;

use air::{Air, DEW_MARGIN, ask_chamber};

/// A guess at how long a panel takes to follow the air, and to be measured.
const LAG: Duration = Duration::from_secs(10 * 60);
const ONE_REFRESH: Duration = Duration::from_secs(5);

/// A sweep that the panel and the rig file allow.
pub struct Sweep {
    pub plan: SweepPlan,
    /// The panel to open the rig with.
    pub panel: Panel,
    /// Of the panel as its file gives it.
    facts: PanelFacts,
    serial: Option<String>,
    driver: Option<crate::driver::Program>,
    soak: soak::Criterion,
    /// In K.
    step: f64,
}

/// Why a sweep cannot begin on an open rig.
#[derive(Debug)]
pub enum Unready {
    Plan(InputError),
    Rig(RigError),
}

impl From<RigError> for Unready {
    fn from(error: RigError) -> Self {
        Self::Rig(error)
    }
}

fn alarm(obstacle: String) -> RigError {
    RigError::from(InstrumentError {
        instrument: "the chamber".to_owned(),
        cause: obstacle,
        hint: Some("clear that at the chamber, then run the same command again".to_owned()),
    })
}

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
            |cause: String, help: &str| Err(Unready::Plan(InputError::new(cause).with_help(help)));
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
                    "the chamber tells no humidity, and the room's air could condense on a panel below {lowest}"
                ),
                &format!(
                    "give --from {}, or dry the air and put `dry-enclosure = true` in the rig file",
                    number(lowest.0)
                ),
            );
        }
        Ok(())
    }

    /// Whether nothing is left to do, so that no rig is needed.
    pub fn is_finished(&self, run: &Run) -> bool {
        run.points.len() >= self.plan.points.len() && run.elapsed_s.is_some() && run.stop.is_none()
    }

    /// A first guess at how long these points take.
    fn estimate(&self, points: std::ops::Range<usize>) -> Duration {
        let all = &self.plan.points;
        let one = |index: usize| {
            let measuring = ONE_REFRESH * (self.plan.repeats + 1);
            let ramp = approach::ramp_time(all[index.saturating_sub(1)].set_c, all[index].set_c);
            match self.plan.mode {
                SweepMode::Chamber => measuring + ramp + LAG + self.soak.length,
                SweepMode::Drift => measuring + ramp,
                SweepMode::Forced => measuring,
            }
        };
        points.map(one).sum()
    }
}
