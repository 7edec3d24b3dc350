//! Names alone, and the real captures with their names taken away.

use std::path::Path;

use rstest::rstest;

use super::*;
use crate::capture::Channel;
use crate::{Recording, Wire};

/// A capture of these channels in which nothing moves.
fn by_name(names: &str, map: Option<&str>) -> Result<String, (String, String)> {
    let declare = |(id, name)| format!("$var wire 1 s{id} {name} $end\n");
    let channels: String = names.split(',').enumerate().map(declare).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        format!("$timescale 1 ns $end\n{channels}$enddefinitions $end"),
    )
    .unwrap();
    let map = map.map(|map| map.parse().unwrap());
    let wanted = Wanted {
        map: map.as_ref(),
        ..Wanted::default()
    };
    let wiring = open(file.path()).wiring(&wanted);
    (wiring.map(|wiring| wiring.to_string()))
        .map_err(|error| (error.to_string(), error.advice().unwrap().to_owned()))
}

fn open(path: &Path) -> Box<Capture> {
    match Recording::open(path).unwrap() {
        Recording::Capture(capture) => capture,
        Recording::Trace(_) => panic!("{path:?} is a trace"),
    }
}

#[rstest]
#[case(
    "MOSI,Clk,nReset,nCS1,nCS,Busy,D/nC,nEnable",
    "sck=Clk,sda=MOSI,cs=nCS,dc=D/nC,busy=Busy,rst=nReset"
)]
#[case(
    "VCC,SDA,SCL,CSB,RST_N,BUSY_N,SHD_N",
    "sck=SCL,sda=SDA,cs=CSB,busy=BUSY_N,rst=RST_N"
)]
#[case(
    "SCLK,MOSI,MISO,CS#,D/C,RES,WP#",
    "sck=SCLK,sda=MOSI,cs=CS#,dc=D/C,rst=RES"
)]
#[case(
    "SPI1_SCK,SPI1_MOSI,EPD_CS,EPD D/C",
    "sck=SPI1_SCK,sda=SPI1_MOSI,cs=EPD_CS,dc=EPD D/C"
)]
#[case(
    "clk,spi_sclk,mosi,CS,EPD_CS,BUSY,epd_busy",
    "sck=spi_sclk,sda=mosi,cs=EPD_CS,busy=epd_busy"
)]
#[case("SCL,SDA,TSCL,TSDA", "sck=SCL,sda=SDA,i2c-scl=TSCL,i2c-sda=TSDA")]
fn wires_are_found_by_their_usual_names(#[case] names: &str, #[case] expected: &str) {
    assert_eq!(by_name(names, None).unwrap(), expected);
}

#[test]
fn a_role_that_the_map_leaves_out_is_absent() {
    let wiring = by_name("D0,D1,CS", Some("sck=d1, sda=D0"));
    assert_eq!(wiring.unwrap(), "sck=D1,sda=D0");
}

#[rstest]
#[case(
    "D0,D1",
    None,
    "no channel has a name or a signal that suggests the clock",
    "--map 'sck=NAME,sda=NAME,cs=NAME,"
)]
#[case(
    "SCK,MOSI,CS1,CS2",
    None,
    "any of \"CS1\", \"CS2\"",
    "--map 'sck=SCK,sda=MOSI,cs=NAME'"
)]
#[case(
    "D0,D1",
    Some("sck=D0,sda=D2"),
    "no channel \"D2\"",
    "are \"D0\", \"D1\""
)]
#[case("D0,D1", Some("sck=D0"), "no channel for data", "sck=D0,sda=NAME")]
#[case("D0,D1", Some("sck=D0,sda=D0"), "both the clock and data", "sda=NAME")]
#[case("D0,D1", Some("i2c-scl=D0"), "no channel for I²C data", "i2c-sda=NAME")]
#[case(
    "it's,D1",
    Some("sck=it's"),
    "no channel for data",
    "'sck=it'\\''s,sda=NAME,cs=NAME'"
)]
fn a_doubt_is_an_error_that_gives_the_map(
    #[case] names: &str,
    #[case] map: Option<&str>,
    #[case] cause: &str,
    #[case] advice: &str,
) {
    let fault = by_name(names, map).unwrap_err();
    assert!(
        fault.0.contains(cause) && fault.1.contains(advice),
        "{fault:?}"
    );
}

