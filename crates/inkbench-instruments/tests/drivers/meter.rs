use inkbench_instruments::{Current, CurrentRange, InstrumentError};
use inkbench_measure::Amperes;
use rstest::rstest;

use crate::script::{Script, assert_fails};
use crate::supplies::scpi_instrument;

pub const SHUNT: &str = "shunt-ohms = 10_000";
const UPDATE: &str = "CONF:CURR:DC 0.1\n";
const REST: &str = "CONF:CURR:DC 0.01\n";
const VOLTS: &str = "CONF:VOLT:DC 10\n";

/// The panel draws 8.0123 mA in an update, and 0.6 µA at rest.
pub fn meter() -> Script {
    scpi_instrument("HEWLETT-PACKARD,34401A,0,11-5-2")
        .with("CURR:NPLC 1\n", "")
        .with("VOLT:NPLC 1\n", "")
        .after(UPDATE, "FUNC?\n", "\"CURR\"\r\n")
        .after(REST, "FUNC?\n", "\"CURR\"\r\n")
        .after(VOLTS, "FUNC?\n", "\"VOLT\"\r\n")
        .after(UPDATE, "READ?\n", "+8.01230000E-03\r\n")
        .after(REST, "READ?\n", "-4.00000000E-07\r\n")
        .after(VOLTS, "READ?\n", "+6.00000000E-03\r\n")
}

fn measure(script: &Script, keys: &str, range: CurrentRange) -> Result<Current, InstrumentError> {
    let mut meter = script.meter(keys)?;
    meter.prepare(range)?;
    meter.current()
}

#[test]
fn reads_an_update_with_a_short_aperture() {
    let script = meter();
    let current = script.meter(SHUNT).unwrap().current().unwrap();
    assert_eq!(current.value, Amperes(0.0080123));
    assert!((9e-6..20e-6).contains(&current.uncertainty.0));
    let settings = [
        "SYST:REM",
        "*CLS",
        "CONF:CURR:DC 0.1",
        "CURR:NPLC 1",
        "SYST:LOC",
    ];
    assert_eq!(script.settings(), settings);
}

#[test]
fn only_the_shunt_resolves_a_microampere() {
    let direct = measure(&meter(), "", CurrentRange::Rest).unwrap();
    assert!(direct.uncertainty >= Amperes(2e-6));
    let script = meter();
    let fine = measure(&script, SHUNT, CurrentRange::Rest).unwrap();
    assert!((fine.value.0 - 0.6e-6).abs() < 1e-12);
    // The resistor's 1 % is 6 nA, settling 5 nA, and the voltmeter's floor 15 nA.
    assert!((26e-9..30e-9).contains(&fine.uncertainty.0));
    let settings = script.settings();
    assert_eq!(
        settings[settings.len() - 2..],
        ["CONF:CURR:DC 0.1", "SYST:LOC"]
    );
}

#[test]
fn a_large_leak_does_not_go_through_the_shunt() {
    let script = meter().after(REST, "READ?\n", "+4.00000000E-04\r\n");
    assert_eq!(
        measure(&script, SHUNT, CurrentRange::Rest).unwrap().value,
        Amperes(400e-6)
    );
    assert!(!script.heard(VOLTS));
}

#[test]
fn a_bypass_that_stays_shut_hides_no_leak() {
    // 20 µA through the current input's 5 Ω.
    let script = meter().after(REST, "READ?\n", "+2.00000000E-05\r\n").after(
        VOLTS,
        "READ?\n",
        "+1.00000000E-04\r\n",
    );
    let mut meter = script.meter(SHUNT).unwrap();
    assert_fails(
        meter.prepare(CurrentRange::Rest),
        "the shunt shows almost none",
    );
    assert_fails(meter.current(), "range could not be set");
}

#[test]
fn a_leak_too_small_to_betray_a_shut_bypass_is_read_directly() {
    // 2 µA through the current input's 5 Ω.
    let script = meter().after(REST, "READ?\n", "+2.00000000E-06\r\n").after(
        VOLTS,
        "READ?\n",
        "+1.00000000E-05\r\n",
    );
    let current = measure(&script, SHUNT, CurrentRange::Rest).unwrap();
    assert!(current.value == Amperes(2e-6) && current.uncertainty >= Amperes(2e-6));
}

#[test]
fn amperes_are_not_taken_for_volts() {
    let script = meter().after(VOLTS, "FUNC?\n", "\"CURR\"\r\n");
    assert_fails(measure(&script, SHUNT, CurrentRange::Rest), "not VOLT");
}

#[rstest]
#[case("+9.90000000E+37\r\n", "beyond its range")]
#[case("-9.90000000E+37\r\n", "beyond its range")]
#[case("-8.01230000E-03\r\n", "negative")]
#[case::ohms("+1.09734656E+02\r\n", "is not understood")]
#[case::lost_digit("+8.1230000E-03\r\n", "is not understood")]
#[case::cut_exponent("+8.01230000E-0\r\n", "is not understood")]
#[case::no_ending("+8.01230000E-03", "is not understood")]
fn is_no_reading(#[case] reply: &str, #[case] words: &str) {
    let script = meter().after(UPDATE, "READ?\n", reply);
    assert_fails(measure(&script, "", CurrentRange::Update), words);
}

#[test]
fn another_model_may_send_fewer_digits() {
    let script =
        meter()
            .with("*IDN?\n", "MAKER,DMM,1,1.0\n")
            .after(UPDATE, "READ?\n", "8.0123e-03\n");
    assert_eq!(
        measure(&script, "", CurrentRange::Update).unwrap().value,
        Amperes(0.0080123)
    );
}
