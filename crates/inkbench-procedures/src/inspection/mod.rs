//! Who looks at the picture: a camera, a person at the terminal, or files of their findings.

mod columns;
pub mod entry;
mod files;

use std::path::PathBuf;

use inkbench_input::InputError;
use inkbench_input::TableChoices;
use inkbench_measure::{Run, Verdict};
use inkbench_panel::{Defect, Panel, Pattern, Waveform};
use inkbench_rig::RigError;
use inkbench_sim::Simulator;
use inkbench_station::Station;
use inkbench_suite::cases::image::{optical, patterns};
use inkbench_suite::{Answers, IMAGE_OPTICAL, IMAGE_PATTERNS, Inspector, Plan, Reflectance};

use self::files::Filed;
use crate::Site;

/// Somebody who can be asked. Questions come with the picture on the glass and the booster off.
pub trait Person {
    /// As [`Inspector::look`]. `glass` is what a simulated panel shows.
    fn look(
        &self,
        panel: &Panel,
        pattern: Pattern,
        glass: Option<inkbench_sim::Picture>,
        found: &mut Vec<Defect>,
    ) -> Result<bool, RigError>;

    /// As [`Inspector::confirm_defects`].
    fn confirm_defects(&self, panel: &Panel, found: &mut Vec<Defect>) -> Result<bool, RigError>;

    /// As [`Inspector::clean_glass`].
    fn clean_glass(&self) -> Result<bool, RigError>;

    /// As [`Inspector::confirm_readings`].
    fn confirm_readings(&self, readings: [Reflectance; 2]) -> Result<bool, RigError>;

    /// `None` if no reading came.
    fn measure(&self, pattern: Pattern) -> Result<Option<Reflectance>, RigError>;
}

/// Who looks where the plan leaves that to the bench.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Looking {
    Nobody,
    #[default]
    Camera,
    CameraOrElsePerson,
}

#[derive(Debug, Clone, Default)]
pub struct Request {
    pub looking: Looking,
    /// Ask about each panel that `defects` leaves out.
    pub image: bool,
    pub defects: Option<PathBuf>,
    /// From this file, or without one as they are typed.
    pub readings: Option<Option<PathBuf>>,
    pub tables: TableChoices,
}

/// A request with its files read.
pub struct Inspection<'a> {
    panel: Panel,
    image: bool,
    /// Whether a camera answers in the person's place: for defects, and for readings.
    by_camera: [bool; 2],
    person: Option<&'a dyn Person>,
    defects: Option<Filed<Vec<Defect>>>,
    readings: Option<Filed<[Reflectance; 2]>>,
}

impl Request {
    /// Checks all that can be checked before the rig is opened, and adds the tests to the plan.
    pub fn prepare<'a>(
        &self,
        Site { panel, rig, .. }: &Site,
        mut plan: Plan,
        person: Option<&'a dyn Person>,
    ) -> Result<(Plan, Inspection<'a>), InputError> {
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
        if self.image && self.defects.is_none() && person.is_none() {
            return refuse(
                "--image has nobody to ask: standard input is not a terminal",
                "run it at a terminal, or give `--defects FILE`",
            );
        }
        if self.readings == Some(None) && person.is_none() {
            return refuse(
                "--readings has nobody to ask: standard input is not a terminal",
                "run it at a terminal, or give `--readings FILE`",
            );
        }
        let readings = self.readings.as_ref().and_then(Option::as_deref);
        let draws = panel.waveforms.real().is_some();
        let camera = rig
            .setup
            .camera
            .as_ref()
            .filter(|_| draws && inkbench_rig::look::glass(panel).is_ok());
        let has_grey_scale =
            camera.is_some_and(|it| it.has_grey_scale()) && panel.has_optical_limits();
        let inspection = Inspection {
            panel: panel.clone(),
            image: self.image,
            by_camera: [camera.is_some() && !self.image, has_grey_scale && !measures],
            person,
            defects: self
                .defects
                .as_deref()
                .map(|path| files::defects(path, &self.tables))
                .transpose()?,
            readings: readings
                .map(|path| files::readings(path, &self.tables))
                .transpose()?,
        };
        let names_a_look = plan.test_ids().any(|id| id == IMAGE_PATTERNS);
        match (self.looking, camera) {
            (Looking::Nobody, _) if names_a_look => {
                return Ok((plan.without_pictures(), inspection));
            }
            (Looking::Nobody, _) => {}
            _ if !plan.wants_a_look() => {}
            (_, Some(_)) if has_grey_scale && !names_a_look && !looks => {
                plan = plan.looking(&[IMAGE_PATTERNS, IMAGE_OPTICAL])
            }
            (_, Some(_)) if !looks => plan = plan.looking(&[IMAGE_PATTERNS]),
            (Looking::CameraOrElsePerson, None)
                if person.is_some() && draws && !looks && !names_a_look =>
            {
                plan = plan.looking(&[IMAGE_PATTERNS])
            }
            _ => {}
        }
        // Once somebody is asked, a defect that cannot be judged must not leave the run a pass.
        let asked = person.is_some() && draws && names_a_look;
        if (looks || asked) && !plan.requires(IMAGE_PATTERNS, panel) {
            plan = plan.requiring(IMAGE_PATTERNS);
        }
        if measures {
            plan = plan.requiring(IMAGE_OPTICAL);
        }
        Ok((plan, inspection))
    }
}

