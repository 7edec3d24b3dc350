//! However often a trace repeats a fault, the findings are few and the count is whole.

use inkbench_measure::{Finding, Judgement, Severity};
use rstest::rstest;

use crate::judge;

const TIMES: usize = 1000;
const MOST_OF_A_LEVEL: usize = 100;

fn repeated(lines: impl Fn(usize) -> String) -> String {
    (1..=TIMES).map(|turn| lines(turn) + ";").collect()
}

fn of_rule<'a>(judgement: &'a Judgement, rule: &str, level: Severity) -> Vec<&'a Finding> {
    let findings = judgement.findings.iter();
    findings
        .filter(|it| it.rule == rule && it.level == level)
        .collect()
}

fn total(findings: &[&Finding]) -> usize {
    findings.iter().map(|finding| finding.count).sum()
}

fn early_setting(_: usize) -> String {
    "cmd 04; busy low; cmd 50 97; busy high".to_owned()
}

#[rstest]
#[case::each_period("busy-command", Severity::Warning, early_setting)]
#[case::each_count("param-count", Severity::Warning, |turn| format!("cmd 06 17*{}", turn + 3))]
#[case::each_length("ram-length", Severity::Error, |turn| format!("cmd 13 FF*{turn}"))]
fn causes_past_the_bound_are_counted_at_the_first(
    #[case] rule: &str,
    #[case] level: Severity,
    #[case] lines: fn(usize) -> String,
) {
    let judgement = judge("ed029tc1", &format!("power on; {} end", repeated(lines)));
    let findings = of_rule(&judgement, rule, level);
    assert_eq!((findings.len(), total(&findings)), (MOST_OF_A_LEVEL, TIMES));
    assert_eq!(findings[0].count, 901);
    assert!(
        findings[0]
            .message
            .ends_with("(and 900 more of this rule that are not listed)")
    );
}

#[test]
fn no_number_of_warnings_crowds_out_an_error() {
    let lines = repeated(early_setting) + "cmd 12; busy low; cmd 02; busy high";
    let judgement = judge("ed029tc1", &lines);
    assert_eq!(
        total(&of_rule(&judgement, "busy-command", Severity::Error)),
        1
    );
    assert_eq!(
        total(&of_rule(&judgement, "busy-command", Severity::Warning)),
        TIMES
    );
}

#[test]
fn explained_faults_take_no_room_and_are_not_counted() {
    let explained = repeated(|turn| format!("cmd 06 17; cmd 13 FF*{turn}; cmd 12"));
    let judgement = judge(
        "ed029tc1",
        &format!("power on; cmd 04; {explained} cmd 13 FF*7; end"),
    );
    assert_eq!(
        total(&of_rule(&judgement, "param-count", Severity::Error)),
        TIMES
    );
    let findings = of_rule(&judgement, "ram-length", Severity::Error);
    assert_eq!(total(&findings), 1);
    assert_eq!(findings[0].line, Some(3 * TIMES + 4));
}

#[test]
fn an_error_that_is_not_listed_still_explains() {
    let lines = repeated(|turn| format!("cmd 61 00*{}; cmd 13 FF*7; cmd 12", turn + 3));
    let judgement = judge("ed029tc1", &format!("power on; cmd 04; {lines}"));
    assert_eq!(
        total(&of_rule(&judgement, "param-count", Severity::Error)),
        TIMES
    );
    assert_eq!(
        total(&of_rule(&judgement, "ram-length", Severity::Error)),
        0
    );
}

#[test]
fn an_error_that_is_explained_explains_nothing() {
    let lines = "0 power on; busy high; cmd 04; cmd 00 BF; 1s cmd 12; busy low; 50s end";
    let judgement = judge("ed029tc1", lines);
    let has = |rule| judgement.findings.iter().any(|it| it.rule == rule);
    assert_eq!(
        ["lut-missing", "busy-stuck", "left-powered"].map(has),
        [true, false, true]
    );
}

#[test]
fn doubts_are_counted() {
    let lines =
        repeated(|turn| format!("{turn}s cmd 12; busy low; {turn}.06s busy high within 20ms"));
    let doubts = judge("ed029tc1", &lines).inconclusive;
    let doubt = doubts.iter().find(|it| it.rule == "busy-duration").unwrap();
    assert!(
        doubt.why.ends_with("either side of 50 ms (and 999 more)"),
        "{}",
        doubt.why
    );
}

#[test]
fn a_finding_quotes_only_the_start_of_a_long_read() {
    let lines = format!("0 cmd 04; 100s read {}", "01 02 ".repeat(TIMES));
    let judgement = judge("ed029tc1", &lines);
    let quoted = &of_rule(&judgement, "left-powered", Severity::Warning)[0].excerpt[1];
    assert!(quoted.len() < 500 && quoted.ends_with('…'), "{quoted}");
}
