//! A sweep's timeouts, against what every good unit really takes.

use conformance::{PANELS, Swept, plan, simulate, sweep, sweep_with};
use inkbench_analysis::sweep::{Analysis, Timeout};
use inkbench_measure::{Celsius, SweepMode, Verdict};
use inkbench_procedures::sweep::Request;
use rstest::rstest;

use crate::sweeps::{assert_edges_found, between};
use crate::{in_parallel, sample, share_of};

fn timeout(panel: &str, keys: &str, request: Request) -> Result<Timeout, String> {
    Analysis::of(&sweep(panel, keys, request).0)
        .unwrap()
        .full
        .timeout
}

fn finding_edges(from: f64, to: f64) -> Request {
    Request {
        step: None,
        ..between(from, to, 5.0)
    }
}

/// By the simulator's own account.
fn longest_ms(panel: &str, keys: &str, celsius: f64) -> f64 {
    let run = simulate(
        panel,
        &format!("{keys},temp={celsius},wiring=eight"),
        "busy/refresh",
    );
    let periods = run.account.busy_periods.iter();
    periods
        .map(|it| it.length.as_secs_f64() * 1e3)
        .fold(0.0, f64::max)
}

fn passes(panel: &str, keys: &str) -> bool {
    ["busy/*", "temp/*"]
        .iter()
        .all(|tests| simulate(panel, keys, tests).complaints().is_empty())
}

/// The units at both ends of the spread are swept, and one from its middle.
fn every_unit_is_covered(count: u32, ranges: &[(f64, f64)]) {
    in_parallel(&PANELS, |panel| {
        let unit = |seed| {
            format!(
                "seed={seed}{}",
                [
                    "",
                    ",refresh-scale=1.07",
                    "",
                    ",refresh-scale=0.94",
                    ",sensor-offset=-1.4",
                    ",sensor-offset=1.4"
                ][seed as usize % 6]
            )
        };
        let mut units: Vec<_> = (0..)
            .map(unit)
            .filter(|keys| passes(panel, keys))
            .take(count as usize)
            .map(|keys| (longest_ms(panel, &keys, 25.0), keys))
            .collect();
        units.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(from, to) in ranges {
            // No waveform here is slower in the warm.
            let truths = units.iter().map(|(_, keys)| longest_ms(panel, keys, from));
            let longest = truths.fold(0.0, f64::max);
            for place in [0, units.len() / 2, units.len() - 1] {
                let keys = &units[place].1;
                let found = timeout(panel, keys, between(from, to, 20.0)).unwrap();
                let ratio = found.ms as f64 / longest;
                assert!(
                    (1.0..1.75).contains(&ratio) && found.from_c.0 < from + 0.6,
                    "{panel} {keys} from {from}: {ratio} {found:?}"
                );
            }
        }
    });
}

#[test]
#[ignore = "slow: whole sweeps"]
fn a_timeout_covers_other_units() {
    every_unit_is_covered(12, &[(10.0, 30.0)]);
}

#[test]
#[ignore = "slow: 1,200 units, when exhaustive"]
fn a_timeout_covers_many_units_of_each_panel() {
    every_unit_is_covered(
        share_of(200),
        &Vec::from_iter(sample(
            [(0.0, 40.0), (4.5, 25.0), (14.8, 30.0), (25.0, 35.0)],
            1,
        )),
    );
}

/// The last figure is what a good unit takes in that range.
#[rstest]
#[case("epd2in9-v2", "", Some("G3"), (0.0, 10.0), 8909)]
#[case("ed029tc1", "", Some("U2"), (3.0, 25.0), 8065)]
#[case("epd2in9-v2", "carrier=waveshare-pwr,sensor-offset=8", None, (0.0, 10.0), 7394)]
#[case("ed029tc1", "ignores=E0", None, (0.0, 10.0), 8360)]
#[ignore = "slow: whole sweeps"]
fn a_timeout_covers_what_this_unit_does_not_show(
    #[case] panel: &str,
    #[case] keys: &str,
    #[case] serial: Option<&str>,
    #[case] range: (f64, f64),
    #[case] needed: u64,
) {
    let swept = sweep_with(
        panel,
        keys,
        finding_edges(range.0, range.1),
        |simulator, _| serial.iter().for_each(|it| simulator.seat(it)),
    );
    assert!(
        Analysis::of(&swept.run.unwrap())
            .unwrap()
            .full
            .timeout
            .unwrap()
            .ms
            > needed
    );
}

#[rstest]
#[case(
    "ed029tc1",
    "refresh-scale=0.75",
    SweepMode::Chamber,
    "failed busy/refresh"
)]
#[case(
    "epd2in9-v2",
    "sensor-offset=8",
    SweepMode::Chamber,
    "failed temp/internal"
)]
#[case("epd2in9-v2", "ignores=1A", SweepMode::Forced, "failed")]
#[case(
    "epd2in9-v2",
    "ignores=1A,wiring=eight,reads=no",
    SweepMode::Forced,
    "failed told"
)]
#[case("ed029tc1", "ignores=E0", SweepMode::Forced, "may have ignored")]
#[case("ed013tc1", "reads=no", SweepMode::Chamber, "could not be read")]
fn a_doubtful_specimen_gives_no_timeout(
    #[case] panel: &str,
    #[case] keys: &str,
    #[case] mode: SweepMode,
    #[case] why: &str,
) {
    let refusal = timeout(
        panel,
        keys,
        Request {
            mode,
            ..between(20.0, 30.0, 10.0)
        },
    )
    .unwrap_err();
    assert!(refusal.contains(why), "{refusal}");
}