pub fn real_waveform(panel: &Panel) -> Result<&Waveform, InputError> {
    panel.waveforms.real().ok_or_else(|| {
        InputError::new(format!("{} has no waveform that can draw a picture, and inkbench never guesses one", panel.id))
            .with_help("put your supplier's tables in a panel file, as [waveforms.register]: see docs/panels.md")
    })
}

impl Inspection<'_> {
    /// What was read of each file.
    pub fn accounts(&self) -> impl Iterator<Item = &String> {
        let defects = self.defects.iter().map(|file| &file.account);
        defects.chain(self.readings.iter().map(|file| &file.account))
    }

    /// The name of a file whose entries for this run's panel are not those that the run judged.
    pub(crate) fn changed_since(&self, run: &Run) -> Option<String> {
        let serial = run.header.serial.as_deref();
        let result = |id| {
            (run.results.iter())
                .find(|it| it.id == id && matches!(it.verdict, Verdict::Pass | Verdict::Fail))
        };
        if let Some(Answers::Filed(file, defects)) =
            self.defects.as_ref().map(|it| it.answers(serial))
            && let Some(result) = result(IMAGE_PATTERNS)
            && !patterns::has_judged(result, &defects)
        {
            return Some(file);
        }
        match (
            self.readings.as_ref()?.answers(serial),
            result(IMAGE_OPTICAL)?,
        ) {
            (Answers::Filed(file, readings), result) if !optical::has_judged(result, readings) => {
                Some(file)
            }
            _ => None,
        }
    }

    pub(crate) fn needs_serial(&self) -> bool {
        self.defects.is_some() || self.readings.is_some()
    }

    pub(crate) fn inspector<'a>(
        &'a self,
        serial: Option<&str>,
        station: &Station,
    ) -> impl Inspector + use<'a> {
        OfPanel {
            inspection: self,
            serial: serial.map(str::to_owned),
            simulator: station.simulator.clone(),
        }
    }
}

struct OfPanel<'a> {
    inspection: &'a Inspection<'a>,
    serial: Option<String>,
    simulator: Option<Simulator>,
}

impl OfPanel<'_> {
    fn answers<T: Clone>(&self, file: Option<&Filed<T>>, test: usize) -> Answers<T> {
        match (file, self.inspection.person) {
            (Some(file), _) => file.answers(self.serial.as_deref()),
            (None, Some(_)) if !self.inspection.by_camera[test] => Answers::Asked,
            (None, _) => Answers::Unasked,
        }
    }
}

impl Inspector for OfPanel<'_> {
    fn defects(&self) -> Answers<Vec<Defect>> {
        let Inspection {
            defects,
            image,
            person,
            ..
        } = self.inspection;
        match self.answers(defects.as_ref(), 0) {
            Answers::Missing(_) if *image && person.is_some() => Answers::Asked,
            answers => answers,
        }
    }

    fn look(&self, pattern: Pattern, found: &mut Vec<Defect>) -> Result<bool, RigError> {
        let Inspection { panel, person, .. } = self.inspection;
        let glass = self.simulator.as_ref().and_then(|it| it.account().glass);
        person.map_or(Ok(false), |person| {
            person.look(panel, pattern, glass, found)
        })
    }

    fn confirm_defects(&self, found: &mut Vec<Defect>) -> Result<bool, RigError> {
        let Inspection { panel, person, .. } = self.inspection;
        person.map_or(Ok(false), |person| person.confirm_defects(panel, found))
    }

    fn confirm_readings(&self, readings: [Reflectance; 2]) -> Result<bool, RigError> {
        (self.inspection.person).map_or(Ok(false), |person| person.confirm_readings(readings))
    }

    /// The simulator has an operator of its own, as it has for seating.
    fn clean_glass(&self) -> Result<bool, RigError> {
        let is_cleaned = self
            .inspection
            .person
            .map_or(Ok(self.simulator.is_some()), |it| it.clean_glass())?;
        self.simulator
            .iter()
            .filter(|_| is_cleaned)
            .for_each(Simulator::clean_glass);
        Ok(is_cleaned)
    }

    fn readings(&self) -> Answers<[Reflectance; 2]> {
        self.answers(self.inspection.readings.as_ref(), 1)
    }

    fn measure(&self, pattern: Pattern) -> Result<Option<Reflectance>, RigError> {
        (self.inspection.person).map_or(Ok(None), |person| person.measure(pattern))
    }
}
