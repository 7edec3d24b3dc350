//! Codes from the sheets' tables.

use inkbench_measure::Celsius;
use rstest::rstest;

use crate::panel;

#[rstest]
#[case("ed029tc1", &[0xE7, 0], Some(-25.0))]
#[case("ed029tc1", &[0x00], Some(0.0))]
#[case("ed029tc1", &[0x19], Some(25.0))]
#[case("ed029tc1", &[0x2D], Some(45.0))]
#[case("ed029tc1", &[0xE6], None)]
#[case("ed029tc1", &[0x7F], None)]
#[case("ed029tc1", &[], None)]
#[case("ed013tc1", &[0xCE], Some(-25.0))]
#[case("ed013tc1", &[0xD0], Some(-24.0))]
#[case("ed013tc1", &[0xFF], Some(-0.5))]
#[case("ed013tc1", &[0x00], Some(0.0))]
#[case("ed013tc1", &[0x32], Some(25.0))]
#[case("ed013tc1", &[0x5A], Some(45.0))]
#[case("ed013tc1", &[0x65], None)]
#[case("gde029", &[0x00], Some(0.0))]
#[case("gde029", &[0x05], Some(25.0))]
#[case("gde029", &[0x09], Some(45.0))]
#[case("gde029", &[0x0B], None)]
#[case("gde029", &[0xFF], None)]
#[case("epd2in9-v2", &[0xC9, 0x20], Some(-54.875))]
#[case("epd2in9-v2", &[0xE7, 0x00], Some(-25.0))]
#[case("epd2in9-v2", &[0xFF, 0x80], Some(-0.5))]
#[case("epd2in9-v2", &[0xFF, 0xE0], Some(-0.125))]
#[case("epd2in9-v2", &[0x00, 0x40], Some(0.25))]
#[case("epd2in9-v2", &[0x19, 0x00], Some(25.0))]
#[case("epd2in9-v2", &[0x7E, 0xE0], Some(126.875))]
#[case::never_loaded("epd2in9-v2", &[0x7F, 0xF0], None)]
#[case("epd2in9-v2", &[0x19], None)]
fn decodes(#[case] id: &str, #[case] answer: &[u8], #[case] expected: Option<f64>) {
    assert_eq!(
        panel(id).sensor.unwrap().decode(answer),
        expected.map(Celsius)
    );
}
