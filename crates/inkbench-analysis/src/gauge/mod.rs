//! Whether a bench, or several, can be trusted to measure panels.

mod anova;

use inkbench_input::InputError;
use inkbench_measure::statistics::mean;
use inkbench_measure::{
    Gauge, Limit, Measurement, Origin, Run, Status, Study, TestResult, Unit, Verdict,
};

use self::anova::Variances;
use crate::study::{self, study_of};

/// Of the tolerance, in percent: up to the first a gauge is good, and beyond the second unfit.
const GOOD_PERCENT: f64 = 10.0;
const MOST_PERCENT: f64 = 30.0;
const LEAST_CAPABILITY: f64 = 1.33;
const SOURCE: &str = "the usual practice of gauge studies";

fn gauge_of(run: &Run) -> Option<&Gauge> {
    match study_of(run)? {
        Study::Gauge(gauge) => Some(gauge),
        Study::Reliability { .. } => None,
    }
}

/// A panel may fail and still serve, but a seating that made no contact has measured nothing.
pub fn is_a_trial(run: &Run) -> bool {
    run.stop.is_none()
        && run.elapsed_s.is_some()
        && run
            .results
            .first()
            .is_some_and(|it| it.verdict == Verdict::Pass)
}

fn trials<'a>(runs: &'a [Run], station: &'a str, serial: &'a str) -> impl Iterator<Item = &'a Run> {
    let is_its = move |run: &&Run| {
        gauge_of(run).is_some_and(|it| it.station == station)
            && run.header.serial.as_deref() == Some(serial)
    };
    runs.iter().filter(is_its).filter(|it| is_a_trial(it))
}

/// The panels that this station's present round of trials still lacks.
pub fn due<'a>(gauge: &'a Gauge, runs: &[Run]) -> Vec<&'a str> {
    let done = |serial: &String| trials(runs, &gauge.station, serial).count();
    let round = gauge
        .serials
        .iter()
        .map(done)
        .min()
        .filter(|it| *it < gauge.trials as usize);
    gauge
        .serials
        .iter()
        .filter(|it| Some(done(it)) == round)
        .map(String::as_str)
        .collect()
}

pub fn refuse_unlike(runs: &[Run]) -> Result<(), InputError> {
    let design = |run: &Run| {
        let gauge = gauge_of(run).map(|it| Gauge {
            station: String::new(),
            ..it.clone()
        });
        (
            gauge,
            run.header.panel.fingerprint.clone(),
            run.header.plan.clone(),
            run.header.rig.simulated,
        )
    };
    match runs.windows(2).all(|pair| design(&pair[0]) == design(&pair[1])) {
        true => Ok(()),
        false => Err(InputError::new("these folders are not of one gauge study").with_help("give every station the same name, panel, plan, serial numbers, trials and tolerances")),
    }
}

/// The study as one run, which has a test for each measurement.
pub fn summary(runs: &[Run]) -> Option<Run> {
    let gauge = gauge_of(runs.first()?)?;
    let mut stations = Vec::from_iter(
        runs.iter()
            .filter_map(gauge_of)
            .map(|it| it.station.as_str()),
    );
    stations.sort_unstable();
    stations.dedup();
    let of_station = |station| {
        Vec::from_iter(
            gauge
                .serials
                .iter()
                .map(|serial| Vec::from_iter(trials(runs, station, serial))),
        )
    };
    let cells = Vec::from_iter(stations.iter().map(|it| of_station(it)));
    let plan = format!(
        "gauge study {}: {} panels, {} trials each, on {}",
        gauge.name,
        gauge.serials.len(),
        gauge.trials,
        stations.join(", ")
    );
    let mut results = Vec::new();
    if cells
        .iter()
        .flatten()
        .any(|cell| cell.len() != gauge.trials as usize)
    {
        results.push(TestResult {
            why: Some(format!("not every station has measured every panel exactly {} times", gauge.trials)),
            hint: Some("finish the study with the same command, and give each bench a --station of its own".to_owned()),
            ..TestResult::new("study", Verdict::Inconclusive)
        });
        return study::summary(runs, plan, results);
    }
    for test in &cells[0][0][0].results {
        // A threshold that was only bracketed has no spread to speak of, and the room's temperature is not the panel's property.
        for kind in test
            .measurements
            .iter()
            .filter(|it| !it.bracket && it.uncertainty > 0.0 && it.name != "temperature")
        {
            let id = format!("{}:{}", test.id, kind.name);
            let read = |run: &&Run| {
                let all = run
                    .results
                    .iter()
                    .filter(|it| it.id == test.id)
                    .flat_map(|it| &it.measurements);
                all.into_iter()
                    .find(|it| it.name == kind.name)
                    .map(|it| it.value)
            };
            let values: Option<Vec<Vec<Vec<f64>>>> = cells
                .iter()
                .map(|station| {
                    station
                        .iter()
                        .map(|cell| cell.iter().map(read).collect())
                        .collect()
                })
                .collect();
            if results.iter().all(|it: &TestResult| it.id != id) {
                results.push(match values {
                    Some(values) => judge(&id, kind, gauge, &stations, &values),
                    None => TestResult {
                        why: Some("not every trial measured it".to_owned()),
                        ..TestResult::new(&id, Verdict::NotRun)
                    },
                });
            }
        }
    }
    for asked in gauge.tolerances.keys().chain(gauge.references.keys()) {
        if results
            .iter()
            .all(|it| it.id != *asked || it.verdict == Verdict::NotRun)
        {
            results.retain(|it| it.id != *asked);
            results.push(TestResult {
                why: Some("it was given a tolerance or a reference, and the trials could not judge it".to_owned()),
                hint: Some("check the name against `inkbench explain TEST`, and that the plan and the rig measure it finely enough".to_owned()),
                ..TestResult::new(asked, Verdict::Inconclusive)
            });
        }
    }
    let mut run = study::summary(runs, plan, results)?;
    run.header.clauses.clear();
    Some(run)
}

