//! What a sweep finds, against what the simulator knows.

#![cfg(test)]

use conformance::{PANELS, Swept, sweep, sweep_with};
use inkbench_analysis::sweep::{Analysis, Fit, Model};
use inkbench_measure::{Celsius, Run, SweepMode, SweepPoint, Verdict, WaveformChoice, measured};
use inkbench_procedures::sweep::Request;
use inkbench_sim::Account;
use rstest::rstest;

pub fn between(from: f64, to: f64, step: f64) -> Request {
    Request {
        from: Some(Celsius(from)),
        to: Some(Celsius(to)),
        step: Some(step),
        repeats: Some(1),
        ..Request::new(SweepMode::Chamber)
    }
}

fn fit(run: &Run) -> Fit {
    Analysis::of(run).unwrap().full.fit.unwrap()
}

fn complaints(run: &Run) -> String {
    let results = run.points.iter().map(|point| &point.result);
    let all: Vec<_> = results
        .flat_map(|it| {
            it.why
                .iter()
                .chain(&it.warnings)
                .chain(it.findings.iter().map(|finding| &finding.message))
        })
        .collect();
    format!("{all:?} {:?}", run.stop)
}

#[track_caller]
fn assert_clean_pass(run: &Run, account: &Account) {
    assert_eq!(
        (run.verdict(), complaints(run).as_str()),
        (Verdict::Pass, "[] None")
    );
    assert_eq!(account.host_bugs, []);
    assert!(!account.powered && !account.powered_in_dew && account.otp_burns.is_empty());
    assert_eq!(account.interrupted_refreshes, 0);
}

/// Every duration of a point is within its uncertainty of a true one at that point's temperature.
#[track_caller]
fn assert_true_times(point: &SweepPoint, account: &Account) {
    let here = account
        .busy_periods
        .iter()
        .filter(|it| (it.temperature.0 - point.panel_c.0).abs() <= point.panel_uncertainty_c.0);
    let times = point.result.measurements.iter().filter(|it| {
        [
            measured::REFRESH,
            measured::PARTIAL_REFRESH,
            measured::POWER_ON,
        ]
        .contains(&it.name.as_str())
    });
    assert_ne!(times.clone().count(), 0);
    for time in times {
        let is_it = |ms: f64| (ms - time.value).abs() <= time.uncertainty;
        assert!(
            here.clone().any(|it| is_it(it.length.as_secs_f64() * 1e3)),
            "{time:?} at {}",
            point.panel_c
        );
    }
}

#[track_caller]
pub fn assert_edges_found(fit: &Fit, true_edges: &[Celsius]) {
    assert_eq!(
        (fit.model, fit.edges.len()),
        (Model::Staircase, true_edges.len()),
        "{fit:#?}"
    );
    for (edge, truth) in fit.edges.iter().zip(true_edges) {
        assert!(
            (edge.from_c..=edge.to_c).contains(truth),
            "{edge:?} for {truth}"
        );
    }
}

#[rstest]
#[case("ed029tc1", "seed=1", 5.0)]
#[case("ed029tc1", "seed=2", 2.5)]
#[case("epd2in9-v2", "seed=3", 5.0)]
#[ignore = "slow: whole sweeps"]
fn each_step_and_duration_is_found(#[case] panel: &str, #[case] keys: &str, #[case] step: f64) {
    let Swept {
        run,
        account,
        true_edges,
    } = sweep_with(panel, keys, between(0.0, 50.0, step), |_, _| ());
    let run = run.unwrap();
    assert_clean_pass(&run, &account);
    assert_edges_found(&fit(&run), &true_edges);
    run.points
        .iter()
        .for_each(|point| assert_true_times(point, &account));

    let longest = account
        .busy_periods
        .iter()
        .map(|it| it.length)
        .max()
        .unwrap();
    let timeout = Analysis::of(&run).unwrap().full.timeout.unwrap();
    assert!((1.08..1.75).contains(&(timeout.ms as f64 / longest.as_millis() as f64)));
}

#[rstest]
fn every_panel_sweeps(#[values(0, 1, 2, 3, 4, 5)] panel: usize) {
    let (run, account) = sweep(PANELS[panel], "", between(0.0, 40.0, 20.0));
    assert_clean_pass(&run, &account);
    run.points
        .iter()
        .for_each(|point| assert_true_times(point, &account));
    assert!(run.points.iter().all(|point| {
        point
            .reading(measured::ENERGY)
            .is_some_and(|energy| energy.low > 0.0)
    }));
    let plan = run.header.sweep.as_ref().unwrap();
    let host_picks = ["gde029", "epd2in9", "tink-epd29a01"].contains(&PANELS[panel]);
    assert_eq!(fit(&run).model == Model::Flat, host_picks);
    assert_eq!(
        plan.warnings.iter().any(|it| it.contains("flat")),
        host_picks
    );
    assert_eq!(
        run.points[0].reading(measured::PARTIAL_REFRESH).is_some(),
        panel >= 3
    );
}

#[rstest]
fn a_forced_sweep_maps_the_table_to_a_degree_with_the_chamber_idle(
    #[values("ed029tc1", "epd2in9-v2")] panel: &str,
) {
    let (run, account) = sweep(
        panel,
        "",
        Request {
            to: Some(Celsius(14.0)),
            ..Request::new(SweepMode::Forced)
        },
    );
    assert_clean_pass(&run, &account);
    let edges: Vec<_> = fit(&run)
        .edges
        .iter()
        .map(|edge| (edge.from_c.0, edge.to_c.0))
        .collect();
    assert_eq!(edges, [(2.0, 3.0), (7.0, 8.0), (12.0, 13.0)]);
    assert!(
        account
            .busy_periods
            .iter()
            .all(|it| it.temperature == Celsius(25.0))
    );
}

