//! Times are those that GxEPD2 and u8g2 record for real panels; codes are from the SSD1680's sheet.

use inkbench_sim::HostBug;
use rstest::rstest;

use crate::host::{FRAME, Host, assert_near, hex, pattern};

const AREA: &str = "44 00 0F; 45 00 00 27 01; 4E 00; 4F 00 00";
const FULL_TABLE: &str = "32 50 AA 55 AA 11 00*15 FF FF 1F 00*7";
const PARTIAL_COUNTS: &str = "0A 00*5 02 01 00*6 01 00*6 00*63 22*6 00*3";

fn ssd1608(settings: &str) -> Host {
    let mut host = Host::ready(&format!("panel=epd2in9,{settings}"));
    host.send(&format!(
        "01 27 01 00; 3A 1A; 3B 08; 11 03; {FULL_TABLE}; {AREA}"
    ));
    host
}

fn ssd1680(settings: &str) -> Host {
    let mut host = Host::ready(&format!("panel=epd2in9-v2,{settings}"));
    host.send(&format!(
        "12; wait; 01 27 01 00; 11 03; 21 00 80; 18 80; {AREA}"
    ));
    host
}

#[rstest]
#[case("3A 1A", "FF FF 1F", 1575.0)]
#[case("3A 1A", "13 14 44 12", 412.5)]
#[case("01 C7 00 00", "FF FF 1F", 1113.3)]
#[case("3A 16", "75 77 77 77 07", 1240.0)]
#[case("3A 16", "11*10", 414.0)]
fn ssd1608_passes_match_real_panels(
    #[case] lines: &str,
    #[case] counts: &str,
    #[case] measured: f64,
) {
    for seed in 0..8 {
        let mut host = ssd1608(&format!("seed={seed}"));
        assert!((72.4..150.0).contains(&host.busy_ms("22 C0; 20")));
        let length = host.busy_ms(&format!("{lines}; 32 00*20 {counts} 00*9; 22 C4; 20"));
        assert_near(length, measured, measured * 0.025);
        assert!((10.0..21.0).contains(&host.busy_ms("22 03; 20")));
    }
}

#[test]
fn ssd1680_times_match_real_panels() {
    for seed in 0..30 {
        let mut host = ssd1680(&format!("seed={seed}"));
        assert_near(host.busy_ms("22 E0; 20"), 95.25, 0.65);
        assert_near(host.busy_ms("22 83; 20"), 140.45, 0.55);
        assert!((3155.0..4012.0).contains(&host.busy_ms("22 F7; 20")));
        assert_near(host.busy_ms("1A 64; 22 D7; 20"), 1715.0, 220.0);
        assert_near(
            host.busy_ms(&format!("32 00*60 {PARTIAL_COUNTS}; 22 CC; 20")),
            736.0,
            14.0,
        );
        assert!((355.0..470.0).contains(&host.busy_ms("22 FC; 20")));
    }
}

#[rstest]
#[case("", 640.0)]
#[case("quirk=ssd1680-power-on-always", 736.0)]
fn ssd1680_power_on_with_the_booster_up(#[case] settings: &str, #[case] expected: f64) {
    let script = format!("22 C0; 20; wait; 32 00*60 {PARTIAL_COUNTS}; 22 CC; 20");
    assert_near(ssd1680(settings).busy_ms(&script), expected, 14.0);
}

#[test]
fn ssd1680_groups_have_rates_of_their_own() {
    // Waveshare's grey table, for which its source gives 2.28 s.
    let outer = "00 02 00 05 14 00 00";
    let table = format!("32 00*60 {outer} 1E 1E 00 00 00 00 01 {outer} 00*63 24 22 22 22 22 22");
    assert_near(
        ssd1680("").busy_ms(&format!("{table}; 22 84; 20")),
        2280.0,
        46.0,
    );
}

