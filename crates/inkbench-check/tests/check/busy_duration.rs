use rstest::rstest;

use crate::{judge, outcome, refresh};

#[rstest]
#[case("ed029tc1", 50, 30_000)]
#[case("ed013tc1", 50, 30_000)]
#[case("gde029", 50, 30_000)]
#[case("epd2in9", 50, 6000)]
#[case("tink-epd29a01", 50, 6000)]
#[case("epd2in9-v2", 200, 5000)]
fn a_refresh_is_held_to_its_familys_window(
    #[case] panel: &str,
    #[case] min_ms: u32,
    #[case] max_ms: u32,
) {
    let (start, busy, idle) = refresh(panel);
    let outcomes = [min_ms - 1, min_ms, max_ms, max_ms + 1].map(|length| {
        let lines = format!("{start}; 1001ms {busy}; {}ms {idle}", 1000 + length);
        outcome(&judge(panel, &lines), "busy-duration")
    });
    assert_eq!(outcomes, ["warning", "pass", "pass", "warning"]);
}

#[rstest]
#[case::no_busy("0 cmd 12; 1s end", "not-run")]
#[case::no_times("cmd 12; busy low; busy high", "not-run")]
#[case::no_time_on_the_release("0 cmd 12; busy low; busy high", "not-run")]
#[case::no_refresh("0 cmd 04; busy low; 1ms busy high", "not-run")]
#[case::cut_short("0 cmd 12; busy low; 10ms cut", "not-run")]
#[case::stuck_is_the_cause("0 cmd 12; busy low; 31s cut", "pass")]
#[case::one_whole_and_one_cut(
    "0 cmd 12; busy low; 1s busy high; cmd 12; busy low; 2s cut",
    "inconclusive"
)]
#[case::perhaps_short("0 cmd 12; busy low; 55ms busy high within 10ms", "inconclusive")]
#[case::perhaps_not_short("0 slack 20ms; cmd 12; busy low; 40ms busy high", "inconclusive")]
#[case::short_with_slack("0 slack 9ms; cmd 12; busy low; 40ms busy high", "warning")]
#[case::perhaps_long("0 slack 2s; cmd 12; busy low; 29s busy high", "inconclusive")]
#[case::by_data_stop("0 busy high; cmd 11; busy low; 5ms busy high", "warning")]
#[case::hidden_by_power_on("0 cmd 04; busy low; 30ms cmd 12; 40ms busy high", "not-run")]
#[case::stress("0 cmd 71; stress on; cmd 12; busy low; 5ms busy high", "not-run")]
fn only_what_is_proven_is_reported(#[case] lines: &str, #[case] expected: &str) {
    assert_eq!(
        outcome(&judge("ed029tc1", lines), "busy-duration"),
        expected
    );
}

#[test]
fn repeats_are_counted_at_the_first() {
    let findings = judge(
        "ed029tc1",
        "0 cmd 12; busy low; 5ms busy high; cmd 12; busy low; 9ms busy high",
    )
    .findings;
    assert_eq!(
        findings
            .iter()
            .map(|finding| (finding.line, finding.count))
            .collect::<Vec<_>>(),
        [(Some(2), 2)]
    );
}
