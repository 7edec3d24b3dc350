use inkbench_check::Diagnostic;
use inkbench_measure::Verdict;
use rstest::rstest;

use crate::verdict;
use crate::{judge, outcome, refresh};

#[rstest]
#[case::command("BUSY; 1.5s cmd 01 00; 3s IDLE", "error")]
#[case::many_commands("BUSY; cmd 01 00; cmd 03 00; 3s IDLE", "error")]
#[case::before_busy_answers("1.001s cmd 01 00; 1.002s BUSY; 3s IDLE", "error")]
#[case::reset("BUSY; 1.5s rst low; 1.6s IDLE", "error")]
#[case::supply("BUSY; 1.5s power off", "error")]
#[case::never_released("BUSY; 1.5s cmd 01 00", "error")]
#[case::awaited("BUSY; 3s IDLE; cmd 01 00; rst low", "pass")]
#[case::ends_while_busy("BUSY; 1.5s end", "pass")]
#[case::busy_never_comes("1.05s cmd 01 00; 1.2s BUSY; 3s IDLE", "pass")]
#[case::stress("BUSY; stress on; cmd 01 00; stress off; 3s IDLE", "pass")]
#[case::probe("BUSY; probe on; cmd 01 00; probe off; 3s IDLE", "pass")]
#[case::after_a_probe("BUSY; probe on; probe off; cmd 01 00; 3s IDLE", "error")]
#[case::surely_before_the_release("BUSY; 2.9s cmd 01 00; 3s IDLE within 100ms", "error")]
#[case::perhaps_after_the_release("BUSY; 2.901s cmd 01 00; 3s IDLE within 100ms", "inconclusive")]
#[case::perhaps_long_after("slack 1s; 1.001s cmd 01 00; 1.002s BUSY; 3s IDLE", "inconclusive")]
fn during_a_refresh(
    #[values("ed029tc1", "ed013tc1", "gde029", "epd2in9", "epd2in9-v2")] panel: &str,
    #[case] then: &str,
    #[case] expected: &str,
) {
    let (start, busy, idle) = refresh(panel);
    let lines = format!(
        "{start}; {}",
        then.replace("BUSY", busy).replace("IDLE", idle)
    );
    assert_eq!(outcome(&judge(panel, &lines), "busy-command"), expected);
}

#[rstest]
#[case("ed029tc1", "71", "pass")]
#[case("ed029tc1", "70", "pass")]
#[case("ed029tc1", "81", "pass")]
#[case("ed013tc1", "71", "pass")]
#[case("ed013tc1", "70", "error")]
#[case("gde029", "71", "pass")]
#[case("gde029", "81", "error")]
#[case("epd2in9", "FF", "pass")]
#[case("epd2in9", "7F", "error")]
#[case("epd2in9", "10 01", "error")]
#[case("epd2in9-v2", "7F", "pass")]
#[case("epd2in9-v2", "2F", "pass")]
#[case("epd2in9-v2", "FF", "error")]
fn each_family_takes_a_few_commands_while_busy(
    #[case] panel: &str,
    #[case] command: &str,
    #[case] expected: &str,
) {
    let (start, busy, idle) = refresh(panel);
    let lines = format!("{start}; {busy}; cmd {command}; 3s {idle}");
    assert_eq!(outcome(&judge(panel, &lines), "busy-command"), expected);
}

