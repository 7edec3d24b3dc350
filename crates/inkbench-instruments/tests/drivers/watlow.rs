//! Frames written in hex were exchanged with pymodbus. The others get their CRC from `sealed`.

use std::time::Duration;

use inkbench_instruments::Climate;
use inkbench_measure::{Celsius, Humidity};
use rstest::rstest;

use crate::script::{Script, assert_fails, hex};

pub const KEYS: &str = "kind = 'watlow-f4'\nrun-event = 1";
const SET_25: &str = "01 06 01 2C 00 FA C9 BC";
const SET_MINUS_10: &str = "01 06 01 2C FF 9C 08 66";
const SET_30_PER_CENT: &str = "01 06 01 3F 01 2C B8 77";
const EVENT_ON: &str = "01 06 07 D0 00 01 48 87";
const EVENT_OFF: &str = "01 06 07 D0 00 00 89 47";
const READ_TEMPERATURE: &str = "01 03 00 64 00 01 C5 D5";
const READ_HUMIDITY: &str = "01 03 00 68 00 01 05 D6";

pub fn sealed(bytes: &[u8]) -> Vec<u8> {
    let crc = bytes.iter().fold(0xFFFF_u16, |crc, &byte| {
        (0..8).fold(crc ^ u16::from(byte), |crc, _| {
            (crc >> 1) ^ ((crc & 1) * 0xA001)
        })
    });
    [bytes, &crc.to_le_bytes()].concat()
}

fn request(function: u8, register: u16, value: i16) -> Vec<u8> {
    sealed(&[[1, function], register.to_be_bytes(), value.to_be_bytes()].concat())
}

fn holding(script: Script, registers: &[(u16, i16)]) -> Script {
    registers.iter().fold(script, |script, &(register, value)| {
        let [high, low] = value.to_be_bytes();
        let write = request(6, register, value);
        script
            .with(request(3, register, 1), sealed(&[1, 3, 2, high, low]))
            .with(&write, &write)
    })
}

pub fn f4() -> Script {
    holding(
        Script::default(),
        &[
            (101, 0),
            (200, 0),
            (616, 1),
            (618, 1),
            (319, 300),
            (2000, 1),
        ],
    )
    .with_hex("01 03 00 00 00 01 84 0A", "01 03 02 14 96 37 2A")
    .with_hex("01 03 03 85 00 01 95 A7", "01 03 02 00 01 79 84")
    .with_hex("01 03 02 5E 00 01 E4 60", "01 03 02 00 01 79 84")
    .with_hex("01 03 02 5A 00 02 E5 A0", "01 03 04 FE 70 05 14 C9 5F")
    .with_hex(READ_TEMPERATURE, "01 03 02 00 EB F8 0B")
    .with_hex(READ_HUMIDITY, "01 03 02 01 C2 38 45")
    .with_hex("01 03 01 2C 00 01 44 3F", "01 03 02 FF 9C F9 DD")
    .with_hex(SET_MINUS_10, SET_MINUS_10)
}

#[test]
fn a_second_thermometer_is_neither_read_as_humidity_nor_set_to_zero() {
    let script = holding(f4(), &[(618, 0), (319, 0)]);
    let mut chamber = script.chamber(KEYS).unwrap();
    assert_eq!(chamber.climate().unwrap().humidity, None);
    assert_eq!(chamber.set_humidity(None), Ok(false));
}

#[rstest]
fn reads_what_pymodbus_sent(#[values(false, true)] echo: bool) {
    let script = f4();
    script.state().echoes = echo;
    let mut chamber = script.chamber(&format!("{KEYS}\necho = {echo}")).unwrap();
    assert_eq!(chamber.identity(), "Watlow F4");
    assert_eq!(chamber.limits(), Ok(Some((Celsius(-40.0), Celsius(130.0)))));
    assert_eq!(chamber.obstacle(), Ok(None));
    let climate = Climate {
        air: Some(Celsius(23.5)),
        set_point: Some(Celsius(-10.0)),
        humidity: Some(Humidity(45.0)),
    };
    assert_eq!(chamber.climate(), Ok(climate));
    assert!(script.least_gap(|_| true) >= Duration::from_millis(100));
    assert!(
        script
            .state()
            .requests
            .iter()
            .all(|(_, frame)| frame[1] == 3)
    );
}

#[test]
fn writes_what_pymodbus_took() {
    let script = f4();
    let mut chamber = script.chamber(KEYS).unwrap();
    chamber.set_temperature(Celsius(-10.0)).unwrap();
    assert_eq!(chamber.set_humidity(Some(Humidity(30.0))), Ok(true));
    chamber.set_running(true).unwrap();
    holding(script.clone(), &[(300, 250), (2000, 0)]);
    chamber.set_temperature(Celsius(25.0)).unwrap();
    chamber.set_running(false).unwrap();
    for frame in [SET_MINUS_10, SET_30_PER_CENT, EVENT_ON, SET_25, EVENT_OFF] {
        assert!(script.heard(hex(frame)), "{frame}");
    }
}

