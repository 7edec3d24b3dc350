//! Plans as TOML.

use std::collections::BTreeMap;
use std::path::Path;

use inkbench_analysis::baseline::{Conditions, TemperatureRange};
use inkbench_input::{InputError, MAX_TOML_BYTES, Source, did_you_mean};
use inkbench_measure::Unit;
use serde::Deserialize;
use toml::Spanned;

use crate::baseline::Baseline;
use crate::outcome::{Bounds, LimitsByTest};
use crate::plan::{matches, suggest_test};
use crate::{Plan, TESTS, Test};

const FORMAT: u32 = 1;
const MAX_REPEATS: u32 = 10_000;

const BUILT_IN: [(&str, &str); 3] = [
    ("quick", include_str!("../plans/quick.toml")),
    ("standard", include_str!("../plans/standard.toml")),
    ("full", include_str!("../plans/full.toml")),
];

type Name = Spanned<String>;
type WrittenLimits = BTreeMap<Name, BTreeMap<Name, WrittenBounds>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "format")]
    _format: Option<u32>,
    title: Option<String>,
    extends: Option<Name>,
    tests: Option<Spanned<Vec<Name>>>,
    required: Option<Vec<Name>>,
    #[serde(default)]
    repeats: BTreeMap<Name, Spanned<u32>>,
    #[serde(default)]
    limits: WrittenLimits,
    baseline: Option<WrittenBaseline>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenBaseline {
    panel: String,
    simulated: bool,
    carrier: String,
    waveforms: String,
    room: Option<Spanned<TemperatureRange>>,
    sensor: Option<Spanned<TemperatureRange>>,
    #[serde(default)]
    limits: WrittenLimits,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenBounds {
    min: Option<f64>,
    max: Option<f64>,
    unit: Option<Unit>,
}

impl Plan {
    /// A built-in plan by its id, or a TOML file.
    pub fn load(name: &str) -> Result<Self, InputError> {
        let path = Path::new(name);
        match built_in(name) {
            Some(plan) => plan,
            None if path.extension().is_some() || path.exists() => {
                Self::parse(&Source::read(path, MAX_TOML_BYTES)?)
            }
            None => Err(
                InputError::new(format!("unknown plan `{name}`")).with_help(format!(
                    "{} A path to a .toml file works too",
                    suggest_plan(name)
                )),
            ),
        }
    }

    pub fn built_in() -> impl Iterator<Item = Self> {
        BUILT_IN.iter().filter_map(|(id, _)| built_in(id)?.ok())
    }

    pub(crate) fn parse(source: &Source) -> Result<Self, InputError> {
        let written: Written = source.toml(FORMAT)?;
        let reader = Reader(source);
        let mut plan = match &written.extends {
            Some(base) => built_in(base.get_ref()).ok_or_else(|| {
                reader.mistake(
                    base,
                    format!("unknown plan `{base}`"),
                    suggest_plan(base.get_ref()),
                )
            })??,
            None => Self::default(),
        };
        plan.name = source.name().to_owned();
        plan.title = written.title.unwrap_or_default();
        match &written.tests {
            Some(tests) if tests.get_ref().is_empty() => {
                return Err(reader.mistake(
                    tests,
                    "no test is listed",
                    "see `inkbench list tests`",
                ));
            }
            Some(tests) => {
                (plan.tests, plan.looks_if_it_can) = (reader.patterns(tests.get_ref())?, false)
            }
            None if written.extends.is_some() => {}
            None => {
                return Err(source.error("the plan chooses no tests").at_line(1).with_help(
                    "add `tests = [\"busy/*\"]`, or start from a built-in plan with `extends = \"standard\"`",
                ));
            }
        }
        if let Some(required) = &written.required {
            plan.required = Some(reader.patterns(required)?);
            required
                .iter()
                .try_for_each(|pattern| reader.planned(pattern, &plan))?;
        }
        if written.required.is_none() && written.tests.is_some() {
            plan.named = plan.tests.clone();
        }
        let mut repeats: Vec<_> = written.repeats.iter().collect();
        repeats.sort_by_key(|(pattern, _)| pattern.span().start);
        for (pattern, count) in repeats {
            reader.planned(pattern, &plan)?;
            if !(1..=MAX_REPEATS).contains(count.get_ref()) {
                let help = format!("give 1 to {MAX_REPEATS}");
                return Err(reader.mistake(count, "this is not a valid number of repeats", help));
            }
            plan.repeats
                .push((pattern.get_ref().clone(), *count.get_ref()));
        }
        plan.limits.extend(reader.limits(&written.limits, &plan)?);
        if let Some(baseline) = written.baseline {
            plan.baseline = Some(reader.baseline(baseline, &plan)?);
        }
        Ok(plan)
    }
}

fn built_in(name: &str) -> Option<Result<Plan, InputError>> {
    let (id, text) = BUILT_IN
        .iter()
        .find(|(id, _)| id.eq_ignore_ascii_case(name))?;
    let looking = |plan| Plan {
        looks_if_it_can: *id == "standard",
        ..plan
    };
    Some(Plan::parse(&Source::new(id, text)).map(looking))
}

fn suggest_plan(name: &str) -> String {
    let advice = did_you_mean(name, BUILT_IN.map(|(id, _)| id));
    if advice.ends_with('?') {
        advice
    } else {
        advice + "."
    }
}

struct Reader<'a>(&'a Source);