/// The wiring that behaviour alone gives, under the channels' true names; or the doubt.
fn by_behaviour(file: &str) -> String {
    let captures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/captures");
    let mut capture = open(&captures.join(file));
    let named = capture.layout.channels.clone();
    capture.layout.suggested.clear();
    for channel in &mut capture.layout.channels {
        *channel = Channel::new(&format!("<{}>", channel.signal), channel.signal);
    }
    let text = match capture.wiring(&Wanted::default()) {
        Ok(wiring) if wiring.wire == Wire::Three => format!("{wiring}, 9 bits"),
        Ok(wiring) => wiring.to_string(),
        Err(error) => error.to_string().rsplit(": ").next().unwrap().to_owned(),
    };
    let restore = |text: String, it: &Channel| text.replace(&format!("<{}>", it.signal), &it.name);
    named.iter().fold(text, restore)
}

/// The wires are those of `truth.tsv`, less any BUSY or reset that does nothing telling in the file.
#[rstest]
#[case(
    "chroma/Chroma29_epd_two_color.dsl",
    "sck=Clk,sda=MOSI,cs=nCS,dc=D/nC,busy=Busy,rst=nReset"
)]
#[case("chroma/Chroma29_epd_end.dsl", "sck=Clk,sda=MOSI,cs=nCS,dc=D/nC")]
#[case(
    "chroma/Chroma42_epd_two_color_2.dsl",
    "the bus seems to be shared, and chip select could be any of \"nCS\", \"nCS1\", \"D/nC\""
)]
#[case(
    "chroma/Chroma42_epd_two_color_3.dsl",
    "sck=Clk,sda=MOSI,cs=nCS,dc=D/nC,busy=Busy"
)]
#[case(
    "chroma/Chroma42_epd_two_color_3.vcd",
    "sck=Clk,sda=MOSI,cs=nCS,dc=D/nC,busy=Busy"
)]
#[case(
    "openepaperlink/2in9_384_168.sal",
    "sck=SCK,sda=MOSI,cs=CS,dc=DC,busy=BUSY,rst=RES"
)]
#[case("mho-c201/power-on.csv", "sck=SCL,sda=SDA,cs=CSB,busy=BUSY_N, 9 bits")]
#[case(
    "saleae/small_spi_capture.sal",
    "sck=Channel 3,sda=Channel 4,cs=Channel 5"
)]
#[case(
    "saleae/cap1.sal",
    "no channel has a name or a signal that suggests the clock"
)]
#[case("sigrok-dumps/ssd1306-spi.sr", "sck=CLK,sda=MOSI,cs=CS,dc=DC")]
#[case("sigrok-dumps/st7735.sr", "sck=SCLK,sda=MOSI,cs=CS,dc=DC,rst=RES")]
#[case(
    "sigrok-dumps/r0ket_nokia_1200_short.sr",
    "sck=SCK,sda=SDA,cs=CS#, 9 bits"
)]
#[case("sigrok-dumps/mx25l1605d_probe.sr", "sck=SCLK,sda=MOSI,cs=CS#")]
#[case(
    "sigrok-dumps/spi_0x5a_cpol0_cpha0_trigger_clk_rising_incomplete.sr",
    "sck=CLK,sda=MOSI,cs=CS#"
)]
#[case(
    "sigrok-dumps/chronovu_la8_spiflash_read16.vcd",
    "sck=Channel_3,sda=Channel_1,cs=Channel_7"
)]
#[case("sigrok-dumps/ssd1306-i2c.sr", "i2c-scl=SCL,i2c-sda=SDA")]
#[case("sigrok-dumps/no-samplerate.sr", "i2c-scl=SCL,i2c-sda=SDA")]
#[case(
    "sigrok-dumps/rding_temper_i2c_eeprom_and_sensor.sr",
    "i2c-scl=SCL,i2c-sda=SDA"
)]
#[case(
    "sigrok-dumps/rding_temper_i2c_usb_led_eeprom_and_sensor_snippet.sr",
    "i2c-scl=SCL,i2c-sda=SDA"
)]
#[ignore = "needs ../shared"]
fn real_captures_need_no_names(#[case] file: &str, #[case] expected: &str) {
    assert_eq!(by_behaviour(file), expected, "{file}");
}
