use rstest::rstest;

use crate::judge;

#[rstest]
#[case(
    "ed029tc1",
    "0 cmd 04; 1ms busy low; 41ms busy high; cmd 12; 42ms busy low; 1s cut",
    "power-on 40, refresh 958 cut"
)]
#[case(
    "ed029tc1",
    "0 busy high; cmd 04; cmd 50 97; 1ms busy low; 41ms busy high",
    "power-on 40"
)]
#[case(
    "ed029tc1",
    "0 cmd 04; busy low; 9ms cmd 12; 900ms busy high",
    "power-on and refresh 900"
)]
#[case(
    "ed029tc1",
    "0 cmd 00; data 0E; busy low; 2ms busy high",
    "soft-reset 2"
)]
#[case(
    "ed029tc1",
    "0 cmd 12; busy low; 7ms rst low; 9ms busy high",
    "refresh 7 cut"
)]
#[case(
    "gde029",
    "0 busy low; 9ms rst low; 10ms rst high; 30ms cmd 04; 46ms busy high; cmd 02; busy low; 9s end",
    "power-on 16"
)]
#[case("gde029", "0 busy low; 26ms busy high; 30ms cmd 82 00", "other 26 cut")]
#[case(
    "epd2in9",
    "0 busy low; cmd 22 C0; cmd 20; busy high; 72ms busy low; cmd 10 01; busy high; 9s end",
    "power-on 72"
)]
fn each_period_is_listed_with_its_cause(
    #[case] panel: &str,
    #[case] lines: &str,
    #[case] expected: &str,
) {
    let periods = judge(panel, lines).busy.into_iter();
    let listed = periods.map(|period| {
        format!(
            "{} {}{}",
            period.activity,
            period.duration_ms,
            if period.cut { " cut" } else { "" }
        )
    });
    assert_eq!(listed.collect::<Vec<_>>().join(", "), expected);
}
