use rstest::rstest;

use crate::{panel, trace};

const RUN: &str = "rst low; rst high; cmd 61 80 01 28; cmd 40; cmd 21 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F 10 00*25; cmd 13 61 62 63; cmd EE 01; cmd 12; end";

fn golden(lines: &str) -> String {
    inkbench_check::golden(&trace(lines), &panel("ed029tc1"))
}

/// The hash is the start of SHA-256("abc"), from FIPS 180-2.
#[test]
fn commands_and_fields_are_named() {
    assert!(golden(RUN).contains("ram 13 3 bytes hash ba7816bf8f01cfea"));
    insta::assert_snapshot!(golden(RUN), @r"
    inkbench trace 1
    panel ed029tc1
    rst low
    rst high
    cmd 61 80 01 28                          # TRES, resolution: HRES=128 VRES=296
    cmd 40                                   # TSC, read temperature
    cmd 21 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F # LUTWW, white-to-white table
    data 10 00*25
    ram 13 3 bytes hash ba7816bf8f01cfea     # DTM2, new or red picture
    cmd EE 01                                # not a command of the UC8151
    cmd 12                                   # DRF, display refresh
    end
    ");
}

#[test]
fn a_golden_is_a_trace_and_its_own_golden() {
    let text = golden(RUN);
    assert_eq!(
        inkbench_check::golden(&text.parse().unwrap(), &panel("ed029tc1")),
        text
    );
}

#[rstest]
#[case(
    "rst low",
    "simulated; 0 rst high; power on; clock 1MHz; slack 1ms; # note; 5ms rst low"
)]
#[case(
    "rst low",
    "probe on; rst low; rst high; cmd 70; read 01; probe off; rst low"
)]
#[case("cmd 40", "cmd 40; busy low; busy high within 1ms; read 19 00")]
#[case("cmd 12", "cmd 12; cmd 71; read 02; cmd 71; read 03")]
#[case("61 62 63", "61; busy high; 9ms data 62 63")]
fn what_varies_between_runs_is_left_out(#[case] from: &str, #[case] to: &str) {
    assert_eq!(golden(&RUN.replace(from, to)), golden(RUN));
}

#[rstest]
#[case("61 62 63", "61 62 62")]
#[case("80 01 28", "80 01 27")]
fn one_changed_bit_is_one_changed_line(#[case] from: &str, #[case] to: &str) {
    let (old, new) = (golden(RUN), golden(&RUN.replace(from, to)));
    assert_eq!(
        old.lines()
            .zip(new.lines())
            .filter(|(old, new)| old != new)
            .count(),
        1
    );
}
