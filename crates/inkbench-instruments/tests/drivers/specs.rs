use inkbench_cable::{LineSettings, Parity};
use inkbench_instruments::{CameraSpec, ChamberSpec, MeterSpec, SupplySpec};
use rstest::rstest;

use crate::meter::meter;

fn mistake(table: &str, keys: &str) -> Option<String> {
    let keys = keys.replace("; ", "\n");
    let checked = match table {
        "chamber" => toml::from_str(&keys).map(|spec: ChamberSpec| spec.check()),
        "camera" => toml::from_str(&keys).map(|spec: CameraSpec| spec.check()),
        "supply" => toml::from_str(&keys).map(|spec: SupplySpec| spec.check()),
        _ => toml::from_str(&keys).map(|spec: MeterSpec| spec.check()),
    };
    match checked {
        Ok(checked) => checked.err().map(|mistake| mistake.cause),
        Err(error) => Some(error.message().into()),
    }
}

#[rstest]
#[case("camera", "kind = 'usb'", "expected one of `command`, `folder`")]
#[case("camera", "kind = 'command'", "needs a `command`")]
#[case("camera", "kind = 'command'; command = ['snap']", "has `{out}`")]
#[case("camera", "kind = 'command'; command = ['{out}']", "has `{out}`")]
#[case("camera", "kind = 'command'; folder = 'in'", "`folder` does not apply")]
#[case("camera", "kind = 'folder'", "needs a `folder`")]
#[case(
    "camera",
    "kind = 'folder'; extension = 'jpg'",
    "`extension` does not apply"
)]
#[case(
    "camera",
    "kind = 'folder'; folder = 'in'; timeout-s = 0",
    "cannot be 0"
)]
#[case(
    "camera",
    "kind = 'command'; command = ['snap', '{out}']; extension = 'heic'",
    "cannot be `heic`"
)]
#[case("chamber", "kind = 'weiss'", "expected one of `watlow-f4`")]
#[case("chamber", "kind = 'espec'", "`port`")]
#[case("chamber", "kind = 'espec'; prot = 'COM3'", "unknown field `prot`")]
#[case(
    "chamber",
    "kind = 'espec'; port = 'COM3'; run-event = 1",
    "`run-event` does not apply"
)]
#[case(
    "chamber",
    "kind = 'watlow-f4'; port = 'COM3'; address = 0",
    "`address` cannot be 0"
)]
#[case(
    "chamber",
    "kind = 'watlow-f4'; port = 'COM3'; run-event = 9",
    "cannot be 9"
)]
#[case(
    "chamber",
    "kind = 'watlow-f4'; port = 'COM3'; run-event = 1; humidity-event = 1",
    "the same"
)]
#[case("chamber", "kind = 'manual'; port = 'sim'", "`port` does not apply")]
#[case("chamber", "kind = 'manual'; timeout-s = nan", "cannot be NaN")]
#[case("chamber", "kind = 'command'; command = []", "needs a `command`")]
#[case(
    "supply",
    "kind = 'korad'; port = 'COM3'; channel = 1",
    "`channel` does not apply"
)]
#[case(
    "supply",
    "kind = 'scpi'; port = 'COM3'; output-command = 'VOLT 9;OUTP'",
    "cannot be"
)]
#[case(
    "supply",
    "kind = 'scpi'; port = 'COM3'; baud = 0",
    "`baud` cannot be 0"
)]
#[case("meter", "kind = 'scpi'; port = 'COM3'; framing = '9N1'", "`framing`")]
#[case("meter", "kind = 'scpi'; port = 'COM3'; shunt-ohms = 0", "cannot be 0")]
#[case(
    "meter",
    "kind = 'scpi'; port = 'COM3'; shunt-tolerance-percent = 1",
    "without a shunt"
)]
fn names_a_mistake(#[case] table: &str, #[case] keys: &str, #[case] words: &str) {
    let cause = mistake(table, keys).unwrap();
    assert!(cause.contains(words), "{cause}");
}

#[test]
fn the_manuals_tables_are_valid() {
    let manual = include_str!("../../../../docs/instruments.md");
    let mut count = 0;
    for block in manual.split("```toml").skip(1) {
        let tables: toml::Table = block.split("```").next().unwrap().parse().unwrap();
        for (table, keys) in tables {
            assert_eq!(mistake(&table, &toml::to_string(&keys).unwrap()), None);
            count += 1;
        }
    }
    assert!(count >= 3);
}

#[test]
fn opens_the_port_as_told() {
    let script = meter();
    script.meter("baud = 4800\nframing = '7E2'").unwrap();
    let line = LineSettings {
        baud: 4800,
        data_bits: 7,
        parity: Parity::Even,
        stop_bits: 2,
    };
    assert_eq!(script.state().opened, Some(("sim:scpi-meter".into(), line)));
}
