//! The arguments that have somebody look at the picture.

mod glass;
mod terminal;

use std::mem::take;
use std::path::PathBuf;

use inkbench_input::InputError;
use inkbench_input::{RowChoice, TableChoices};
use inkbench_panel::{Defect, Panel, Pattern};
use inkbench_procedures::Site;
use inkbench_procedures::inspection::Looking;
use inkbench_procedures::inspection::{Inspection, Person, Request};
use inkbench_rig::RigError;
use inkbench_suite::{IMAGE_OPTICAL, IMAGE_PATTERNS, Plan, Reflectance};

use crate::keyboard::Keyboard;
use crate::output;

#[derive(Clone, Default, clap::Args)]
pub struct InspectArgs {
    /// Show test patterns, and ask at the terminal whether each one looks right
    #[arg(long)]
    image: bool,

    /// Run electrical tests only: do not judge the picture, even with a camera or a terminal
    #[arg(long, conflicts_with_all = ["image", "defects", "readings"])]
    electrical: bool,

    /// Judge the cosmetic defects listed, by serial number, in this CSV or .xlsx file
    #[arg(long, value_name = "FILE")]
    defects: Option<PathBuf>,

    /// Judge the reflectance readings listed, by serial number, in this CSV or .xlsx file. Without
    /// FILE, type them in
    #[arg(long, value_name = "FILE")]
    readings: Option<Option<PathBuf>>,
    /// Skip a row that is not a panel, such as a total. Give ROW for the packing list, or
    /// defects:ROW or readings:ROW for those files
    #[arg(long, value_name = "ROW", value_delimiter = ',')]
    skip_row: Vec<RowChoice>,
    /// The worksheet to read, if an .xlsx file has several; may be repeated
    #[arg(long, value_name = "NAME")]
    sheet: Vec<String>,
}

impl InspectArgs {
    pub fn tables(&self) -> TableChoices {
        TableChoices {
            skipped: self.skip_row.clone(),
            kept: Vec::new(),
            sheets: self.sheet.clone(),
        }
    }

    /// Adds the tests to the plan, and reads the files. A keyboard that is no terminal is never asked.
    pub fn prepare<'a>(
        &self,
        site: &mut Site,
        plan: &str,
        (keyboard, looking): (&'a Keyboard, Looking),
        only: &[String],
    ) -> Result<(Plan, Inspection<'a>), InputError> {
        let inputs = self.defects.iter().chain(self.readings.iter().flatten());
        site.outputs = take(&mut site.outputs).sparing(inputs).sparing([plan]);
        let mut plan = Plan::load(plan)?;
        if !only.is_empty() {
            plan = plan.only(only)?;
        }
        let request = Request {
            looking: if self.electrical {
                Looking::Nobody
            } else {
                looking
            },
            image: self.image,
            defects: self.defects.clone(),
            readings: self.readings.clone(),
            tables: self.tables(),
        };
        let person = Keyboard::has_terminal().then_some(keyboard as &dyn Person);
        let (plan, inspection) = request.prepare(site, plan, person)?;
        inspection.accounts().for_each(output::tell);
        Ok((plan, inspection))
    }
}

impl Person for Keyboard {
    fn look(
        &self,
        panel: &Panel,
        pattern: Pattern,
        glass: Option<inkbench_sim::Picture>,
        found: &mut Vec<Defect>,
    ) -> Result<bool, RigError> {
        if let Some(glass) = glass {
            let drawn = glass::draw(&glass, &pattern.draw(panel));
            output::tell(format_args!(
                "The SIMULATED glass, with dots for white:\n{drawn}"
            ));
        }
        terminal::look(self, &panel.cosmetic, pattern, found)
    }

    fn confirm_defects(&self, panel: &Panel, found: &mut Vec<Defect>) -> Result<bool, RigError> {
        terminal::confirm_defects(self, &panel.cosmetic, found)
    }

    fn clean_glass(&self) -> Result<bool, RigError> {
        self.listen();
        let answer = self.ask(
            "The camera sees a spot. Clean the glass without moving the panel, and press Enter:",
        )?;
        Ok(answer.is_some())
    }

    fn confirm_readings(&self, readings: [Reflectance; 2]) -> Result<bool, RigError> {
        terminal::confirm_readings(self, readings)
    }

    fn measure(&self, pattern: Pattern) -> Result<Option<Reflectance>, RigError> {
        terminal::measure(self, pattern)
    }
}

/// Whether this test can put a question on the terminal.
pub fn may_ask(test: &str) -> bool {
    [IMAGE_PATTERNS, IMAGE_OPTICAL].contains(&test)
}