#[rstest]
#[case::rounds_up(1, 2, 2.3, 230)]
#[case::whole_degrees(1, 0, -25.0, -25)]
#[case::fahrenheit(0, 1, 25.0, 770)]
#[case::where_the_scales_meet(0, 0, -40.0, -40)]
fn follows_a_change_of_scale(
    #[case] unit: i16,
    #[case] decimals: i16,
    #[case] celsius: f64,
    #[case] counts: i16,
) {
    let script = f4();
    let mut chamber = script.chamber(KEYS).unwrap();
    holding(
        script,
        &[(901, unit), (606, decimals), (300, counts), (100, counts)],
    );
    chamber.set_temperature(Celsius(celsius)).unwrap();
    assert!((chamber.climate().unwrap().air.unwrap().0 - celsius).abs() < 1e-9);
}

#[rstest]
#[case("01 86 02 C3 A1", "inactive")]
#[case("01 86 03 02 61", "out of range")]
#[case("01 82 01 81 60", "not supported")]
#[case(SET_25, "holds -100, not 250")]
#[case::function_16s_reply("01 10 01 2C 00 01 C1 FC", "is not understood")]
#[case::another_value(SET_MINUS_10, "is not understood")]
fn a_write_that_is_not_taken_is_reported(#[case] reply: &str, #[case] words: &str) {
    let mut chamber = f4().with_hex(SET_25, reply).chamber(KEYS).unwrap();
    assert_fails(chamber.set_temperature(Celsius(25.0)), words);
}

#[rstest]
#[case(hex("01 83 02 C0 F1"), "inactive")]
#[case::another_address(hex("02 83 0B F0 F7"), "is not understood")]
#[case::two_registers(hex("01 03 04 FE 70 05 14 C9 5F"), "is not understood")]
#[case::no_register(sealed(&[1, 3, 0]), "is not understood")]
#[case::too_hot(hex("01 03 02 14 96 37 2A"), "register 100 = 5270")]
#[case(vec![], "no reply")]
fn a_bad_frame_is_no_temperature(#[case] reply: Vec<u8>, #[case] words: &str) {
    let mut chamber = f4()
        .with(hex(READ_TEMPERATURE), reply)
        .chamber(KEYS)
        .unwrap();
    assert_fails(chamber.climate(), words);
}

#[rstest]
fn no_humidity_loop(#[values(hex("01 83 02 C0 F1"), sealed(&[1, 3, 2, 0, 0]))] reply: Vec<u8>) {
    let mut chamber = f4().with(hex(READ_HUMIDITY), reply).chamber(KEYS).unwrap();
    assert_eq!(chamber.climate().unwrap().humidity, None);
    assert_eq!(chamber.set_humidity(Some(Humidity(30.0))), Ok(false));
}

#[rstest]
#[case::by_its_event("humidity-event = 2", 2010)]
#[case::by_its_set_point("", 319)]
fn turns_humidity_off(#[case] key: &str, #[case] register: u16) {
    let script = holding(f4(), &[(register, 0)]);
    let mut chamber = script.chamber(&format!("{KEYS}\n{key}")).unwrap();
    assert_eq!(chamber.set_humidity(None), Ok(true));
    assert!(script.heard(request(6, register, 0)));
}

#[rstest]
#[case(200, 2, "a profile is running")]
#[case(200, 3, "a profile is on hold")]
#[case(101, 4, "its temperature input reports error 4")]
fn names_an_obstacle(#[case] register: u16, #[case] value: i16, #[case] obstacle: &str) {
    let mut chamber = holding(f4(), &[(register, value)]).chamber(KEYS).unwrap();
    assert_eq!(chamber.obstacle().unwrap().unwrap(), obstacle);
}

#[test]
fn a_broken_sensor_gives_no_reading() {
    assert_fails(
        holding(f4(), &[(101, 4)]).chamber(KEYS).unwrap().climate(),
        "error 4",
    );
}

#[test]
fn another_product_is_named_but_not_refused() {
    let chamber = holding(f4(), &[(0, 988)]).chamber(KEYS).unwrap();
    assert!(chamber.identity().contains("product 988"));
}

#[test]
fn an_echo_is_no_acknowledgement() {
    let script = f4().with_hex(SET_MINUS_10, "");
    script.state().echoes = true;
    assert_fails(script.chamber(KEYS), "is not understood");
    let mut chamber = script.chamber(&format!("{KEYS}\necho = true")).unwrap();
    assert_fails(chamber.set_temperature(Celsius(-10.0)), "could not set");
}

#[test]
fn a_chamber_that_cannot_be_heard_is_still_told() {
    let script = f4().with_hex(SET_25, SET_25);
    let mut chamber = script.chamber(KEYS).unwrap();
    script.tamper(|_, reply| {
        reply.clear();
        Duration::ZERO
    });
    assert_fails(chamber.set_temperature(Celsius(25.0)), "no reply");
    assert!(script.heard(hex(SET_25)));
}
