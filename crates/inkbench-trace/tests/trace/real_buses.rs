//! The SPI decoder on other people's captures. The counts are those of sigrok-cli and a second decoder.

use std::path::Path;

use inkbench_measure::{AcRole, Level};
use inkbench_trace::{Decoded, EventKind, Wire};
use rstest::rstest;

use crate::bus::decode_as;

const CHROMA_29: &str = "chroma/Chroma29_epd_two_color.dsl";
const CHROMA_42: &str = "chroma/Chroma42_epd_two_color_2.dsl";
const TAG: &str = "openepaperlink/2in9_384_168.sal";
const THERMOMETER: &str = "mho-c201/power-on.csv";
const OLED: &str = "sigrok-dumps/ssd1306-spi.sr";
const NOKIA: &str = "sigrok-dumps/r0ket_nokia_1200_short.sr";
const FLASH: &str = "sigrok-dumps/mx25l1605d_probe.sr";
const TWO_WORDS: &str = "sigrok-dumps/spi_0x5a_cpol0_cpha0_trigger_clk_rising_incomplete.sr";

/// Each file's channels but chip select, its chip select, and its kind of SPI.
fn wires(file: &str) -> (&'static str, &'static str, Wire) {
    match file {
        TAG => ("sck=SCK,sda=MOSI,dc=DC,rst=RES", "CS", Wire::Four),
        THERMOMETER => ("sck=SCL,sda=SDA,rst=RST_N", "CSB", Wire::Three),
        OLED => ("sck=CLK,sda=MOSI,dc=DC", "CS", Wire::Four),
        NOKIA => ("sck=SCK,sda=SDA,rst=RST", "CS#", Wire::Three),
        FLASH => ("sck=SCLK,sda=MOSI", "CS#", Wire::Four),
        TWO_WORDS => ("sck=CLK,sda=MOSI", "CS#", Wire::Four),
        _ => ("sck=Clk,sda=MOSI,dc=D/nC,rst=nReset", "nCS", Wire::Four),
    }
}

fn framed_by(file: &str, cs: Option<&str>) -> Decoded {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/captures");
    let (others, _, wire) = wires(file);
    let map = cs.map_or(others.to_owned(), |cs| format!("{others},cs={cs}"));
    decode_as(std::fs::read(folder.join(file)).unwrap(), Some(&map), wire).unwrap()
}

fn read(file: &str) -> Decoded {
    framed_by(file, Some(wires(file).1))
}

fn kinds(decoded: &Decoded) -> impl Iterator<Item = &EventKind> {
    decoded.trace.events.iter().map(|event| &event.kind)
}

fn words(decoded: &Decoded) -> Vec<u8> {
    decoded.trace.words().collect()
}

fn worst(decoded: &Decoded, role: AcRole) -> f64 {
    let ns = kinds(decoded).find_map(|kind| match kind {
        EventKind::Timing(timing) if timing.role == role => Some(timing.ns),
        _ => None,
    });
    ns.unwrap()
}

fn assert_nobody_is_accused(decoded: &Decoded) {
    assert_eq!(decoded.framing.broken_words, 0);
    assert!(!kinds(decoded).any(|kind| matches!(kind, EventKind::Misframed { .. })));
}

#[test]
#[ignore = "needs ../shared/captures"]
fn reset_that_chatters_as_the_supply_falls_is_one_event() {
    let decoded = read(TAG);
    let resets = kinds(&decoded).filter_map(|kind| match kind {
        EventKind::Reset(level) => Some(*level == Level::High),
        _ => None,
    });
    assert_eq!(
        resets.collect::<Vec<_>>(),
        [false, true, false, true, false]
    );
    assert!(decoded.trace.to_string().contains("for 9937 edges"));
}

#[test]
#[ignore = "needs ../shared/captures"]
fn a_glitch_outside_a_frame_is_no_clock_and_a_pulse_as_short_inside_one_is() {
    let glitched = read(THERMOMETER);
    assert_eq!(words(&glitched).len(), 224);
    assert!(worst(&glitched, AcRole::WriteHigh) > 2000.0);
    let coarse = read(CHROMA_29);
    assert_eq!(words(&coarse).len(), 14_347);
    assert_eq!(worst(&coarse, AcRole::WriteHigh), 100.0);
}

#[rstest]
#[case::a_word_in_each_frame(THERMOMETER, 34)]
#[case::commands_in_one_frame(CHROMA_29, 19)]
#[case::selected_while_unpowered(TAG, 19)]
#[ignore = "needs ../shared/captures"]
fn any_use_of_chip_select_gives_the_commands(#[case] file: &str, #[case] commands: usize) {
    let decoded = read(file);
    let found = kinds(&decoded).filter(|kind| matches!(kind, EventKind::Command { .. }));
    assert_eq!(found.count(), commands);
    assert_nobody_is_accused(&decoded);
}

#[rstest]
#[case::clean(CHROMA_29)]
#[case::an_early_clock_edge(OLED)]
#[case::a_glitch(THERMOMETER)]
#[case::powered_up_and_down(TAG)]
#[ignore = "needs ../shared/captures"]
fn without_chip_select_the_words_are_the_same(#[case] file: &str) {
    assert!(words(&framed_by(file, None)) == words(&read(file)));
}

#[rstest]
#[case(NOKIA, "CS#", 17_340)]
#[case(CHROMA_42, "nCS", 8_704)]
#[case(CHROMA_42, "nCS1", 22_503)]
#[ignore = "needs ../shared/captures"]
fn a_shared_bus_gives_one_devices_words(
    #[case] file: &str,
    #[case] cs: &str,
    #[case] count: usize,
) {
    let decoded = framed_by(file, Some(cs));
    assert_eq!(words(&decoded).len(), count);
    assert_nobody_is_accused(&decoded);
}

#[rstest]
#[case(FLASH, 628, true)]
#[case(TWO_WORDS, 2, true)]
#[case(OLED, 86_856, false)]
#[ignore = "needs ../shared/captures"]
fn words_that_a_capture_cuts_are_nobodys_fault(
    #[case] file: &str,
    #[case] count: usize,
    #[case] starts_in_a_word: bool,
) {
    let decoded = read(file);
    assert_eq!(words(&decoded).len(), count);
    assert_eq!(decoded.framing.starts_in_a_word, starts_in_a_word);
    assert_nobody_is_accused(&decoded);
}

#[test]
#[ignore = "needs ../shared/captures"]
fn data_whose_command_came_before_the_capture_stays_data() {
    let decoded = read(CHROMA_42);
    let before = kinds(&decoded).take_while(|kind| !matches!(kind, EventKind::Command { .. }));
    let lengths = before.map(|kind| match kind {
        EventKind::Data(data) => data.len(),
        _ => 0,
    });
    assert_eq!(lengths.sum::<usize>(), 1200);
}

#[test]
#[ignore = "needs ../shared/captures"]
fn data_that_changes_with_the_falling_clock_is_held_for_the_clocks_high_time() {
    let decoded = read(CHROMA_29);
    assert_eq!(
        worst(&decoded, AcRole::DataHold),
        worst(&decoded, AcRole::WriteHigh)
    );
}
