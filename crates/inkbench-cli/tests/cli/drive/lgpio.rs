//! C drivers for a Raspberry Pi, and through them the board that every stand-in shares.

use std::process::Command;

use rstest::rstest;

use super::{DRIVE, ROOT, rules};
use crate::folder::Folder;

pub const GOLDEN: &str = include_str!("../../../../../examples/drivers/ed029tc1.trace");
const REFRESH: &str = "command(0x12, NULL, 0);";

impl Folder {
    /// Builds `./driver` from the lgpio example with one change.
    pub(super) fn build_with_lgpio(&self, from: &str, to: &str) {
        let example = format!("{ROOT}/examples/drivers/ed029tc1_lgpio.c");
        let example = std::fs::read_to_string(example).unwrap();
        assert!(example.contains(from));
        self.write("driver.c", example.replacen(from, to, 1));
        assert_eq!(self.run("generate lgpio --out pi").0, 0);
        let mut cc = Command::new("cc");
        cc.args("-I pi pi/lgpio.c driver.c -o driver".split(' '));
        assert!(cc.current_dir(&self.0).status().unwrap().success());
    }

    pub(super) fn with_lgpio(from: &str, to: &str) -> Self {
        let folder = Self::new();
        folder.build_with_lgpio(from, to);
        folder
    }
}

/// Sends the opcode 71, and leaves the status in `status`.
const BY_HAND: &str = "int status = 0; lgGpioWrite(chip, 11, 0); lgGpioWrite(chip, DC, 0);
    lgGpioWrite(chip, 8, 0);
    for (int i = 7; i >= 0; i--) {
        lgGpioWrite(chip, 10, 0x71 >> i & 1); lgGpioWrite(chip, 11, 1); lgGpioWrite(chip, 11, 0);
    }
    lgGpioWrite(chip, 8, 1); lgGpioClaimInput(chip, 0, 10); lgGpioWrite(chip, DC, 1);
    lgGpioWrite(chip, 8, 0);
    for (int i = 0; i < 8; i++) {
        lgGpioWrite(chip, 11, 0); status = status << 1 | lgGpioRead(chip, 10); lgGpioWrite(chip, 11, 1);
    }
    lgGpioWrite(chip, 8, 1); lgGpioFree(chip, 8);";

#[rstest]
#[case::as_it_is("")]
#[case::a_read_on_the_bus(
    "char status; command(0x71, NULL, 0); lgSpiRead(spi, &status, 1); if ((status & 0x86) != 4) return 9;"
)]
#[case::a_read_by_hand(&format!("{BY_HAND} if ((status & 0x86) != 4) return 9;"))]
#[case::active_low(
    "lgGpioClaimOutput(chip, LG_SET_ACTIVE_LOW, RST, 0); lgGpioWrite(chip, RST, 0);"
)]
#[case::errors(
    "if (lgGpioRead(spi, BUSY) != LG_BAD_HANDLE || lgSpiWrite(spi, \"\", 0) != LG_BAD_SPI_COUNT
         || lgGpiochipOpen(9) >= 0 || lgSpiOpen(0, 2, 1, 0) >= 0) return 9;"
)]
#[case::the_clock_keeps_up_while_cs_is_low(
    "lgGpioWrite(chip, 8, 0); double began = lguTime(); lguSleep(8); lgGpioWrite(chip, 8, 1);
     lgGpioFree(chip, 8); if (lguTime() - began < 7.9 || lguTime() - began > 8.1) return 9;"
)]
fn the_example_gives_the_stored_golden(#[case] before_its_refresh: &str) {
    let folder = Folder::with_lgpio(REFRESH, &format!("{before_its_refresh} {REFRESH}"));
    let (code, document) = folder.driven(DRIVE, "./driver");
    assert_eq!((code, rules(&document)), (0, vec![]), "{document}");
    assert_eq!(folder.read("out/golden.trace"), GOLDEN);
}

#[rstest]
#[case::all_its_own(
    "RST = 17, DC = 25, BUSY = 24",
    "RST = 5, DC = 6, BUSY = 13",
    "rst=5,dc=6,busy=13"
)]
#[case::busy_on_the_reset(
    "RST = 17, DC = 25, BUSY = 24",
    "RST = 27, DC = 22, BUSY = 17",
    "rst=27,dc=22,busy=17"
)]
#[case::an_output_on_busy("DC = 25, BUSY = 24", "DC = 24, BUSY = 25", "rst=17,dc=24,busy=25")]
#[case::the_other_device("lgSpiOpen(0, 0,", "lgSpiOpen(0, 1,", "rst=17,dc=25,busy=24,cs=7")]
#[ignore = "slow: each driver waits on the wrong pin until it is stopped"]
fn a_driver_on_other_pins_is_told_which_would_fit(
    #[case] from: &str,
    #[case] to: &str,
    #[case] pins: &str,
) {
    let folder = Folder::with_lgpio(from, to);
    let (code, document) = folder.driven(DRIVE, "./driver");
    let hint = document["findings"][0]["hint"].as_str().unwrap();
    assert!(
        code != 0 && hint.starts_with(&format!("--pins {pins} ")),
        "{document}"
    );
    let (code, document) = folder.driven(&format!("{DRIVE}-again --pins {pins}"), "./driver");
    assert_eq!((code, rules(&document)), (0, vec![]));
}

#[rstest]
#[case(
    "lgGpioWrite(chip, 5, 1);",
    0,
    "uses GPIO 5, which is not wired to the panel"
)]
#[case(
    "while (!lgGpioRead(chip, 5)) lguSleep(1);",
    1,
    "keeps waiting on GPIO 5"
)]
#[case("lgSpiOpen(0, 0, 1000, 1);", 1, "calls lgSpiOpen, but")]
#[case(
    "static char all[4736]; command(0x13, all, sizeof all);",
    0,
    "over 4096 bytes"
)]
#[case(
    "lgGpioWrite(chip, 11, 0); lgGpioWrite(chip, 10, 0); lgGpioWrite(chip, 8, 0);
     lgGpioWrite(chip, 11, 1); lgGpioWrite(chip, 8, 1); lgGpioFree(chip, 8);",
    0,
    "raises CS within a byte"
)]
fn a_misuse_is_named(#[case] misuse: &str, #[case] exit: i32, #[case] message: &str) {
    let folder = Folder::with_lgpio(REFRESH, &format!("{misuse} {REFRESH}"));
    let (code, document) = folder.driven(DRIVE, "./driver");
    let first = document["findings"][0]["message"].as_str().unwrap();
    assert!(code == exit && first.contains(message), "{document}");
}