impl Reader<'_> {
    fn mistake<T>(
        &self,
        at: &Spanned<T>,
        cause: impl std::fmt::Display,
        help: impl std::fmt::Display,
    ) -> InputError {
        self.0.error_at(at.span(), cause).with_help(help)
    }

    fn patterns(&self, patterns: &[Name]) -> Result<Vec<String>, InputError> {
        let known = |pattern: &Name| {
            let text = pattern.get_ref();
            if TESTS.iter().any(|test| matches(text, test)) {
                return Ok(text.to_lowercase());
            }
            Err(self.mistake(
                pattern,
                format!("`{text}` matches no test"),
                suggest_test(text),
            ))
        };
        patterns.iter().map(known).collect()
    }

    /// A requirement or a limit on a test that never runs would be ignored in silence.
    fn planned(&self, pattern: &Name, plan: &Plan) -> Result<(), InputError> {
        self.patterns(std::slice::from_ref(pattern))?;
        if TESTS
            .iter()
            .any(|test| matches(pattern.get_ref(), test) && plan.runs(test))
        {
            return Ok(());
        }
        Err(self.mistake(
            pattern,
            format!("the plan does not run `{pattern}`"),
            "add it to `tests`",
        ))
    }

    fn limits(&self, written: &WrittenLimits, plan: &Plan) -> Result<LimitsByTest, InputError> {
        let mut limits = LimitsByTest::new();
        for (id, measurements) in written {
            let test = Test::named(id.get_ref()).ok_or_else(|| {
                let help = did_you_mean(id.get_ref(), TESTS.iter().map(|test| test.id));
                self.mistake(id, format!("unknown test `{id}`"), help)
            })?;
            self.planned(id, plan)?;
            for (name, bounds) in measurements {
                let bounds = self.bounds(test, name, bounds)?;
                let of_test = limits.entry(test.id.to_owned()).or_default();
                of_test.insert(name.get_ref().clone(), bounds);
            }
        }
        Ok(limits)
    }

    fn baseline(&self, written: WrittenBaseline, plan: &Plan) -> Result<Baseline, InputError> {
        let window = |window: Spanned<TemperatureRange>| match *window.get_ref() {
            it if it.min <= it.max && (it.max - it.min).is_finite() => Ok(it),
            _ => Err(self.mistake(
                &window,
                "this is not a valid range of temperatures",
                "give `min` and `max` in °C, the lower as `min`",
            )),
        };
        Ok(Baseline {
            limits: self.limits(&written.limits, plan)?,
            panel: written.panel,
            simulated: written.simulated,
            conditions: Conditions {
                carrier: written.carrier,
                waveforms: written.waveforms,
                room: written.room.map(window).transpose()?,
                sensor: written.sensor.map(window).transpose()?,
            },
        })
    }

    fn bounds(
        &self,
        test: &Test,
        name: &Name,
        written: &WrittenBounds,
    ) -> Result<Bounds, InputError> {
        let id = test.id;
        let Some((_, unit)) = test
            .measures
            .iter()
            .find(|(known, _)| known == name.get_ref())
        else {
            let help = match test.measures {
                [] => "it takes no limits".to_owned(),
                known => did_you_mean(name.get_ref(), known.iter().map(|(known, _)| *known)),
            };
            return Err(self.mistake(name, format!("`{id}` does not measure `{name}`"), help));
        };
        let WrittenBounds { min, max, .. } = *written;
        let cause = match (min, max) {
            _ if written.unit.is_some_and(|given| given != *unit) => "is in another unit",
            (None, None) => "has no bounds",
            _ if min.into_iter().chain(max).any(|bound| !bound.is_finite()) => "is not a number",
            (Some(min), Some(max)) if min > max => "has its minimum above its maximum",
            _ => return Ok(Bounds { min, max }),
        };
        let help = format!("give `min`, `max` or both, in {unit}");
        Err(self.mistake(name, format!("the limit on `{name}` {cause}"), help))
    }
}

