//! Checks what the user asks for against the panel and the rig file, before anything is opened.

use std::ops::RangeInclusive;
use std::time::Duration;

use inkbench_analysis::sweep::grid;
use inkbench_drive::Program;
use inkbench_input::InputError;
use inkbench_measure::{Celsius, Limit, SweepMode, SweepPlan, WaveformChoice};
use inkbench_panel::{Figure, Panel};
use inkbench_rig::Setup;
use inkbench_suite::Plan;

use super::soak::Criterion;
use super::{Sweep, air, route};

const TEMPERATURES: RangeInclusive<f64> = -55.0..=125.0;
const STEPS: RangeInclusive<f64> = 0.1..=180.0;
const REPEATS: RangeInclusive<u32> = 1..=100;
const SOAK_MINUTES: RangeInclusive<f64> = 1.0..=1440.0;

/// A panel warms ever more slowly as it nears the room, so a drift stops this far short, in K.
const SHORT_OF_THE_ROOM: f64 = 3.0;
/// The panel file's limits on BUSY are for room temperature.
const COLD_PATIENCE: u32 = 4;

/// `None` takes the default for the mode.
#[derive(Debug, Clone)]
pub struct Request {
    pub mode: SweepMode,
    pub from: Option<Celsius>,
    pub to: Option<Celsius>,
    /// In K.
    pub step: Option<f64>,
    pub repeats: Option<u32>,
    pub soak_minutes: Option<f64>,
    pub beyond_operating_range: bool,
    pub shmoo: bool,
    pub serial: Option<String>,
    pub driver: Option<Program>,
    /// The plan or baseline by which lots of this panel are judged.
    pub plan: Option<Plan>,
}

fn require(
    holds: bool,
    cause: impl std::fmt::Display,
    help: impl std::fmt::Display,
) -> Result<(), InputError> {
    holds
        .then_some(())
        .ok_or_else(|| InputError::new(cause).with_help(help))
}

