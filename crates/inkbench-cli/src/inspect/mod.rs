//! The arguments that have somebody look at the picture, and the inspector that they make.

use std::path::PathBuf;

use inkbench_input::InputError;
use inkbench_panel::{Defect, Panel, Pattern};
use inkbench_rig::RigError;
use inkbench_sim::Simulator;
use inkbench_suite::{Answers, IMAGE_OPTICAL, IMAGE_PATTERNS, Inspector, Plan, Reflectance};

use crate::keyboard::Keyboard;

#[derive(clap::Args)]
pub struct InspectArgs {
    /// Show test patterns, and ask at the terminal whether each is right
    #[arg(long)]
    image: bool,

    /// Judge the defects that this CSV file lists by serial number
    #[arg(long, value_name = "FILE")]
    defects: Option<PathBuf>,

    /// Judge reflectance: from this CSV file by serial number, or without one as it is typed
    #[arg(long, value_name = "FILE")]
    readings: Option<Option<PathBuf>>,
}

/// What the arguments ask for, with their files read.
pub struct Inspection {}

impl InspectArgs {
    /// Checks all that can be checked before the rig is opened, and adds the tests to the plan.
    pub fn prepare(
        &self,
        _panel: &Panel,
        mut plan: Plan,
    ) -> Result<(Plan, Inspection), InputError> {
        if self.image || self.defects.is_some() {
            plan = plan.requiring(IMAGE_PATTERNS);
        }
        if self.readings.is_some() {
            plan = plan.requiring(IMAGE_OPTICAL);
        }
        Ok((plan, Inspection {}))
    }
}

impl Inspection {
    /// The inspector of one panel. A keyboard that is no terminal is never asked.
    pub fn inspector<'a>(
        &'a self,
        _serial: Option<&str>,
        _keyboard: Option<&'a Keyboard>,
        _simulator: Option<Simulator>,
    ) -> impl Inspector + use<'a> {
        Nobody
    }
}

struct Nobody;

impl Inspector for Nobody {
    fn defects(&self) -> Answers<Vec<Defect>> {
        Answers::Missing("nobody looked".into())
    }

    fn look(&self, _: Pattern, _: &mut Vec<Defect>) -> Result<bool, RigError> {
        Ok(false)
    }

    fn readings(&self) -> Answers<[Reflectance; 2]> {
        Answers::Missing("nobody measured".into())
    }

    fn measure(&self, _: Pattern) -> Result<Option<Reflectance>, RigError> {
        Ok(None)
    }
}