fn judge(
    id: &str,
    kind: &Measurement,
    gauge: &Gauge,
    stations: &[&str],
    values: &[Vec<Vec<f64>>],
) -> TestResult {
    let variances = Variances::of(values);
    let own = kind
        .max
        .zip(kind.min)
        .map(|(max, min)| max - min)
        .filter(|it| *it > 0.0 && kind.origin != Some(Origin::Assumed));
    let tolerance = gauge.tolerances.get(id).copied().or(own);
    let plain = |name, value, unit| Measurement::new(name, value, 0.0, unit);
    let limit = |min, max, unit| Limit::new(min, max, unit, Origin::Field).citing(SOURCE);
    let mut result = TestResult::new(id, Verdict::NotRun);
    let mut found = vec![
        plain("repeatability", variances.repeatability.sqrt(), kind.unit)
            .noting("a standard deviation"),
    ];

    let means = Vec::from_iter(
        values
            .iter()
            .map(|it| mean(it.iter().flatten().copied()))
            .zip(stations),
    );
    let by_mean = |a: &&(f64, _), b: &&(f64, _)| a.0.total_cmp(&b.0);
    if let (Some(low), Some(high), 2..) = (
        means.iter().min_by(by_mean),
        means.iter().max_by(by_mean),
        means.len(),
    ) {
        // Each may be out by its uncertainty, and their means by chance.
        let chance = 3.0
            * (2.0 * variances.repeatability
                / (gauge.serials.len() as f64 * f64::from(gauge.trials)))
            .sqrt();
        let agreed = Limit::new(
            None,
            Some(2.0 * kind.uncertainty + chance),
            kind.unit,
            Origin::Derived,
        )
        .citing("the readings' uncertainty");
        found.push(plain(
            "reproducibility",
            variances.reproducibility.sqrt(),
            kind.unit,
        ));
        found.push(
            plain("difference between stations", high.0 - low.0, kind.unit)
                .against(&agreed)
                .noting(format!("{} reads higher than {}", high.1, low.1)),
        );
    }
    if variances.gauge() <= 1e-9 * kind.uncertainty {
        result.notes.push(
            "every trial gave the same reading, so the resolution is too coarse to show the spread"
                .to_owned(),
        );
    } else {
        if gauge.serials.len() > 1 {
            found.push(
                plain("%GRR", variances.percent_of_total(), Unit::Percent)
                    .noting("of the study's spread; panels that are much alike make it large"),
            );
            found.push(plain("ndc", variances.distinct_categories(), Unit::None));
        }
        if let Some(tolerance) = tolerance {
            let percent = variances.percent_of(tolerance);
            found.push(
                plain("%GRR of the tolerance", percent, Unit::Percent)
                    .against(&limit(None, Some(MOST_PERCENT), Unit::Percent))
                    .noting(format!("the tolerance is {}", kind.unit.show(tolerance))),
            );
            result.warnings.extend(
                (GOOD_PERCENT..=MOST_PERCENT)
                    .contains(&percent)
                    .then(|| format!("a good gauge uses under {GOOD_PERCENT} % of the tolerance")),
            );
            let bias = gauge
                .references
                .get(id)
                .map(|it| ("Cgk", mean(means.iter().map(|it| it.0)) - it));
            for (name, bias) in [("Cg", 0.0)]
                .into_iter()
                .chain(bias)
                .filter(|_| gauge.serials.len() == 1)
            {
                found.push(
                    plain(name, variances.capability(tolerance, bias), Unit::None).against(&limit(
                        Some(LEAST_CAPABILITY),
                        None,
                        Unit::None,
                    )),
                );
            }
        }
    }
    let with = |status| found.iter().find(|it| it.status == status);
    (result.verdict, result.why) = match (with(Status::Fail), with(Status::Pass)) {
        (Some(failed), _) => (
            Verdict::Fail,
            Some(format!(
                "{} is {failed}{}",
                failed.name,
                failed
                    .note
                    .as_ref()
                    .map(|it| format!(": {it}"))
                    .unwrap_or_default()
            )),
        ),
        (None, Some(_)) => (Verdict::Pass, None),
        (None, None) => (
            Verdict::NotRun,
            tolerance.is_none().then(|| {
                format!("this measurement has no tolerance to be judged against: give --tolerance {id}=WIDTH")
            }),
        ),
    };
    TestResult {
        measurements: found,
        ..result
    }
}