#[cfg(test)]
mod tests {
    use inkbench_panel::Panel;
    use rstest::rstest;

    use super::*;

    #[test]
    fn every_built_in_plan_loads() {
        assert_eq!(Plan::built_in().count(), BUILT_IN.len());
    }

    #[test]
    fn a_plan_of_its_own_requires_all_it_lists_and_the_last_repeat_counts() {
        let text = "tests = ['busy/re*', 'temp/lm75']\n[repeats]\n'busy/refresh' = 2\n'*' = 7";
        let plan = Plan::parse(&Source::new("plan.toml", text)).unwrap();
        let planned = plan.for_panel(&Panel::load("gde029").unwrap());
        let planned: Vec<_> = planned
            .iter()
            .map(|p| (p.test.id, p.required, p.repeats))
            .collect();
        assert_eq!(
            planned,
            [
                ("contact", true, 1),
                ("busy/refresh", true, 7),
                ("temp/lm75", true, 7)
            ]
        );
    }

    #[rstest]
    #[case("requierd = []", "did you mean `required`?")]
    #[case("tests = ['bussy/refresh']", "did you mean `busy/refresh`?")]
    #[case("tests = []", "list tests")]
    #[case("required = ['spi/*']", "add it to `tests`")]
    #[case("repeats = { 'busy/*' = 0 }", "give 1 to")]
    #[case(
        "limits.'busy/refrsh'.duration.max = 1",
        "did you mean `busy/refresh`?"
    )]
    #[case("limits.'busy/refresh'.duraton.max = 1", "did you mean `duration`?")]
    #[case("limits.'busy/refresh'.duration.maks = 1", "`max`")]
    #[case("limits.'busy/refresh'.duration = { min = 2, max = 1 }", "in ms")]
    #[case("limits.'busy/refresh'.duration = { max = nan }", "in ms")]
    #[case("limits.'busy/refresh'.duration = { max = 1, unit = 'us' }", "in ms")]
    #[case("limits.'spi/write-margin'.max-clock.min = 1", "add it to `tests`")]
    #[case(
        "baseline = { panel = 'p', carrier = '', waveforms = '' }",
        "`simulated = "
    )]
    #[case(
        "baseline = { panel = 'p', simulated = true, carrier = '', waveforms = '', room = { min = 2, max = 1 } }",
        "in °C"
    )]
    fn a_mistake_has_a_line_and_a_way_out(#[case] line: &str, #[case] help: &str) {
        let source = Source::new("plan.toml", &format!("extends = 'quick'\n{line}"));
        let error = Plan::parse(&source).unwrap_err();
        assert_eq!(error.line(), Some(2), "{error}");
        assert!(error.advice().unwrap().contains(help), "{error:?}");
    }
}
