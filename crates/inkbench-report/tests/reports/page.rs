use rstest::rstest;

use crate::{read, sample, written};

const FILES: [&str; 6] = [
    "report.html",
    "junit.xml",
    "measurements.csv",
    "plots/busy.svg",
    "plots/clock-spi-write-margin.svg",
    "plots/clock-spi-read-margin.svg",
];

#[rstest]
fn every_file_says_whether_it_is_simulated(#[values(true, false)] simulated: bool) {
    let mut run = sample("passing");
    run.header.rig.simulated = simulated;
    let folder = written(&[run]);
    for file in FILES {
        assert_eq!(
            read(&folder, file).contains("SIMULATED"),
            simulated,
            "{file}"
        );
    }
}

#[test]
fn users_text_is_harmless_in_every_file() {
    const TEXT: &str = "<script>&\"]]>../x\u{1b}[2J\0\u{ffff}\u{202e}";
    let mut run = sample("failing");
    run.header.serial = Some(TEXT.into());
    run.header.panel.title = TEXT.into();
    for result in &mut run.results {
        result.why = Some(TEXT.into());
        result.hint = Some(TEXT.into());
        result.notes.push(TEXT.into());
        result
            .evidence
            .busy
            .iter_mut()
            .for_each(|period| period.activity = TEXT.into());
        result
            .evidence
            .pictures
            .iter_mut()
            .for_each(|picture| picture.png_base64 = TEXT.into());
    }
    let folder = written(&[run]);
    for file in FILES {
        let text = read(&folder, file);
        assert!(text.contains("../x"), "{file}");
        assert!(
            !text.contains(['\u{1b}', '\0', '\u{ffff}', '\u{202e}']),
            "{file}"
        );
        assert!(file.ends_with("csv") || !text.contains("<script"), "{file}");
        if file.ends_with("xml") || file.ends_with("svg") {
            roxmltree::Document::parse(&text).unwrap();
        }
    }
}

#[rstest]
fn wild_numbers_still_give_a_report(#[values(0.0, -1.0, 1e308, f64::NAN)] wild: f64) {
    let mut run = sample("passing");
    for result in &mut run.results {
        result.elapsed_s = wild;
        result
            .measurements
            .iter_mut()
            .for_each(|measurement| measurement.value = wild);
        for period in &mut result.evidence.busy {
            (period.start_s, period.duration_ms) = (wild, wild);
        }
        result
            .evidence
            .clocks
            .iter_mut()
            .for_each(|sweep| sweep.sheet_mhz = wild);
    }
    assert!(read(&written(&[run]), "report.html").contains("BUSY timeline"));
}

#[test]
fn several_runs_have_an_overview_and_their_own_plots() {
    let folder = written(&["passing", "stopped"].map(sample));
    let page = read(&folder, "report.html");
    assert!(page.contains("0 failed, 1 inconclusive, 1 passed"));
    assert!(page.contains("the adapter disappeared from USB"));
    assert_eq!(page.matches("The bench may not be safe").count(), 1);
    assert!(read(&folder, "plots/2-busy.svg").contains("SAMPLE-3"));
}