/// 150 frames of 322 lines of 62 µs, on silicon that runs at least 3 % over.
#[test]
fn a_table_on_which_no_point_falls_is_covered() {
    let folder = tempfile::tempdir().unwrap();
    let band = |(up_to, counts)| {
        format!(
            "[[waveforms.by-temperature]]\nup-to = {up_to}\nload = ['32 00*20 {counts} 00*5']\nupdate = ['22 04', '20', 'wait']\n"
        )
    };
    let bands = [(10, "FF*3 00 00"), (14, "FF*5"), (50, "FF FF 1F 00 00")].map(band);
    let path = folder.path().join("banded.toml");
    std::fs::write(&path, format!("extends = 'epd2in9'\n{}", bands.concat())).unwrap();
    let found = timeout(path.to_str().unwrap(), "", between(10.0, 20.0, 5.0)).unwrap();
    assert!(found.ms as f64 > 150.0 * 322.0 * 0.062 * 1.15, "{found:?}");
}

#[rstest]
fn a_range_may_begin_at_the_room(#[values(None, Some(5.0))] step: Option<f64>) {
    let found = timeout(
        "ed029tc1",
        "",
        Request {
            step,
            ..between(25.0, 35.0, 5.0)
        },
    )
    .unwrap();
    assert!(
        found.from_c < Celsius(25.5) && found.to_c > Celsius(34.5),
        "{found:?}"
    );
}

#[rstest]
#[case("ed029tc1", "seed=0")]
#[case("epd2in9-v2", "seed=1")]
#[case("ed029tc1", "seed=2,reads=no")]
#[ignore = "slow: whole sweeps"]
fn the_default_sweep_brackets_each_edge_sooner_than_a_grid_ends(
    #[case] panel: &str,
    #[case] keys: &str,
) {
    let Swept {
        run,
        account,
        true_edges,
    } = sweep_with(panel, keys, Request::new(SweepMode::Chamber), |_, _| ());
    let run = run.unwrap();
    let fit = Analysis::of(&run).unwrap().full.fit.unwrap();
    assert_edges_found(&fit, &true_edges);
    assert!(
        fit.edges.iter().all(|it| it.to_c.0 - it.from_c.0 <= 1.5),
        "{:?}",
        fit.edges
    );
    // The 5 K grid takes 6.7 hours or more.
    assert!(
        run.verdict() == Verdict::Pass && account.now.as_secs_f64() < 6.7 * 3600.0,
        "{:?}",
        account.now
    );
}

#[test]
fn without_a_map_points_are_added_where_neighbours_differ() {
    let Swept {
        run, true_edges, ..
    } = sweep_with("ed013tc1", "", finding_edges(10.0, 20.0), |_, _| ());
    let fit = Analysis::of(&run.unwrap()).unwrap().full.fit.unwrap();
    assert_edges_found(&fit, &true_edges[2..4]);
    assert!(
        fit.edges.iter().all(|it| it.to_c.0 - it.from_c.0 <= 1.5),
        "{:?}",
        fit.edges
    );
}

#[test]
fn the_plan_limit_rejects_a_panel_too_slow_for_the_timeout() {
    let found = timeout("ed029tc1", "", between(0.0, 30.0, 30.0)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.toml");
    std::fs::write(
        &path,
        format!(
            "tests = ['busy/refresh']\n{}\nduration = {{ min = 0, max = 9000 }}",
            found.plan_limit.unwrap()
        ),
    )
    .unwrap();
    let path = path.to_str().unwrap();
    let scale = found.ms as f64 / longest_ms("ed029tc1", "seed=0", 0.0);
    assert_eq!(
        simulate("ed029tc1", &format!("refresh-scale={scale}"), path)
            .run
            .verdict(),
        Verdict::Fail
    );
    assert_eq!(
        simulate("ed029tc1", "unit=slowest,temp=25", path)
            .run
            .verdict(),
        Verdict::Pass
    );

    std::fs::write(
        path,
        "extends = 'quick'\n[limits.'busy/refresh']\nfactory-duration = { max = 3600 }",
    )
    .unwrap();
    let planned = timeout(
        "ed029tc1",
        "",
        Request {
            plan: Some(plan(path)),
            ..between(0.0, 30.0, 30.0)
        },
    )
    .unwrap();
    assert!(
        (3600 * 24 / 10..found.ms).contains(&planned.ms),
        "{planned:?}"
    );
}

#[test]
fn the_slowest_unit_passes_and_is_within_every_timeout() {
    in_parallel(&PANELS, |panel| {
        let slowest = simulate(panel, "unit=slowest,temp=25", "standard");
        slowest.assert_passes();
        let analysis = Analysis::of(&sweep(panel, "seed=3", between(0.0, 30.0, 30.0)).0).unwrap();
        let longest = longest_ms(panel, "unit=slowest", 0.0);
        assert!(
            (longest..1.45 * longest).contains(&(analysis.full.timeout.unwrap().ms as f64)),
            "{panel}"
        );
        for curve in analysis.power {
            let took = slowest.measurement(&format!("busy/{}", curve.name), "duration");
            assert!(
                took.max.unwrap() < curve.timeout.unwrap().ms as f64,
                "{panel}"
            );
        }
    });
}
