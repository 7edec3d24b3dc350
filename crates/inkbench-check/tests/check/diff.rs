use rstest::rstest;

use crate::{panel, trace};

fn messages(old: &str, new: &str) -> Vec<String> {
    let differences = inkbench_check::diff(&trace(old), &trace(new), &panel("epd2in9"));
    differences
        .into_iter()
        .map(|difference| difference.message)
        .collect()
}

#[rstest]
#[case("cmd 2C A8; cmd 11 03", "1ms cmd 2C; busy low; data A8; cmd 11 03; end", &[])]
#[case("cmd 2C A8; cmd 11 03", "cmd 2C 7C; cmd 11 03", &["2C (VCOM): VCOM 168 → 124"])]
#[case("cmd 01 27 01 00", "cmd 01 27 00 00", &["01 (DRIVER_OUTPUT): MUX 295 → 39"])]
#[case("cmd 2C A8; cmd 11 03", "cmd 3C 33; cmd 11 01", &["2C (VCOM) is removed", "3C (BORDER) is added", "11 (DATA_ENTRY): Y_UP 1 → 0"])]
#[case("cmd 32 00*30", "cmd 32", &["32 (WRITE_LUT): 30 bytes → 0"])]
#[case("cmd 32 00*30", "cmd 32 00 11 22 00*27", &["32 (WRITE_LUT): byte 2 is 11, not 00, and 1 more"])]
#[case("cmd 20", "rst low; cmd 20", &["taking the reset pin low is added"])]
#[case("cmd 24 FF*4736", "cmd 24 00*4736", &["24 (WRITE_RAM): all 37888 pixels differ"])]
#[case("cmd 24 FF*4736", "cmd 24 FF*17 E7 FF*4718", &["24 (WRITE_RAM): 2 of 37888 pixels differ, in x 11 to 12, y 1 to 1"])]
#[case("cmd 24 FF*16; cmd 4F 01 00; cmd 24 FF*16", "cmd 24 FE*16; cmd 4F 01 00; cmd 24 FE*16", &["24 (WRITE_RAM): 32 pixels differ"])]
fn each_difference_is_decoded(#[case] old: &str, #[case] new: &str, #[case] expected: &[&str]) {
    assert_eq!(messages(old, new), expected);
}

#[test]
fn a_golden_equals_its_trace_and_differs_by_one_pixel() {
    let panel = panel("epd2in9");
    let golden = inkbench_check::golden(&trace("cmd 24 FF*4736"), &panel)
        .parse()
        .unwrap();
    assert_eq!(
        inkbench_check::diff(&golden, &trace("cmd 24 FF*4736"), &panel),
        []
    );
    assert_eq!(
        inkbench_check::diff(&golden, &trace("cmd 24 FF*4735 FE"), &panel).len(),
        1
    );
}

#[rstest]
#[case(5000, None)]
#[case(5001, Some(2))]
#[case(20_000, Some(30_000))]
fn a_long_list_is_cut_short_and_says_so(#[case] commands: usize, #[case] unlisted: Option<usize>) {
    let [old, new] = ["cmd 2C A8;", "cmd 3C 33;"].map(|line| line.repeat(commands));
    let messages = messages(&old, &new);
    let (listed, rest) = messages.split_at(10_000);
    assert_eq!(listed[0], "2C (VCOM) is removed");
    let last = unlisted
        .map(|more| format!("{more} more were added, removed or changed, and are not listed"));
    assert_eq!(rest, last.as_slice());

    let policy = inkbench_check::Policy {
        baseline: Some(trace(&old)),
        ..crate::only("baseline-diff")
    };
    let judgement = inkbench_check::judge_by(&trace(&new), &panel("epd2in9"), &policy);
    let counts: Vec<_> = judgement.errors().map(|error| error.count).collect();
    assert_eq!(counts, [2 * commands]);
}

#[test]
fn the_bound_is_on_differences_and_not_on_how_far_in_they_are() {
    let same = "cmd 2C A8;".repeat(20_000);
    assert_eq!(
        messages(&same, &format!("{same} cmd 3C 33")),
        ["3C (BORDER) is added"]
    );
}
