//! An independent decoder reads the simulator's pins, and must find what the recorder holds.

use std::process::Command;

use conformance::simulate;
use rstest::rstest;

fn decoded(vcd: &std::path::Path, word_size: u8) -> Vec<u16> {
    let output = Command::new("sigrok-cli")
        .args(["-I", "vcd:compress=100", "-A", "spi=mosi-data", "-P"])
        .arg(format!("spi:clk=sck:mosi=sda:cs=cs:wordsize={word_size}"))
        .arg("-i")
        .arg(vcd)
        .output()
        .expect("sigrok-cli is installed");
    assert!(output.status.success(), "{output:?}");
    let text = String::from_utf8(output.stdout).unwrap();
    let word = |line: &str| u16::from_str_radix(line.trim_start_matches("spi-1: "), 16).unwrap();
    text.lines().map(word).collect()
}

#[rstest]
#[ignore = "needs sigrok-cli"]
fn sigrok_finds_the_recorders_words(
    #[values("ed029tc1", "ed013tc1", "gde029", "epd2in9", "epd2in9-v2")] panel: &str,
) {
    let folder = tempfile::tempdir().unwrap();
    let vcd = folder.path().join("pins.vcd");
    // With no pull-down, a line that nobody drives reads alike at both ends.
    let simulated = simulate(
        panel,
        &format!("wiring=eight,log={}", vcd.display()),
        "quick",
    );
    let recorded: Vec<_> = simulated.trace.words().map(u16::from).collect();
    assert!(recorded.len() > 4000);
    assert_eq!(decoded(&vcd, 8), recorded);
}
