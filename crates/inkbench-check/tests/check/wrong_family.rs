use rstest::rstest;

use crate::{judge, outcome};

const ULTRACHIP: &str =
    "cmd 06 17 17 17; cmd 04; cmd 50 97; cmd 61 80 01 28; cmd 10 FF*9; cmd 12; cmd 02";
const SOLOMON: &str = "cmd 01 27 01 00; cmd 2C A8; cmd 44 00 0F; cmd 45 00 00 27 01; cmd 4E 00; cmd 4F 00 00; cmd 24 FF*9; cmd 22 C7; cmd 20";

#[rstest]
#[case("ed029tc1", ULTRACHIP, SOLOMON)]
#[case("ed013tc1", ULTRACHIP, SOLOMON)]
#[case("gde029", ULTRACHIP, SOLOMON)]
#[case("epd2in9", SOLOMON, ULTRACHIP)]
#[case("epd2in9-v2", SOLOMON, ULTRACHIP)]
fn the_other_makers_sequence_is_an_error(
    #[case] panel: &str,
    #[case] own: &str,
    #[case] other: &str,
) {
    assert_eq!(
        [own, other].map(|lines| outcome(&judge(panel, lines), "wrong-family")),
        ["pass", "error"]
    );
}

#[rstest]
#[case::half_fit(
    "cmd 04; cmd 02; cmd 12; cmd 50 17; cmd B1; cmd B2; cmd B3; cmd B4",
    "pass"
)]
#[case::wrong_length(
    "cmd 04; cmd 02; cmd 12; cmd 50 17 00; cmd B1; cmd B2; cmd B3; cmd B4",
    "error"
)]
#[case::too_few_to_tell("cmd B1; cmd B2; cmd B3; cmd B4; cmd B5; cmd B6; cmd B7", "pass")]
#[case::few_that_recur(
    "cmd B0; cmd 10; cmd B1; cmd B0; cmd 10; cmd B1; cmd B0; cmd 10",
    "error"
)]
#[case::one_of_few_fits(
    "cmd B0; cmd 04; cmd B1; cmd B0; cmd 04; cmd B1; cmd B0; cmd 04",
    "pass"
)]
#[case::only_i2c("i2c 3C write 00 AE", "error")]
#[case::a_sensor_beside_it("i2c 4F read 1E 00 nack; cmd 04", "pass")]
#[case::a_few_foreign(
    "cmd 04; cmd 02; cmd 50 17; cmd 82 00; cmd 4E 00; cmd 4F 00 00; cmd 2C A8",
    "pass"
)]
#[case::probes(
    "cmd 04; probe on; cmd 4E 00; cmd 4F 00 00; cmd 2C A8; probe off",
    "pass"
)]
fn opcodes_count_if_their_length_fits(#[case] lines: &str, #[case] expected: &str) {
    assert_eq!(outcome(&judge("gde029", lines), "wrong-family"), expected);
}

#[test]
fn it_replaces_other_findings_and_names_the_family_and_the_harm() {
    let findings = judge(
        "epd2in9",
        &format!("clock 9MHz; busy high; cmd 30 3C; {ULTRACHIP}"),
    )
    .findings;
    assert_eq!(findings.len(), 1);
    assert!(
        findings[0].hint.contains("UC8151 (ed029tc1)")
            && findings[0].hint.contains("30 would write OTP"),
        "{findings:?}"
    );
}
