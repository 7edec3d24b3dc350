//! From known-good panels to limits, or to the reason why they give none.

use std::path::PathBuf;

use inkbench_input::{InputError, printable};
use inkbench_measure::{Celsius, Header, Measurement, Origin, Unit};
use serde::Serialize;

use super::known_good::{GoodPanel, KnownGood};
use super::quantity::{QUANTITIES, Quantity, REFRESH, usual_uncertainty};
use super::{Conditions, LearnedLimit, TemperatureRange};

const FEWEST_PANELS: usize = 10;
/// Quartiles of fewer are inexact (AEC-Q001).
const ENOUGH_PANELS: usize = 20;
const WIDEST_ROOM: Celsius = Celsius(4.0);
/// Sensors that are good to ±3 °C differ by this in one room.
const WIDEST_SENSORS: Celsius = Celsius(6.0);
/// The least ratio of times that is taken for a step of the waveform.
const LEAST_STEP: f64 = 1.03;

/// All that was learned from some records.
#[derive(Debug, Serialize)]
pub struct Lesson {
    pub panel: String,
    pub simulated: bool,
    pub panels: usize,
    #[serde(flatten)]
    pub(super) conditions: Conditions,
    pub limits: Vec<LearnedLimit>,
    /// What was left out, and why.
    pub notes: Vec<String>,
    /// What the known-good panels were tested by, and whether each is required.
    #[serde(skip)]
    pub(super) tests: Vec<(String, bool)>,
}

/// One value for each panel that has it.
type Sample<'a> = Vec<(&'a GoodPanel, &'a Measurement)>;

impl Lesson {
    /// Each place is the folder of a run or of a lot, or its records.
    pub fn from_records(places: &[PathBuf]) -> Result<Self, InputError> {
        let KnownGood { panels, left_out } = KnownGood::read(places)?;
        refuse_mixtures(&panels)?;
        if panels.len() < FEWEST_PANELS {
            return Err(too_few(panels.len(), &left_out));
        }
        let first = &panels[0].run.header;
        let mut lesson = Self {
            panel: first.panel.id.clone(),
            simulated: first.rig.simulated,
            panels: panels.len(),
            conditions: conditions(first, &panels)?,
            limits: Vec::new(),
            notes: Vec::new(),
            tests: Vec::new(),
        };
        for quantity in &QUANTITIES {
            lesson.learn(quantity, &panels)?;
        }
        if lesson.limits.is_empty() {
            lesson
                .notes
                .push("test the panels with `--plan quick` or `--plan standard`".into());
            return Err(
                InputError::new("these records hold nothing to learn a limit from")
                    .with_help(lesson.notes.join("; ")),
            );
        }
        refuse_one_panel_many_times(&panels)?;
        lesson.plan_tests(&panels);
        lesson.note_who_counted(&panels, &left_out);
        Ok(lesson)
    }

    fn learn(&mut self, quantity: &Quantity, panels: &[GoodPanel]) -> Result<(), InputError> {
        let Quantity { test, name } = quantity;
        let mut sample = sample_of(quantity, panels);
        if sample.is_empty() {
            return Ok(());
        }
        // A table that the host loads has a derived time, which is the same at any temperature.
        let from_factory = |it: &Measurement| {
            *name == "factory-duration" || matches!(it.origin, None | Some(Origin::Assumed))
        };
        let stepped = *test == REFRESH && sample.iter().any(|(_, it)| from_factory(it));
        if stepped {
            sample.retain(|(panel, _)| panel.own_temperature().is_some());
        }
        let lack = if stepped && sample.len() < FEWEST_PANELS {
            Some(
                "the controller chooses this waveform by its own sensor, so temp/internal must \
                 run too, on a rig that can read the controller",
            )
        } else if sample.len() < FEWEST_PANELS {
            Some("too few panels have a value")
        } else if sample.iter().any(|(_, it)| it.value <= it.uncertainty) {
            Some("it is too small for this rig to measure")
        } else if !quantity.is_time() && self.conditions.room.is_none() {
            Some("current depends on temperature, and the rig had no reference sensor")
        } else {
            None
        };
        if let Some(why) = lack {
            self.notes
                .push(format!("{test} {name} was not learned: {why}"));
            return Ok(());
        }
        let spans_a_degree = |it: TemperatureRange| it.max.floor() > it.min.ceil();
        if stepped && !self.conditions.sensor.is_some_and(spans_a_degree) {
            self.notes.push(format!(
                "the panels' sensor readings are so close together that {test} {name} may be inconclusive \
                 for other panels: add panels, some of them tested 1 °C warmer"
            ));
        }
        if *test == REFRESH {
            refuse_a_step(&sample)?;
        }
        refuse_outliers(quantity, &sample)?;
        self.limits.extend(quantity.limit(&values(&sample)));
        Ok(())
    }