#[rstest]
#[case::no_busy("ed029tc1", "cmd 12; cmd 02", "not-run")]
#[case::no_times("ed029tc1", "cmd 12; busy low; cmd 02; busy high", "error")]
#[case::no_times_and_no_answer(
    "ed029tc1",
    "busy high; cmd 12; cmd 02; busy low; busy high",
    "pass"
)]
#[case::power_on("ed029tc1", "cmd 04; busy low; cmd 00 9F; busy high", "warning")]
#[case::refresh_in_power_on("ed029tc1", "cmd 04; busy low; cmd 12; busy high", "warning")]
#[case::then_more("ed029tc1", "cmd 04; busy low; cmd 12; cmd 02; busy high", "error")]
#[case::reset_in_power_on("ed029tc1", "cmd 04; busy low; rst low", "pass")]
#[case::two_periods(
    "ed029tc1",
    "cmd 04; busy low; cmd 12; busy high; cmd 12; busy low; cmd 02",
    "warning error"
)]
#[case::data_stop("ed029tc1", "busy high; cmd 11; busy low; cmd 12; busy high", "pass")]
#[case::in_data_stop("ed029tc1", "busy high; cmd 11; busy low; cmd 02; busy high", "error")]
#[case::sleep_in_power_off("ed029tc1", "cmd 02; busy low; cmd 07 A5", "warning")]
#[case::sleep_at_rest("ed013tc1", "cmd 02; busy low; cmd 07 A5", "pass")]
#[case::data_at_rest(
    "ed013tc1",
    "busy low; rst low; rst high; cmd 10 00; cmd 04; busy high",
    "pass"
)]
#[case::in_reset("ed029tc1", "rst low; busy low; cmd 00 9F", "pass")]
#[case::one_sample(
    "ed029tc1",
    "sampled 1us; 0 cmd 12; busy low; 1s cmd 02; 1s busy high",
    "inconclusive"
)]
#[case::next_sample(
    "ed029tc1",
    "sampled 1us; 0 cmd 12; busy low; 1s cmd 02; 1.000001s busy high",
    "error"
)]
#[case::soft_reset("epd2in9", "cmd 12; busy high; cmd 11 03; busy low", "warning")]
#[case::displays_nothing("epd2in9", "cmd 22 C0; cmd 20; busy high; cmd 11 03", "warning")]
#[case::initial_display("epd2in9", "cmd 22 C8; cmd 20; busy high; cmd 11 03", "error")]
#[case::only_a_mode("epd2in9-v2", "cmd 22 C8; cmd 20; busy high; cmd 11 03", "warning")]
#[case::asleep("epd2in9", "cmd 10 01; busy high; cmd 11 03", "pass")]
fn other_periods(#[case] panel: &str, #[case] lines: &str, #[case] expected: &str) {
    assert_eq!(outcome(&judge(panel, lines), "busy-command"), expected);
}

#[rstest]
#[case(
    "cmd 01 03 00; cmd 06 07 06 05; cmd 04; busy high; cmd 61 80 01 28",
    "pass"
)]
#[case("cmd 12; cmd 20 00*15; cmd 02; cmd 04; busy high", "pass")]
#[case("cmd 00 0F; cmd 60 22", "warning")]
#[case("cmd 00 0F; cmd 61 80 01 28", "error")]
#[case("cmd 40", "warning")]
#[case("cmd 05; cmd 40", "pass")]
#[case("cmd 04; cmd 06 07 06 05; busy high", "warning")]
#[case("cmd 04; cmd 50 17; busy high", "error")]
#[case("cmd 04; cmd 12; busy high", "error")]
#[case("cmd 04; busy high; cmd 02; busy low; cmd 10 00", "error")]
fn the_uc8157_discards_commands_at_rest(#[case] lines: &str, #[case] expected: &str) {
    let trace = crate::trace(&format!("busy low; rst low; rst high; {lines}"));
    let judgement = inkbench_check::judge_by(
        &trace,
        &crate::panel("gde029"),
        &crate::only("busy-command"),
    );
    assert_eq!(outcome(&judgement, "busy-command"), expected);
}

#[test]
fn a_finding_reads_like_a_compilers() {
    let judgement = judge(
        "ed029tc1",
        "100ms cmd 12; 100.1ms busy low; 105ms cmd 13 00*4736; cmd 02; 900ms busy high",
    );
    assert_eq!(verdict(&judgement, &Default::default()), Verdict::Fail);
    insta::assert_snapshot!(Diagnostic { finding: &judgement.findings[0], source: "a.trace" }, @r"
    error[busy-command]: command 13 (DTM2) comes 5 ms into the refresh that 12 (DRF) began
         --> a.trace:4 at 105 ms
        2 | 100ms         cmd 12
        3 | 100.1ms       busy low
        4 | 105ms         cmd 13 … (4736 bytes)
        6 | 900ms         busy high
          = count: 2 in all
          = sheet: §5
          = symptom: faint, half-drawn or skipped pictures
          = hint: wait until BUSY is high, which happened 795 ms later; the driver never waits for a refresh, so check that it does not read high as busy
    ");
}

#[rstest]
#[case("0 busy high; 1s end")]
#[case("0 busy high; probe on; cmd 71; probe off")]
fn judging_nothing_is_not_a_pass(#[case] lines: &str) {
    assert_eq!(
        verdict(&judge("ed029tc1", lines), &Default::default()),
        Verdict::Inconclusive
    );
}
