//! Limits learned from known-good panels, and the conditions in which they hold.

use std::collections::BTreeMap;

use inkbench_input::InputError;
use inkbench_panel::Panel;
use serde::Serialize;

use crate::outcome::Bounds;

/// The `[baseline]` table of a plan.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Baseline {
    pub panel: String,
    pub simulated: bool,
    /// By test, then by measurement.
    pub limits: BTreeMap<String, BTreeMap<String, Bounds>>,
}

impl Baseline {
    /// Refuses what no change on the bench can mend.
    pub(crate) fn check(&self, panel: &Panel, simulated: bool) -> Result<(), InputError> {
        if self.panel != panel.id {
            let cause = format!(
                "its limits were learned on `{}`, not on `{}`",
                self.panel, panel.id
            );
            return Err(InputError::new(cause)
                .with_help("learn a baseline from known-good panels of this kind"));
        }
        if self.simulated && !simulated {
            return Err(InputError::new(
                "its limits were learned from simulated panels, and this rig is real",
            )
            .with_help("learn a baseline from real known-good panels"));
        }
        Ok(())
    }
}
