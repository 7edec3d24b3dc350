//! Other people's I²C captures, and copies of captures as VCD, against independent tools.

#![cfg(test)]

use rstest::rstest;

use crate::captures::{capture, decode, rows, sha256};
use crate::folder::Folder;

fn sigrok(vcd: &std::path::Path, options: &str) -> String {
    let mut command = assert_cmd::Command::new("sigrok-cli");
    let run = command.arg("-i").arg(vcd).args(options.split(' '));
    String::from_utf8_lossy(&run.assert().success().get_output().stdout).into_owned()
}

#[rstest]
#[case("rding_temper_i2c_eeprom_and_sensor", 282, "lm75 4F 30C", 224)]
#[case(
    "rding_temper_i2c_usb_led_eeprom_and_sensor_snippet",
    32,
    "lm75 4F 30.5C",
    32
)]
#[case("ssd1306-i2c", 2971, "lm75", 0)]
#[ignore = "needs ../shared/captures"]
fn i2c_matches_its_truth(
    #[case] name: &str,
    #[case] transfers: usize,
    #[case] reading: &str,
    #[case] readings: usize,
) {
    let file = capture("sigrok-dumps").join(format!("{name}.sr"));
    let truth = std::fs::read_to_string(file.with_extension("truth.txt")).unwrap();
    let map = ["--map", "i2c-scl=SCL,i2c-sda=SDA", "--to", "words"];
    assert!(truth.contains(&sha256(&decode(&file, &map))));
    let trace = decode(&file, &[]);
    let counts = [" i2c ", "lm75", reading].map(|words| trace.matches(words).count());
    assert_eq!(counts, [transfers, readings, readings]);
    let mut as_spi = Folder::new().command("decode --to words --map sck=SCL,sda=SDA");
    let output = as_spi.current_dir(".").arg(&file).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("i2c-scl=NAME"));
}

#[rstest]
#[case("Chroma42_epd_two_color_3.dsl")]
#[case("Chroma42_epd_two_color_3.vcd")]
#[case("mx25l1605d_probe.sr")]
#[case("small_spi_capture.sal")]
#[case("spi_0x5a_incomplete_timed.csv")]
#[case("power-on.csv")]
#[ignore = "needs ../shared/captures and sigrok-cli"]
fn sigrok_finds_the_true_words_in_a_copy(#[case] name: &str) {
    let rows = rows();
    let row = rows.iter().find(|row| row["file"].ends_with(name)).unwrap();
    let (file, folder) = (capture(&row["file"]), Folder::new());
    let map = ["sck", "sda", "cs"].map(|role| format!("{role}={}", row[role]));
    folder.write(
        "c",
        decode(&file, &["--to", "vcd", "--map", &map.join(",")]),
    );
    let bits = if row["wire"] == "3" { 9 } else { 8 };
    let spi = format!("spi:clk=sck:mosi=sda:cs=cs:wordsize={bits}");
    let options = format!("-I vcd:compress=100 -P {spi} -A spi=mosi-data");
    let words = sigrok(&folder.path("c"), &options);
    let bytes = words
        .lines()
        .map(|line| format!("{}\n", &line[line.len() - 2..]));
    assert_eq!(sha256(&String::from_iter(bytes)), row["sha256"]);
}

#[test]
#[ignore = "needs ../shared/captures and sigrok-cli"]
fn sigrok_finds_the_rate_and_the_i2c_bytes_in_a_copy() {
    let file = "sigrok-dumps/rding_temper_i2c_usb_led_eeprom_and_sensor_snippet.sr";
    let folder = Folder::new();
    folder.write("c", decode(&capture(file), &["--to", "vcd"]));
    assert!(sigrok(&folder.path("c"), "-I vcd --show").contains("12000000"));
    let options = "-I vcd:compress=100 -P i2c:scl=i2c-scl:sda=i2c-sda -A i2c=data-read";
    let expected = "i2c-1: Data read: 1E\ni2c-1: Data read: 80\n".repeat(32);
    assert_eq!(sigrok(&folder.path("c"), options), expected);
}

#[rstest]
#[case("chroma/Chroma42_epd_two_color_3.dsl")]
#[case("openepaperlink/2in9_384_168.sal")]
#[case("mho-c201/power-on.csv")]
#[case("sigrok-dumps/no-samplerate.sr")]
#[ignore = "needs ../shared/captures"]
fn a_copy_is_judged_as_its_source_is(#[case] name: &str) {
    let (file, folder) = (capture(name), Folder::new());
    folder.write("c", decode(&file, &["--to", "vcd"]));
    let source = folder
        .command("check --panel gde029 --json")
        .arg(&file)
        .output();
    let source = String::from_utf8(source.unwrap().stdout).unwrap();
    assert!(source.contains("verdict"));
    assert_eq!(folder.run("check --panel gde029 --json c").1, source);
}