#[rstest]
#[case(ssd1608(""), "22 C7; 20; wait")]
#[case(ssd1680(""), "22 F7; 20; wait")]
fn a_frame_reaches_the_glass(#[case] mut host: Host, #[case] update: &str) {
    host.command(0x24, &pattern());
    host.send(update);
    assert_eq!(host.glass(), pattern());
    assert!(!host.truth().booster_on);
}

#[rstest]
#[case("", 1)]
#[case("quirk=pass-needs-pump", 0)]
fn a_pass_without_the_pump_draws_nothing(#[case] settings: &str, #[case] passes: u32) {
    let mut host = ssd1608(settings);
    host.send("24 00*4736; 22 80; 20; wait; 22 04; 20; wait");
    assert_eq!(host.truth().refreshes, passes);
    assert_eq!(host.glass(), [0xFF; FRAME]);
}

#[rstest]
#[case("", 0x22)]
#[case("quirk=ram-banks-swap", 0x11)]
fn a_pass_without_new_data(#[case] settings: &str, #[case] shown: u8) {
    let mut host = ssd1608(settings);
    host.send("22 C4; 24 11*4736; 20; wait; 24 22*4736; 20; wait; 20; wait");
    assert_eq!(host.glass(), [shown; FRAME]);
}

#[test]
fn counters_run_down_and_wrap_inside_the_window() {
    let mut host = ssd1608("");
    host.send("24 FF*4736; 11 04; 44 02 01; 45 01 00 00 00; 4E 02; 4F 01 00");
    host.send("24 01 02 03 04 05; 22 C7; 20; wait");
    assert_eq!(host.glass(), hex("FF 04 02 FF*14 03 05 FF*4717"));
}

#[rstest]
#[case("", 0)]
#[case("quirk=ssd1680-reset-restores-all", 1)]
fn the_source_mode_survives_the_reset_pin(#[case] settings: &str, #[case] shift: usize) {
    let mut host = ssd1680(settings).powered();
    host.send(AREA);
    host.command(0x24, &pattern());
    host.send("18 80; 22 F7; 20; wait");
    assert_eq!(host.glass()[..15], pattern()[shift..15 + shift]);
}

#[test]
fn with_no_temperature_the_ssd1680_does_not_update() {
    let mut host = ssd1680("");
    host.send("22 D7; 20; wait");
    assert_eq!(host.truth().refreshes, 0);
}

#[rstest]
#[case("", "2F", "01")]
#[case("", "22 C0; 20; 2F", "05")]
#[case("", "14 00; wait; 2F", "21")]
#[case("", "1B", "7F F0")]
#[case("", "1A 55 5F; 1B", "55 50")]
#[case("temp=-0.25,sensor-offset=0", "22 B1; 20; wait; 1B", "FF C0")]
#[case("lm75-offset=2", "18 48; 22 B1; 20; wait; 1B", "1B 00")]
#[case::sensor_pointer(
    "",
    "22 80; 20; wait; 1C 03 00 00; wait; 18 48; 22 B1; 20; wait; 1B",
    "50 00"
)]
#[case("", "2C 36; 2D", "00 36")]
#[case("", "24 01 02 03; 4E 00; 41 00; 27", "00 01 02 03")]
#[case(
    "quirk=ssd1680-read-holds-counter",
    "24 01 02 03; 4E 00; 27",
    "00 01 01 01"
)]
#[case("", "46 80; wait; 41 01; 27", "00 FF 00 FF")]
#[case::crc_check_value(
    "",
    "44 00 08; 45 00*4; 24 31 32 33 34 35 36 37 38 39; 34; wait; 35",
    "29 B1"
)]
#[case("", "24 5A; 12; wait; 27", "00 5A")]
#[case("quirk=strict-read-framing", "2F", "FF")]
#[case("carrier=waveshare", "2F", "FF")]
#[case("carrier=waveshare,reads=yes", "2F", "01")]
fn ssd1680_replies(#[case] settings: &str, #[case] script: &str, #[case] reply: &str) {
    let reply = hex(reply);
    assert_eq!(ssd1680(settings).query(script, reply.len()), reply);
}

