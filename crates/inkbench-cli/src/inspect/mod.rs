//! The arguments that have somebody look at the picture, and the inspector that they make.

mod columns;
mod entry;
mod files;
mod glass;
mod terminal;

use std::path::PathBuf;

use inkbench_input::InputError;
use inkbench_panel::{Defect, Panel, Pattern, Waveform};
use inkbench_rig::RigError;
use inkbench_sim::Simulator;
use inkbench_suite::{Answers, IMAGE_OPTICAL, IMAGE_PATTERNS, Inspector, Plan, Reflectance};

use crate::keyboard::Keyboard;
use crate::output;
use files::Filed;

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
pub struct Inspection {
    panel: Panel,
    /// Whether a panel that the file of defects leaves out is asked about.
    image: bool,
    defects: Option<Filed<Vec<Defect>>>,
    readings: Option<Filed<[Reflectance; 2]>>,
}

impl InspectArgs {
    /// Checks all that can be checked before the rig is opened, and adds the tests to the plan.
    pub fn prepare(&self, panel: &Panel, mut plan: Plan) -> Result<(Plan, Inspection), InputError> {
        let (looks, measures) = (
            self.image || self.defects.is_some(),
            self.readings.is_some(),
        );
        let refuse = |cause: &str, help: &str| Err(InputError::new(cause).with_help(help));
        if looks || measures {
            real_waveform(panel)?;
        }
        if measures && !panel.has_optical_limits() {
            return refuse(
                &format!("{} has no optical limits to judge readings by", panel.id),
                "give `reflectance` or `contrast` a `min` under [limits] in a panel file: see docs/panels.md",
            );
        }
        if self.image && self.defects.is_none() && !Keyboard::has_terminal() {
            return refuse(
                "--image has nobody to ask: standard input is no terminal",
                "run it at a terminal, or give `--defects FILE`",
            );
        }
        if self.readings == Some(None) && !Keyboard::has_terminal() {
            return refuse(
                "--readings has nobody to ask: standard input is no terminal",
                "run it at a terminal, or give `--readings FILE`",
            );
        }
        let readings = self.readings.as_ref().and_then(Option::as_deref);
        let inspection = Inspection {
            panel: panel.clone(),
            image: self.image,
            defects: self.defects.as_deref().map(files::defects).transpose()?,
            readings: readings.map(files::readings).transpose()?,
        };
        // Once somebody is asked, a defect that cannot be judged must not leave the run a pass.
        let asked = Keyboard::has_terminal()
            && panel.waveforms.real().is_some()
            && plan.test_ids().any(|id| id == IMAGE_PATTERNS);
        if (looks || asked) && !plan.requires(IMAGE_PATTERNS, panel) {
            plan = plan.requiring(IMAGE_PATTERNS);
        }
        if measures {
            plan = plan.requiring(IMAGE_OPTICAL);
        }
        Ok((plan, inspection))
    }
}

/// Whether this test can put a question on the terminal.
pub fn may_ask(test: &str) -> bool {
    [IMAGE_PATTERNS, IMAGE_OPTICAL].contains(&test)
}

pub fn real_waveform(panel: &Panel) -> Result<&Waveform, InputError> {
    panel.waveforms.real().ok_or_else(|| {
        InputError::new(format!("{} has no waveform that draws, and inkbench never guesses one", panel.id))
            .with_help("put your supplier's tables in a panel file, as [waveforms.register]: see docs/panels.md")
    })
}

impl Inspection {
    pub fn needs_serial(&self) -> bool {
        self.defects.is_some() || self.readings.is_some()
    }

    /// The inspector of one panel. A keyboard that is no terminal is never asked.
    pub fn inspector<'a>(
        &'a self,
        serial: Option<&str>,
        keyboard: Option<&'a Keyboard>,
        simulator: Option<Simulator>,
    ) -> impl Inspector + use<'a> {
        Person {
            inspection: self,
            serial: serial.map(str::to_owned),
            keyboard: keyboard.filter(|_| Keyboard::has_terminal()),
            simulator,
        }
    }
}

struct Person<'a> {
    inspection: &'a Inspection,
    serial: Option<String>,
    keyboard: Option<&'a Keyboard>,
    simulator: Option<Simulator>,
}

impl Person<'_> {
    fn answers<T: Clone>(&self, file: Option<&Filed<T>>, ask_too: bool) -> Answers<T> {
        match (
            file.map(|file| file.answers(self.serial.as_deref())),
            self.keyboard,
        ) {
            (None, Some(_)) => Answers::Asked,
            (Some(Answers::Missing(_)), Some(_)) if ask_too => Answers::Asked,
            (Some(answers), _) => answers,
            (None, None) => {
                Answers::Missing("there is no terminal at which to ask an inspector".to_owned())
            }
        }
    }
}

impl Inspector for Person<'_> {
    fn defects(&self) -> Answers<Vec<Defect>> {
        self.answers(self.inspection.defects.as_ref(), self.inspection.image)
    }

    fn look(&self, pattern: Pattern, found: &mut Vec<Defect>) -> Result<bool, RigError> {
        let panel = &self.inspection.panel;
        if let Some(glass) = self.simulator.as_ref().and_then(|it| it.account().glass) {
            let drawn = glass::draw(&glass, &pattern.draw(panel));
            output::tell(format_args!(
                "The SIMULATED glass, with dots for white:\n{drawn}"
            ));
        }
        self.keyboard.map_or(Ok(false), |keyboard| {
            terminal::look(keyboard, &panel.cosmetic, pattern, found)
        })
    }

    fn readings(&self) -> Answers<[Reflectance; 2]> {
        self.answers(self.inspection.readings.as_ref(), false)
    }

    fn measure(&self, pattern: Pattern) -> Result<Option<Reflectance>, RigError> {
        self.keyboard
            .map_or(Ok(None), |keyboard| terminal::measure(keyboard, pattern))
    }
}