#[test]
fn a_drift_finds_the_steps_of_a_warming_panel() {
    let Swept {
        run,
        account,
        true_edges,
    } = sweep_with(
        "ed029tc1",
        "start-temp=-3,humidity=5",
        Request {
            to: Some(Celsius(20.0)),
            ..Request::new(SweepMode::Drift)
        },
        |_, _| (),
    );
    let run = run.unwrap();
    assert_clean_pass(&run, &account);
    assert_edges_found(&fit(&run), &true_edges[..4]);
    assert!(
        account
            .busy_periods
            .iter()
            .all(|it| it.temperature.0 > -0.2)
    );
}

#[test]
fn a_drift_that_starts_warm_measures_nothing_and_does_not_pass() {
    let (run, account) = sweep("ed029tc1", "", Request::new(SweepMode::Drift));
    assert_eq!(
        (run.verdict(), account.refreshes),
        (Verdict::Inconclusive, 0)
    );
}

/// 96 and 76 frames of 322 lines of 62 µs, on silicon that runs 3 to 6 % over.
#[test]
fn the_host_picks_a_table_for_each_temperature() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("banded.toml");
    let band = |up_to, counts| {
        format!(
            "[[waveforms.by-temperature]]\nup-to = {up_to}\nload = ['32 00*20 {counts} 00*6']\nupdate = ['22 04', '20', 'wait']\n"
        )
    };
    std::fs::write(
        &path,
        format!(
            "extends = 'epd2in9'\n{}{}",
            band(10, "FF FF FF 06"),
            band(50, "FF FF 1F 00")
        ),
    )
    .unwrap();
    let (run, account) = sweep(path.to_str().unwrap(), "", between(0.0, 30.0, 10.0));
    assert_clean_pass(&run, &account);
    assert_eq!(
        run.header.sweep.as_ref().unwrap().waveform,
        WaveformChoice::Table
    );
    let steps = fit(&run).steps;
    assert_eq!(steps.len(), 2);
    for (step, frames) in steps.iter().zip([96.0, 76.0]) {
        assert!(
            (1.0..1.08).contains(&(step.duration_ms / (frames * 322.0 * 0.062))),
            "{step:?}"
        );
    }
}

#[test]
fn a_point_that_does_not_settle_is_marked_and_gives_no_timeout() {
    let (run, _) = sweep("ed029tc1", "chamber-floor=4", between(0.0, 20.0, 10.0));
    let unsettled: Vec<_> = run.points.iter().filter(|point| !point.settled).collect();
    assert_eq!((unsettled.len(), unsettled[0].set_c), (1, Celsius(0.0)));
    assert!((unsettled[0].panel_c.0 - 4.0).abs() < 0.3);
    assert_eq!(run.verdict(), Verdict::Inconclusive);
    Analysis::of(&run).unwrap().full.timeout.unwrap_err();
}

#[test]
fn a_panel_is_never_powered_near_the_dew_point() {
    let (run, account) = sweep(
        "ed029tc1",
        "fault=chamber-undried",
        between(0.0, 30.0, 10.0),
    );
    assert!(!account.powered_in_dew);
    for point in &run.points {
        // Air at 25 °C and 45 % has its dew point at 12.3 °C.
        assert_eq!(
            point.result.measurements.is_empty(),
            point.set_c.0 < 15.0,
            "{point:?}"
        );
    }
    assert_eq!(run.verdict(), Verdict::Inconclusive);
}

#[test]
fn a_dead_booster_fails_a_sweep_with_a_meter() {
    let (run, _) = sweep("ed029tc1", "fault=booster-dead", between(25.0, 25.0, 5.0));
    assert_eq!(run.verdict(), Verdict::Fail);
}

#[test]
fn a_sensor_that_is_off_fails_the_sweep() {
    let (run, account) = sweep("ed029tc1", "lm75-offset=4", between(0.0, 20.0, 5.0));
    assert_eq!((run.verdict(), run.points.len()), (Verdict::Fail, 0));
    assert_eq!(run.results.last().unwrap().id, "temp/lm75");
    assert!(account.now.as_secs() < 60, "the chamber was waited for");
}

#[rstest]
fn noise_on_the_serial_lines_never_becomes_a_reading(#[values(1, 2, 3)] seed: u32) {
    let (run, account) = sweep(
        "ed029tc1",
        &format!("serial-noise=0.03,seed={seed}"),
        between(10.0, 30.0, 20.0),
    );
    assert_clean_pass(&run, &account);
    for point in &run.points {
        assert!(
            (point.air_c.unwrap().0 - point.set_c.0).abs() < 0.5,
            "{point:?}"
        );
        let energy = point.reading(measured::ENERGY).unwrap().median;
        // ED029TC1 7-2: 26.4 mW typical.
        assert!(
            (0.02..0.03).contains(&(energy / point.reading(measured::REFRESH).unwrap().median))
        );
    }
}

#[test]
fn a_shmoo_has_the_clock_steps_of_each_temperature() {
    let (run, account) = sweep(
        "ed029tc1",
        "write-limit=12MHz",
        Request {
            shmoo: true,
            ..between(40.0, 40.0, 5.0)
        },
    );
    assert_clean_pass(&run, &account);
    for point in &run.points {
        let clocks = point.result.evidence.clocks.as_ref().unwrap();
        assert!(
            clocks
                .steps
                .iter()
                .all(|step| (step.errors == 0) == (step.mhz < 12.0))
                && clocks.steps.len() > 1
        );
    }
}