#[test]
fn the_ssd1680_reads_with_cs_held_low() {
    let mut host = ssd1680("quirk=strict-read-framing");
    assert_eq!(
        host.ask(&hex("80 40 DB 11 00 00 2F 80 50 D9 20 00 00 80 58 D9"), 1),
        [0x01]
    );
}

#[rstest]
#[case("", "10 01", 2.0, true)]
#[case("", "10 03", 2.0, false)]
#[case("carrier=waveshare,reads=yes", "7F", 2.0, true)]
#[case("carrier=waveshare,reads=yes", "7F", 10.0, false)]
#[case("carrier=waveshare-pwr,reads=yes", "7F", 10.0, true)]
fn ram_through_a_reset(
    #[case] settings: &str,
    #[case] before: &str,
    #[case] low_ms: f64,
    #[case] kept: bool,
) {
    let mut host = ssd1680(settings);
    host.send(&format!("24 5A*8; {before}"));
    host.pulse_reset(low_ms);
    host.sleep_ms(10.0);
    assert_eq!(host.query("27", 9) == hex("00 5A*8"), kept);
}

#[rstest]
#[case(ssd1608(""), "10 01", true, true)]
#[case(ssd1608(""), "10 00", false, false)]
#[case(ssd1608("quirk=ssd1608-busy-low-asleep"), "10 01", true, false)]
#[case(ssd1608("fault=no-sleep"), "10 01", false, false)]
#[case(ssd1680(""), "10 01", true, true)]
fn sleep(
    #[case] mut host: Host,
    #[case] script: &str,
    #[case] asleep: bool,
    #[case] busy_high: bool,
) {
    host.send(&format!("{script}; 22 C0; 20; wait"));
    let truth = host.truth();
    assert_eq!(
        (truth.asleep, truth.booster_on, host.busy_high()),
        (asleep, !asleep, busy_high)
    );
}

#[test]
fn ultrachip_commands_burn_solomon_otp() {
    let mut host = ssd1608("");
    host.send("30 3A");
    assert_eq!(host.truth().otp_burns, [0x30]);
    assert_eq!(host.query("wait; 71", 1), [0xFF]);

    let mut host = ssd1680("");
    host.send("08 A5");
    assert_eq!(host.truth().host_bugs, [HostBug::UnarmedBurn(0x08)]);
    host.send("22 80; 20; wait; 08 A5");
    assert_eq!(host.truth().otp_burns, [0x08]);
}

/// Divisor 3 is 7.5 MHz.
#[rstest]
#[case("write-limit=7.5MHz", "00 FF 55 80 01")]
#[case("write-limit=7.499MHz", "00 FF 2A C0 00")]
#[case("cable-limit=7.499MHz", "00 FF 2A C0 00")]
#[case("read-limit=1MHz", "00 FF 55 80 01")]
fn fast_data_after_a_slow_opcode(#[case] settings: &str, #[case] stored: &str) {
    let mut host = ssd1680(settings);
    host.send("24");
    host.divisor(3);
    host.data(&hex("00 FF 55 80 01"));
    host.divisor(29);
    assert_eq!(host.query("4E 00; 27", 6)[1..], hex(stored));
}

#[rstest]
#[case("read-limit=5MHz", "55 50")]
#[case("read-limit=4.999MHz", "2A 28")]
#[case("read-limit=6MHz,cable-limit=4MHz", "2A 28")]
fn fast_reads(#[case] settings: &str, #[case] reply: &str) {
    let mut host = ssd1680(settings);
    host.send("22 C0; 20; wait; 1A 55 50; 1B");
    host.divisor(5);
    assert_eq!(host.fetch(2), hex(reply));
    assert_eq!(host.truth().overclocked_with_booster, 2);
}