    /// The new plan runs what any of the panels was tested by.
    fn plan_tests(&mut self, panels: &[GoodPanel]) {
        for test in panels.iter().flat_map(|panel| &panel.run.header.tests) {
            let timed =
                |limit: &LearnedLimit| limit.test == test.id && limit.unit == Unit::Milliseconds;
            // A baseline that does not hold must keep the run from passing, and any rig can time BUSY.
            let required = test.required || self.limits.iter().any(timed);
            match self.tests.iter_mut().find(|(id, _)| *id == test.id) {
                Some((_, known)) => *known |= required,
                None => self.tests.push((test.id.clone(), required)),
            }
        }
    }

    fn note_who_counted(&mut self, panels: &[GoodPanel], left_out: &[String]) {
        if !left_out.is_empty() {
            self.notes
                .push(format!("left out, for not passing: {}", some_of(left_out)));
        }
        let unnamed = panels
            .iter()
            .filter(|it| it.run.header.serial.is_none())
            .count();
        if unnamed > 0 {
            self.notes.push(format!(
                "runs without a serial number count as one panel each, and there are {unnamed}"
            ));
        }
        if panels.len() < ENOUGH_PANELS {
            self.notes.push(format!(
                "{ENOUGH_PANELS} panels or more give tighter limits, and make outliers easier to detect"
            ));
        }
    }

    /// The temperatures that it was learned at, as a person reads them.
    pub fn temperatures(&self) -> String {
        match (self.conditions.room, self.conditions.sensor) {
            (Some(room), _) => room.to_string(),
            (None, Some(sensor)) => format!("{sensor} by their own sensors"),
            (None, None) => "an unknown temperature".to_owned(),
        }
    }
}

fn sample_of<'a>(quantity: &Quantity, panels: &'a [GoodPanel]) -> Sample<'a> {
    let value = |panel: &'a GoodPanel| Some((panel, panel.value(quantity.test, quantity.name)?));
    panels.iter().filter_map(value).collect()
}

fn values<'a>(sample: &Sample<'a>) -> Vec<&'a Measurement> {
    sample.iter().map(|(_, value)| *value).collect()
}

fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 5;
    match names.split_at_checked(SHOWN) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

fn too_few(count: usize, left_out: &[String]) -> InputError {
    let mut help =
        "test more panels; runs with the same serial number count as one panel".to_owned();
    if !left_out.is_empty() {
        help += &format!(". Left out, for not passing: {}", some_of(left_out));
    }
    InputError::new(format!(
        "a baseline needs {FEWEST_PANELS} good panels, and these records hold {count}"
    ))
    .with_help(help)
}

fn refuse_mixtures(panels: &[GoodPanel]) -> Result<(), InputError> {
    type Fact = fn(&Header) -> &str;
    let facts: [(&str, Fact); 4] = [
        ("simulated and real panels", |it| match it.rig.simulated {
            true => "simulated",
            false => "real",
        }),
        ("kinds of panel", |it| &it.panel.id),
        ("waveforms", |it| &it.panel.waveforms),
        ("carriers", |it| &it.rig.carrier),
    ];
    for (what, fact) in facts {
        let differ = |pair: &&[GoodPanel]| fact(&pair[0].run.header) != fact(&pair[1].run.header);
        if let Some([one, other]) = panels.windows(2).find(differ) {
            let [one, other] = [one, other]
                .map(|it| format!("{} ({})", it.label, printable(fact(&it.run.header))));
            return Err(
                InputError::new(format!("the records mix {what}: {one} and {other}"))
                    .with_help("learn a baseline for each"),
            );
        }
    }
    Ok(())
}

