use std::collections::HashMap;

use inkbench_measure::{Celsius, Run, ShmooRow, SweepMode, Verdict, Volts};
use rstest::rstest;

use crate::{read, sample, written};

const FILES: [&str; 9] = [
    "report.html",
    "junit.xml",
    "measurements.csv",
    "plots/refresh.svg",
    "plots/partial-refresh.svg",
    "plots/power-on.svg",
    "plots/energy.svg",
    "plots/sensor-error.svg",
    "plots/shmoo-temperature.svg",
];

fn sweep(mode: SweepMode) -> Run {
    let mut run = sample("sweep");
    run.header.sweep.as_mut().unwrap().mode = mode;
    run
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    parts.iter().fold(text, |rest, part| {
        let found = rest.split_once(part);
        found
            .unwrap_or_else(|| panic!("no {part:?} in its place"))
            .1
    });
}

#[test]
fn the_page_gives_the_timeout_then_its_evidence() {
    let page = read(&written(&[sample("sweep")]), "report.html");
    let parts = [
        "12 of 12 points",
        "4300 ms, for 4.8 to 31.9 °C",
        "Full refresh against temperature",
        "3002.0 ± 5.0 ms",
        "4.5 to 10.5 °C",
        "The step at 19.7 °C holds one point",
        "No hysteresis",
        "Partial refresh against temperature",
        "LM75 minus the probe: -0.40 K",
        "remove the protective film",
        "resumed at 2026-12-01 14:20:00 UTC",
        "chamber at 25 °C",
        "Watlow F4",
    ];
    assert_in_order(&page, &parts);
}

#[rstest]
#[case(SweepMode::Chamber, true, [true, false, false])]
#[case(SweepMode::Forced, false, [false, true, false])]
#[case(SweepMode::Drift, true, [true, false, true])]
fn every_file_carries_the_marks(
    #[case] mode: SweepMode,
    #[case] simulated: bool,
    #[case] marked: [bool; 3],
) {
    let mut run = sweep(mode);
    run.header.rig.simulated = simulated;
    let folder = written(&[run]);
    for file in FILES {
        let text = read(&folder, file);
        assert_eq!(
            ["SIMULATED", "FORCED", "DRIFT"].map(|mark| text.contains(mark)),
            marked,
            "{file}"
        );
    }
}

#[test]
fn no_file_hides_a_point_that_failed_did_not_settle_or_is_missing() {
    let mut run = sample("sweep");
    run.points.truncate(9);
    run.points[1].settled = false;
    run.points[3].result.verdict = Verdict::Fail;
    run.points[3].result.measurements.clear();
    run.safe_state[1].error = Some("no reply".into());
    let folder = written(&[run]);

    let parts = [
        "9 of 12 points, 1 failed, 1 not settled",
        "Points not measured: 10 to 12",
        "chamber at 25 °C (no reply)",
        "none, because the panel failed at 0 °C",
    ];
    assert_in_order(&read(&folder, "report.html"), &parts);
    let plot = read(&folder, "plots/refresh.svg");
    assert_in_order(&plot, &["failed", "not settled"]);
    assert!(!plot.contains("timeout"));
    let junit = read(&folder, "junit.xml");
    assert_eq!(
        ["<failure ", "<error "].map(|tag| junit.matches(tag).count()),
        [1, 4]
    );

    let text = read(&folder, "measurements.csv");
    let reader = csv::Reader::from_reader(text.as_bytes());
    let rows: Vec<HashMap<String, String>> =
        reader.into_deserialize().map(Result::unwrap).collect();
    let row = |point: &str, nth| {
        let row = rows
            .iter()
            .filter(|row| row["point"] == point)
            .nth(nth)
            .unwrap();
        let columns = [
            "set_c",
            "leg",
            "panel_c",
            "settled",
            "test_verdict",
            "repeat",
            "value",
        ];
        columns.map(|column| row[column].as_str()).join(",")
    };
    assert_eq!(row("2", 1), "10,down,10.3,false,inconclusive,2,2002");
    assert_eq!(row("4", 0), "0,down,0.3,true,fail,,");
    assert_eq!(row("12", 0), "25,reference,,,not-run,,");
}

#[test]
fn several_sweeps_share_a_plot() {
    let folder = written(&[sample("sweep"), sample("passing"), sweep(SweepMode::Forced)]);
    let names = ["1: SIMULATED ed029tc1", "3: SIMULATED FORCED ed029tc1"];
    assert_in_order(&read(&folder, "plots/overlay.svg"), &names);
    assert_in_order(
        &read(&folder, "report.html"),
        &["Sweeps compared", "3002, 2002, 1602, 1202"],
    );
    let alone = written(&[sample("sweep"), sample("passing")]);
    assert!(!alone.path().join("plots/overlay.svg").exists());
}

#[test]
fn a_shmoo_has_a_mark_for_each_step_tried() {
    let mut run = sample("sweep");
    let tried = run
        .points
        .iter()
        .filter_map(|point| point.result.evidence.clocks.clone());
    let row = |(volts, clocks)| ShmooRow {
        volts: Volts(volts),
        clocks,
    };
    run.results[0].evidence.shmoo = [3.0, 3.6, 2.4].into_iter().zip(tried).map(row).collect();
    let plot = read(&written(&[run]), "plots/shmoo-contact.svg");
    assert_in_order(
        &plot,
        &["3.60 V", "3.00 V", "2.40 V", "sheet&apos;s limit: 10 MHz"],
    );
    // Eleven steps worked and three did not. The legend has one of each, and each mark two parts.
    assert_eq!(
        ["<circle", "<line"].map(|tag| plot.matches(tag).count()),
        [24, 8]
    );
}

#[rstest]
fn wild_records_still_give_harmless_files(#[values(0.0, -273.15, 1e308, f64::NAN)] wild: f64) {
    const TEXT: &str = "<script>\u{1b}";
    let mut run = sample("sweep");
    run.header.serial = Some(TEXT.into());
    run.header.rig.instruments.push(TEXT.into());
    run.safe_state[0].error = Some(TEXT.into());
    for point in run.points.iter_mut().step_by(2) {
        point.panel_c = Celsius(wild);
        point.result.warnings.push(TEXT.into());
    }
    for point in run.points.iter_mut().step_by(3) {
        point.panel_uncertainty_c = Celsius(wild);
        (point.result.measurements.iter_mut()).for_each(|one| one.value = wild);
    }
    let folder = written(&[run.clone(), run]);
    for file in [
        "report.html",
        "junit.xml",
        "plots/overlay.svg",
        "plots/1-refresh.svg",
    ] {
        let text = read(&folder, file);
        assert!(
            !text.contains("<script") && !text.contains('\u{1b}'),
            "{file}"
        );
    }
}
