//! No false fail.

use conformance::{PANELS, simulate};
use inkbench_measure::Verdict;
use rstest::rstest;

use crate::in_parallel;

/// By what each sheet lacks: reads, a sensor, or a BUSY that comes back after power-off.
#[rstest]
#[case("ed029tc1", &[])]
#[case("ed013tc1", &["busy/power-off"])]
#[case("gde029", &["busy/power-off"])]
#[case("epd2in9", &["temp/internal", "temp/lm75", "spi/read-margin"])]
#[case("tink-epd29a01", &["temp/internal", "temp/lm75", "spi/read-margin"])]
#[case("epd2in9-v2", &[])]
fn the_full_rig_runs_every_test_that_the_panel_has(#[case] panel: &str, #[case] lacks: &[&str]) {
    let simulated = simulate(panel, "", "standard");
    simulated.assert_clean_pass();
    assert_eq!(simulated.with_verdict(Verdict::NotRun), lacks);
}

#[rstest]
#[ignore = "slow: 600 runs"]
fn a_hundred_units_of_each_panel_pass(#[values(0, 25, 40)] celsius: i32) {
    in_parallel(&PANELS, |panel| {
        for seed in 0..100 {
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
