use inkbench_measure::Status;
use rstest::rstest;

use crate::{judge, outcome};

#[rstest]
#[case("ed029tc1", "10MHz", "10.1MHz")]
#[case("ed013tc1", "10MHz", "10.1MHz")]
#[case("gde029", "4MHz", "4.1MHz")]
#[case("epd2in9", "4MHz", "4.1MHz")]
#[case("tink-epd29a01", "4MHz", "4.1MHz")]
#[case("epd2in9-v2", "20MHz", "20.1MHz")]
fn writes_are_held_to_the_sheets_clock(
    #[case] panel: &str,
    #[case] limit: &str,
    #[case] over: &str,
) {
    let outcomes = [limit, over].map(|clock| {
        outcome(
            &judge(panel, &format!("clock {clock}; cmd 01 00")),
            "spi-timing",
        )
    });
    assert_eq!(outcomes, ["pass", "warning"]);
}

#[rstest]
#[case("ed029tc1", "6.6MHz", "6.7MHz")]
#[case("gde029", "4MHz", "4.1MHz")]
#[case("epd2in9-v2", "2.5MHz", "2.6MHz")]
fn reads_are_held_to_their_own_limit_or_else_the_same(
    #[case] panel: &str,
    #[case] limit: &str,
    #[case] over: &str,
) {
    let lines = |clock| format!("clock 1MHz; cmd 71; clock {clock}; read 02");
    assert_eq!(
        [limit, over].map(|clock| outcome(&judge(panel, &lines(clock)), "spi-timing")),
        ["pass", "warning"]
    );
}

#[rstest]
#[case::times_are_no_rate("0 cmd 10 00*9472; 1us cmd 12", "not-run")]
#[case::unused_clock("clock 30MHz; clock 1MHz; cmd 04", "pass")]
#[case::stress(
    "clock 1MHz; cmd 04; stress on; clock 30MHz; cmd 50 17; stress off",
    "pass"
)]
#[case::left_fast("stress on; clock 30MHz; stress off; cmd 50 17", "warning")]
#[case::one_cause("cmd 04; timing write-high 50ns; timing write-period 100ns", "warning")]
#[case::within_a_sample("cmd 04; timing write-period 200ns +- 100ns", "inconclusive")]
fn the_rule_needs_evidence(#[case] lines: &str, #[case] expected: &str) {
    assert_eq!(outcome(&judge("gde029", lines), "spi-timing"), expected);
}

#[test]
fn a_stated_clock_passes_no_row_but_the_period() {
    let rows = judge("gde029", "clock 1MHz; cmd 04").ac;
    let judged: Vec<_> = rows
        .iter()
        .filter(|row| row.status != Status::Unjudged)
        .map(|row| &row.symbol)
        .collect();
    assert_eq!((rows.len(), judged), (11, vec![&"tcycle".to_owned()]));
}

#[test]
fn a_finding_gives_the_rate_and_the_limit_and_a_doubt_the_sample_rate() {
    let judgement = judge(
        "gde029",
        "cmd 04; timing write-high 60ns +- 10ns; timing write-period 125ns +- 10ns; timing cs-hold 56ns +- 10ns",
    );
    let finding = &judgement.findings[0];
    assert_eq!(
        finding.message,
        "tcycle (clock cycle) is 125 ns ± 10 ns, and must be ≥ 250 ns; also missed: tclkh"
    );
    assert_eq!(
        finding.hint,
        "the clock runs at 8 MHz; lower it to 4 MHz or less"
    );
    assert_eq!(finding.section.as_deref(), Some("7-3-3"));
    assert_eq!(
        judgement.inconclusive[0].why,
        "the capture is too coarse to judge tcsh; sample at 500 MHz or more"
    );
}