fn conditions(first: &Header, panels: &[GoodPanel]) -> Result<Conditions, InputError> {
    let room = TemperatureRange::around(panels.iter().filter_map(|panel| panel.run.ambient));
    let sensor = TemperatureRange::around(panels.iter().filter_map(GoodPanel::own_temperature));
    let room_is_known = panels.iter().all(|panel| panel.run.ambient.is_some());
    let unconfirmed = sensor.filter(|_| !room_is_known);
    for (window, widest) in [(room, WIDEST_ROOM), (unconfirmed, WIDEST_SENSORS)] {
        if let Some(window) = window.filter(|it| it.max - it.min > widest.0) {
            return Err(InputError::new(format!(
                "the panels were tested at {window}, and a baseline may span {widest}"
            ))
            .with_help("learn a baseline for each temperature"));
        }
    }
    Ok(Conditions {
        carrier: first.rig.carrier.clone(),
        waveforms: first.panel.waveforms.clone(),
        room: room.filter(|_| room_is_known),
        sensor,
    })
}

/// Refuses times that fall into two groups, of which the slower read colder.
fn refuse_a_step(sample: &Sample<'_>) -> Result<(), InputError> {
    let mut times: Vec<_> = (sample.iter())
        .filter_map(|(panel, it)| Some((it.value, panel.own_temperature()?, *panel)))
        .collect();
    times.sort_by(|one, other| one.0.total_cmp(&other.0));
    let ratio = |slower: usize, faster: usize| times[slower].0 / times[faster].0;
    let Some(cut) = (1..times.len()).max_by(|&a, &b| ratio(a, a - 1).total_cmp(&ratio(b, b - 1)))
    else {
        return Ok(());
    };
    let spread = ratio(cut - 1, 0).max(ratio(times.len() - 1, cut));
    let [fast, slow] =
        [&times[..cut], &times[cut..]].map(|it| TemperatureRange::around(it.iter().map(|it| it.1)));
    match (fast, slow) {
        (Some(fast), Some(slow))
            if ratio(cut, cut - 1) > LEAST_STEP.max(spread.sqrt()) && slow.max <= fast.min =>
        {
            let fewer = if cut * 2 < times.len() {
                &times[..cut]
            } else {
                &times[cut..]
            };
            let labels: Vec<_> = fewer.iter().map(|it| it.2.label.clone()).collect();
            Err(InputError::new(format!(
                "the refresh times fall into two groups, as if the waveform had a step near {}: \
                 the smaller is {}",
                Celsius(slow.max),
                some_of(&labels)
            ))
            .with_help(
                "test the panels again, 3 °C warmer or colder; `inkbench sweep` shows the steps. \
                 A panel that still stands out is not a good one",
            ))
        }
        _ => Ok(()),
    }
}

fn refuse_outliers(quantity: &Quantity, sample: &Sample<'_>) -> Result<(), InputError> {
    let Some((places, others)) = quantity.outliers(&values(sample)) else {
        return Ok(());
    };
    let describe = |place: usize| format!("{} has {}", sample[place].0.label, sample[place].1);
    let outliers: Vec<_> = places.into_iter().map(describe).collect();
    Err(InputError::new(format!(
        "{} {} has an outlier: {}, and the others {} to {}",
        quantity.test,
        quantity.name,
        some_of(&outliers),
        others.unit.show(others.least),
        others.unit.show(others.greatest)
    ))
    .with_help(
        "the outlier would widen the limit: learn the baseline without that panel's records",
    ))
}

/// Limits from one panel would fail the next.
fn refuse_one_panel_many_times(panels: &[GoodPanel]) -> Result<(), InputError> {
    let varies = |quantity: &Quantity| {
        let values = values(&sample_of(quantity, panels));
        let noise = 2.0 * usual_uncertainty(&values).unwrap_or_default();
        values
            .iter()
            .any(|it| (it.value - values[0].value).abs() > noise)
    };
    let named = panels.iter().all(|panel| panel.run.header.serial.is_some());
    if named || QUANTITIES.iter().any(varies) {
        return Ok(());
    }
    Err(
        InputError::new("these runs agree so closely that they look like runs of one panel")
            .with_help("test different panels, and give each its --serial"),
    )
}
