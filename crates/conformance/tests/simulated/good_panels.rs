//! No false fail.

use conformance::{PANELS, simulate};
use inkbench_measure::Verdict;
use inkbench_sim::{CARRIERS, QUIRKS};
use rstest::rstest;

use crate::{in_parallel, rig_file, sample, share_of};

#[test]
fn the_full_rig_runs_every_test_that_the_panel_has() {
    for panel in PANELS {
        let simulated = simulate(panel, "", "standard");
        simulated.assert_clean_pass();
        let lacks = conformance::lacks(panel).filter(|it| !it.starts_with("image/"));
        assert_eq!(
            simulated.with_verdict(Verdict::NotRun),
            Vec::from_iter(lacks),
            "{panel}"
        );
    }
}

#[rstest]
#[ignore = "slow: 600 runs, when exhaustive"]
fn many_units_of_each_panel_pass(#[values(0, 25, 40)] celsius: i32) {
    in_parallel(&PANELS, |panel| {
        for seed in 0..share_of(100) {
            simulate(panel, &format!("seed={seed},temp={celsius}"), "standard").assert_passes();
        }
    });
}

#[test]
fn equal_seeds_give_equal_runs() {
    let results = |keys| simulate("gde029", keys, "quick").run.results;
    assert_eq!(results("seed=7"), results("seed=7"));
    assert_ne!(results("seed=7"), results("seed=8"));
}

/// The plans, on each carrier both declared and not, with and without reads and extras.
/// It takes one of each `every` rigs, from the `first`.
fn passes_on_rigs(panel: &str, keys: &str, first: usize, every: usize) {
    let folder = tempfile::tempdir().unwrap();
    let mut rigs = vec![keys.to_owned(), format!("wiring=eight,reads=no,{keys}")];
    rigs.extend(
        CARRIERS
            .iter()
            .map(|carrier| format!("wiring=eight,carrier={},{keys}", carrier.name)),
    );
    let behind_a_regulator = format!("carrier=waveshare-pwr,{keys}");
    rigs.push(behind_a_regulator.clone());
    rigs.push(rig_file(&folder, &format!("carrier=waveshare,{keys}"), ""));
    for (rig, plan) in
        (rigs.iter().skip(first).step_by(every)).flat_map(|rig| [(rig, "quick"), (rig, "standard")])
    {
        match simulate(panel, rig, plan) {
            // A microampere cannot be resolved beside the carrier's own current.
            run if *rig == behind_a_regulator => run.assert_passes(),
            run => run.assert_clean_pass(),
        }
    }
}

#[test]
#[ignore = "slow: a run for each carrier of each panel"]
fn every_carrier_passes_on_eight_wires() {
    in_parallel(&PANELS, |panel| passes_on_rigs(panel, "", 0, 1));
}

fn assumptions() -> Vec<String> {
    let quirks = QUIRKS.iter().map(|quirk| format!("quirk={}", quirk.name));
    let others = [
        "overhead=50ns",
        "overhead=650ns",
        "busy-delay=0",
        "busy-delay=1ms",
        "usb-jitter=0",
        "usb-jitter=3ms",
    ];
    let all_quirks = quirks.clone().collect::<Vec<_>>().join(",");
    quirks
        .chain(others.map(str::to_owned))
        .chain([all_quirks + ",overhead=650ns"])
        .collect()
}

#[test]
#[ignore = "slow: a run for each quirk of each panel"]
fn every_assumption_can_be_wrong() {
    in_parallel(&assumptions(), |keys| {
        for panel in PANELS {
            simulate(panel, keys, "standard").assert_clean_pass();
        }
    });
}

#[test]
#[ignore = "slow: over 1,000 runs, when exhaustive"]
fn every_assumption_can_be_wrong_on_every_carrier() {
    in_parallel(
        &Vec::from_iter(assumptions().into_iter().enumerate()),
        |(turn, keys)| {
            // Each assumption meets each rig, on two of the six panels.
            for (place, panel) in sample(PANELS.iter().enumerate(), *turn) {
                passes_on_rigs(panel, keys, place % 3, 3);
            }
        },
    );
}

#[test]
fn an_oracle_that_fails_at_a_slow_clock_fails_no_panel() {
    let simulated = simulate(
        "ed013tc1",
        "quirk=tsr-reads-temperature,ignores=07",
        "spi/write-margin",
    );
    assert_eq!(simulated.test("spi/write-margin").verdict, Verdict::NotRun);
    assert_eq!(simulated.run.verdict(), Verdict::Inconclusive);
}