fn within<T: PartialOrd + std::fmt::Display>(
    flag: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T, InputError> {
    let help = format!("give {} to {}", range.start(), range.end());
    require(
        range.contains(&value),
        format!("{flag} {value} is out of range"),
        help,
    )?;
    Ok(value)
}

pub fn holds(range: &Limit, celsius: Celsius) -> bool {
    range.min.is_none_or(|min| min <= celsius.0) && range.max.is_none_or(|max| celsius.0 <= max)
}

fn choice(panel: &Panel) -> WaveformChoice {
    let all = &panel.waveforms;
    match (all.by_temperature.as_slice(), &all.register, &all.factory) {
        ([_, ..], ..) => WaveformChoice::Table,
        ([], None, Some(_)) => WaveformChoice::Controller,
        _ => WaveformChoice::Fixed,
    }
}

impl Request {
    pub const fn new(mode: SweepMode) -> Self {
        Self {
            mode,
            from: None,
            to: None,
            step: None,
            repeats: None,
            soak_minutes: None,
            beyond_operating_range: false,
            shmoo: false,
            serial: None,
            driver: None,
            plan: None,
        }
    }

    pub fn plan(self, panel: &Panel, setup: &Setup) -> Result<Sweep, InputError> {
        self.driver.as_ref().map_or(Ok(()), Program::check)?;
        let (usual_step, usual_repeats) = match self.mode {
            SweepMode::Chamber => (5.0, 5),
            SweepMode::Forced => (1.0, 1),
            SweepMode::Drift => (2.0, 1),
        };
        let step = within("--step", self.step.unwrap_or(usual_step), STEPS)?;
        let repeats = within("--repeats", self.repeats.unwrap_or(usual_repeats), REPEATS)?;
        let (from, to) = self.range(panel, setup)?;
        let grid = grid(from, to, step);
        let points = match self.mode {
            SweepMode::Chamber => route::round_trip(&grid, setup.room),
            SweepMode::Forced | SweepMode::Drift => route::rising(&grid),
        };
        for point in &points {
            self.check_temperature(panel, point.set_c)?;
        }
        let probe = setup.probe(from, to);
        match self.mode {
            SweepMode::Chamber => check_chamber(setup)?,
            SweepMode::Forced => check_forced(panel, &grid)?,
            SweepMode::Drift => check_drift(setup, probe.is_some())?,
        }
        let minutes = self
            .soak_minutes
            .map(|minutes| within("--soak", minutes, SOAK_MINUTES))
            .transpose()?;
        let soak = Criterion::new(
            probe.as_ref(),
            minutes.map(|minutes| Duration::from_secs_f64(minutes * 60.0)),
        );
        let beyond_operating_range = points
            .iter()
            .any(|point| !holds(&panel.operating, point.set_c));
        let mut plan = SweepPlan {
            mode: self.mode,
            points,
            repeats,
            waveform: self.choice(panel),
            probe,
            soak: match self.mode {
                SweepMode::Chamber => soak.to_string(),
                SweepMode::Forced => "none: the panel stays at the room's temperature".to_owned(),
                SweepMode::Drift => {
                    "none: the panel is measured as it warms past each point".to_owned()
                }
            },
            soak_s: (self.mode == SweepMode::Chamber).then_some(soak.length.as_secs_f64()),
            beyond_operating_range,
            shmoo: self.shmoo,
            driver: self.driver.as_ref().map(Program::to_string),
            range_c: Some([from, to]),
            finds_edges: self.mode == SweepMode::Chamber
                && self.step.is_none()
                && matches!(
                    self.choice(panel),
                    WaveformChoice::Controller | WaveformChoice::Driver
                ),
            good_panels: Some(super::good_panels::of(panel, self.choice(panel))),
            warnings: Vec::new(),
        };
        plan.warnings = warnings(&plan, panel, setup);
        Ok(Sweep {
            plan,
            facts: panel.facts(),
            panel: patient(panel),
            qualification: self
                .plan
                .unwrap_or_default()
                .only(&super::survey::QUALIFYING_TESTS.map(str::to_owned))?,
            serial: self.serial,
            driver: self.driver,
            soak,
            step,
        })
    }

    fn choice(&self, panel: &Panel) -> WaveformChoice {
        match self.driver {
            Some(_) => WaveformChoice::Driver,
            None => choice(panel),
        }
    }

    fn range(&self, panel: &Panel, setup: &Setup) -> Result<(Celsius, Celsius), InputError> {
        let room = setup.room.0;
        let hottest = panel.operating.max.unwrap_or(room);
        let top = match self.mode {
            SweepMode::Drift => hottest.min(room - SHORT_OF_THE_ROOM),
            _ => hottest,
        };
        let from = self
            .from
            .map_or(panel.operating.min.unwrap_or(room), |from| from.0);
        let from = Celsius(within("--from", from, TEMPERATURES)?);
        let to = Celsius(within(
            "--to",
            self.to.map_or(top, |to| to.0),
            TEMPERATURES,
        )?);
        for end in [from, to] {
            self.check_temperature(panel, end)?;
        }
        require(
            from <= to,
            format!("the sweep would go from {from} down to {to}"),
            "give the colder end as --from and the warmer as --to",
        )?;
        require(
            self.mode != SweepMode::Drift || to.0 < room,
            format!("a panel never warms to {to} in a room at {}", setup.room),
            "give a lower --to, or use a chamber",
        )?;
        Ok((from, to))
    }

    fn check_temperature(&self, panel: &Panel, celsius: Celsius) -> Result<(), InputError> {
        let (id, operating) = (&panel.id, &panel.operating);
        if !holds(operating, celsius) {
            let storage = panel.figures.get(&Figure::Storage);
            require(
                storage.is_some_and(|storage| holds(storage, celsius)),
                match storage {
                    Some(storage) => {
                        format!("{celsius} is outside even the storage range of {id}, {storage}")
                    }
                    None => format!(
                        "{celsius} is outside the operating range of {id}, and its file gives no \
                         storage range"
                    ),
                },
                format!("keep --from and --to within {operating}"),
            )?;
            require(
                self.beyond_operating_range,
                format!("{celsius} is outside the operating range of {id}, {operating}"),
                "narrow --from and --to, or give --beyond-operating-range, which is recorded and \
                 may harm the panel",
            )?;
        }
        require(
            self.choice(panel) != WaveformChoice::Table || panel.waveforms.at(celsius).is_some(),
            format!("the panel file has no table for {celsius}"),
            "add one under [[waveforms.by-temperature]], or give a lower --to",
        )
    }
}

fn check_chamber(setup: &Setup) -> Result<(), InputError> {
    require(
        !setup.shares_i2c() || setup.reference.is_none() || setup.dry_enclosure,
        "the probe shares its bus with the panel's LM75, so the panel would be powered even if \
         condensation formed on it",
        "take the panel's LM75 off the adapter's bus, or dry the air and put `dry-enclosure = \
         true` in the rig file",
    )?;
    require(
        setup.chamber.is_some(),
        "the rig has no chamber",
        "declare one under [chamber] in a rig file, or sweep without one: --forced or --drift",
    )
}

fn check_forced(panel: &Panel, grid: &[Celsius]) -> Result<(), InputError> {
    require(
        grid.iter().all(|told| told.0.fract() == 0.0),
        "a forced temperature must be a whole number of degrees",
        "give whole numbers for --from, --to and --step",
    )?;
    match choice(panel) {
        WaveformChoice::Table | WaveformChoice::Driver => Ok(()),
        WaveformChoice::Controller => require(
            panel.controller().forcing(Celsius(0.0), &[]).is_some(),
            format!(
                "there is no published way to force the temperature of the {}",
                panel.controller()
            ),
            "use a chamber, or --drift",
        ),
        WaveformChoice::Fixed => require(
            false,
            format!(
                "{} gets one table from the host, so a forced temperature would change nothing",
                panel.id
            ),
            "give the supplier's tables under [[waveforms.by-temperature]] in a panel file",
        ),
    }
}

fn check_drift(setup: &Setup, has_probe: bool) -> Result<(), InputError> {
    require(
        setup.dry_enclosure,
        "water condenses on a cold panel in room air",
        "seal the panel in a box with desiccant before cooling it, and put `dry-enclosure = true` \
         in the rig file",
    )?;
    require(
        has_probe,
        "--drift needs a probe at the panel",
        "declare one under [reference] in the rig file",
    )
}

fn warnings(plan: &SweepPlan, panel: &Panel, setup: &Setup) -> Vec<String> {
    let in_chamber = plan.mode == SweepMode::Chamber;
    let unswitched = setup.shares_i2c() || setup.pins.power.is_none() && setup.supply.is_none();
    let all = [
        (
            plan.waveform == WaveformChoice::Fixed,
            "the host gives this panel one waveform at every temperature, so the curve will be \
             flat and say nothing about the film; give the supplier's tables under \
             [[waveforms.by-temperature]] in a panel file"
                .to_owned(),
        ),
        (
            plan.beyond_operating_range,
            format!(
                "the panel is refreshed outside its operating range, {}",
                panel.operating
            ),
        ),
        (
            in_chamber && plan.probe.is_none(),
            "there is no probe at the panel, so each point waits a fixed time, and its \
             temperature is the chamber's"
                .to_owned(),
        ),
        (
            plan.mode != SweepMode::Forced && unswitched,
            format!(
                "the rig cannot keep the panel's supply off, so within {} K of the dew point the \
                 panel is only left idle",
                air::DEW_MARGIN
            ),
        ),
        (
            plan.mode == SweepMode::Drift,
            "the probe and the glass warm at different rates, and that difference is not in the \
             uncertainties"
                .to_owned(),
        ),
    ];
    all.into_iter()
        .filter_map(|(applies, text)| applies.then_some(text))
        .collect()
}

/// The panel with room for a slow refresh in the cold, which is what a sweep is there to find.
fn patient(panel: &Panel) -> Panel {
    let mut panel = panel.clone();
    panel.busy.timeout *= COLD_PATIENCE;
    panel.thresholds.refresh_max = panel.busy.timeout;
    panel.thresholds.busy_stuck = panel.busy.timeout;
    panel
}
