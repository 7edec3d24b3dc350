//! `inkbench drive`, with C programs and Python ones.

#![cfg(test)]

mod arduino;
mod lgpio;
mod list;
mod python;

use std::process::{Command, Stdio};
use std::time::Duration;

use rstest::rstest;
use serde_json::Value;

use crate::folder::Folder;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
/// Eight wires have no power switch to hide behind.
const DRIVE: &str = "drive --panel ed029tc1 --rig sim:wiring=eight,state=rig --out out";

impl Folder {
    /// With `./driver`, built from the C example with one change.
    pub fn with_c_driver(from: &str, to: &str) -> Self {
        let folder = Self::new();
        let example =
            std::fs::read_to_string(format!("{ROOT}/examples/drivers/ed029tc1.c")).unwrap();
        assert!(example.contains(from));
        folder.write("driver.c", example.replacen(from, to, 1));
        folder.write("inkbench.h", folder.run("generate c-header").1);
        // A second file shows that two can share the header.
        folder.write("other.c", "#include \"inkbench.h\"\n");
        let mut cc = Command::new("cc");
        cc.current_dir(&folder.0)
            .args(["driver.c", "other.c", "-o", "driver"]);
        assert!(cc.status().unwrap().success());
        folder
    }

    /// With `./python`, which has the published drivers.
    fn with_python() -> Self {
        let folder = Self::new();
        let python = std::env::var("INKBENCH_PYTHON").expect("see .ci/run");
        folder.write("python", format!("#!/bin/sh\nexec '{python}' \"$@\"\n"));
        let runnable = std::os::unix::fs::PermissionsExt::from_mode(0o755);
        std::fs::set_permissions(folder.path("python"), runnable).unwrap();
        for name in ["examples", "fixtures"] {
            std::os::unix::fs::symlink(format!("{ROOT}/{name}"), folder.path(name)).unwrap();
        }
        folder
    }

    /// The exit code, and the document of `--json`.
    fn driven(&self, arguments: &str, command: &str) -> (i32, Value) {
        let (code, out, told) = self.run(&format!("{arguments} --json -- {command}"));
        (code, serde_json::from_str(&out).expect(&told))
    }

    fn booster_is_on(&self) -> bool {
        let state: Value = serde_json::from_str(&self.read("rig/simulator.json")).unwrap();
        state["panel"]["booster_on"].as_bool().unwrap()
    }
}

fn rules(document: &Value) -> Vec<&str> {
    let findings = document["findings"].as_array().unwrap().iter();
    findings.map(|it| it["rule"].as_str().unwrap()).collect()
}

const REFRESH: &str = "command(0x12, NULL, 0);";

#[rstest]
fn the_c_example_passes_with_one_golden_on_any_rig(
    #[values(
        "sim",
        "sim:wiring=eight,temp=5",
        "sim:wiring=eight,clock=host,refresh-scale=0.3"
    )]
    rig: &str,
) {
    let folder = Folder::with_c_driver("", "");
    let (code, document) = folder.driven(DRIVE, "./driver");
    assert_eq!((code, rules(&document)), (0, vec![]));
    assert_eq!(document["simulated"], true);
    assert!(
        folder
            .read("out/golden.trace")
            .contains("ram 13 4736 bytes")
    );
    assert_eq!(
        folder.json("check out/run.trace").1["findings"],
        document["findings"]
    );
    let again = format!("drive --panel ed029tc1 --rig {rig} --baseline out/golden.trace");
    let (code, document) = folder.driven(&again, "./driver");
    assert_eq!(code, 0, "{document}");
}

#[rstest]
#[case::no_wait("while (!read_busy()) delay_ms(10);", "", 1, "busy-command")]
#[case::a_clock_over_the_sheets(
    "set_reset(false);",
    "inkbench_clock(20e6); set_reset(false);",
    0,
    "spi-timing"
)]
#[case::burning_otp(REFRESH, "command(0xA0, NULL, 0); command(0x12, NULL, 0);", 1, "guard")]
fn a_drivers_mistake_is_found(
    #[case] from: &str,
    #[case] to: &str,
    #[case] exit: i32,
    #[case] rule: &str,
) {
    let folder = Folder::with_c_driver(from, to);
    let (code, document) = folder.driven(DRIVE, "./driver");
    assert!(
        code == exit && rules(&document).contains(&rule),
        "{document}"
    );
    assert_eq!(folder.read("out/junit.xml").contains("<failure"), exit == 1);
}

#[test]
fn a_driver_that_sleeps_by_itself_is_not_accused() {
    let folder = Folder::with_c_driver(
        "set_reset(false);\n    delay_ms(10);\n    set_reset(true);\n    delay_ms(10);",
        "set_reset(false); usleep(10000); set_reset(true); usleep(10000);",
    );
    let (code, document) = folder.driven(DRIVE, "./driver");
    assert_eq!((code, rules(&document)), (0, vec![]));
    assert!(folder.read("out/run.trace").contains(" gap "));
}

#[test]
fn a_driver_reads_the_status() {
    let read = "command(0x71, NULL, 0); inkbench_set(INKBENCH_CS, false); inkbench_read(frame, 1); \
                inkbench_set(INKBENCH_CS, true); if ((frame[0] & 0x86) != 0x04) return 9;";
    let folder = Folder::with_c_driver("memset(frame, 0xFF", &format!("{read} memset(frame, 0xFF"));
    assert_eq!(folder.driven(DRIVE, "./driver").0, 0);
}

/// Each goes wrong with the booster on.
#[rstest]
#[case::crashes("abort();", "", "SIGABRT")]
#[case::fails("return 7;", "", "status: 7")]
#[case::hangs("pause();", " --timeout 1", "1000 ms")]
#[case::sleeps_for_ever("for (;;) delay_ms(60000);", " --timeout 100", "did not end")]
#[case::polls_for_ever("while (read_busy()) {}", "", "poll BUSY for ever")]
#[case::floods_with_data("for (;;) spi_write(frame, sizeof frame);", "", "16777216 bytes")]
#[case::floods_with_lines(
    "for (int i = 0;; i++) inkbench_clock(1e6 + i % 2 * 1e6);",
    "",
    "lines of trace"
)]
#[case::talks_nonsense("inkbench_put_(\"\\033[2J\\n\"); pause();", "", "not a valid request")]
#[case::never_ends_a_line(
    "for (;;) inkbench_put_(\"write 0000000000000000\");",
    "",
    "not a valid request"
)]
#[case::never_listens("for (;;) inkbench_put_(\"wait 1\\n\");", "", "does not read")]
#[case::is_too_new("inkbench_put_(\"inkbench 2\\n\"); pause();", "", "version 2")]
#[ignore = "slow: it waits out real timeouts and floods"]
fn a_program_that_goes_wrong_ends_in_a_finding_and_a_safe_bench(
    #[case] code: &str,
    #[case] flags: &str,
    #[case] message: &str,
) {
    let folder = Folder::with_c_driver(REFRESH, code);
    let (exit, document) = folder.driven(&format!("{DRIVE}{flags}"), "./driver");
    let first = &document["findings"][0];
    assert_eq!((exit, first["rule"].as_str()), (1, Some("program")));
    assert!(
        first["message"].as_str().unwrap().contains(message),
        "{first}"
    );
    assert!(!folder.booster_is_on());
    assert!(folder.read("out/junit.xml").contains("<failure"));
}

/// With CS high the bytes take only their time, which keeps this test short.
#[rstest]
#[case::for_busy("wait_until_idle(); command(0x04, NULL, 0); inkbench_busy();")]
#[case::for_a_time("delay_ms(100);")]
#[ignore = "slow: each driver sends 17 MB"]
fn a_long_test_may_send_more_than_a_runaway_because_it_waits(#[case] wait: &str) {
    let frames = format!(
        "static uint8_t large[1600 * 1200 / 2];
         for (int i = 0; i < 18; i++) {{ {wait} inkbench_write(large, sizeof large); }} {REFRESH}"
    );
    let (_, document) = Folder::with_c_driver(REFRESH, &frames).driven(DRIVE, "./driver");
    assert!(!rules(&document).contains(&"program"), "{document}");
}

#[rstest]
#[case("true", 4, "sent the panel no command")]
#[case("no-such-program", 2, "cannot be run")]
fn a_program_that_sends_nothing_never_passes(
    #[case] command: &str,
    #[case] exit: i32,
    #[case] message: &str,
) {
    let (code, _, told) = Folder::new().run(&format!("{DRIVE} -- {command}"));
    assert!(code == exit && told.contains(message), "{told}");
}

#[test]
fn a_signal_ends_the_program_and_leaves_the_bench_safe() {
    let stall = "wait_until_idle(); fclose(fopen(\"ready\", \"w\")); pause();";
    let folder = Folder::with_c_driver(REFRESH, stall);
    let mut command = folder.command(&format!("{DRIVE} -- ./driver"));
    let child = command
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while !folder.path("ready").exists() {
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(folder.booster_is_on());
    crate::signals::send(15, &child);
    // The program holds standard error too, so this returns only once it has gone.
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(143));
    assert!(!folder.booster_is_on());
}

#[test]
fn a_closed_standard_error_is_not_the_drivers_fault() {
    let folder = Folder::with_c_driver(REFRESH, &format!("{REFRESH} puts(\"refreshing\");"));
    let (code, _, told) = folder.run(&format!("{DRIVE} -- ./driver"));
    assert!(code == 0 && told.contains("refreshing"), "{told}");

    let (_, unread) = std::io::pipe().unwrap();
    let mut command = folder.command(&format!("{DRIVE}-again -- ./driver"));
    let status = command.stdout(Stdio::null()).stderr(unread).status();
    assert_eq!(status.unwrap().code(), Some(0));
}

/// The limit leaves room for the rig's markers, and none for the stand-ins.
#[test]
fn a_full_temporary_folder_is_not_the_drivers_fault() {
    let folder = Folder::with_c_driver("", "");
    let script =
        "trap '' XFSZ; ulimit -f 1; exec \"$0\" drive --panel ed029tc1 --rig sim -- ./driver";
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_inkbench")]);
    let output = command.current_dir(&folder.0).output().unwrap();
    assert_eq!(output.status.code(), Some(3), "{output:?}");
}

#[test]
fn an_unplugged_adapter_is_not_the_drivers_fault() {
    let folder = Folder::with_c_driver("", "");
    let command = "drive --panel ed029tc1 --rig sim:unplug-at=3s --out out";
    let (code, document) = folder.driven(command, "./driver");
    assert_eq!(
        (code, document["verdict"].as_str()),
        (3, Some("inconclusive"))
    );
    assert_eq!(
        folder.json("report out").1["runs"][0]["verdict"],
        "inconclusive"
    );
}

#[rstest]
#[case("", "", 0)]
#[case(REFRESH, "", 4)]
#[case(REFRESH, "abort();", 1)]
fn a_sweep_times_the_users_driver(#[case] from: &str, #[case] to: &str, #[case] exit: i32) {
    let folder = Folder::with_c_driver(from, to);
    let sweep = "sweep --panel ed029tc1 --rig sim --from 10 --to 30 --step 20 --repeats 1";
    let (code, driven) = folder.driven(sweep, "./driver");
    assert_eq!(code, exit, "{driven}");
    if exit == 0 {
        // The panel file's own sequences play the same factory waveform.
        let own = folder.json(sweep).1;
        let times = |it: &Value| -> Vec<_> {
            let points = it["points"].as_array().unwrap().iter();
            points
                .map(|point| point["refresh_ms"].as_f64().unwrap())
                .collect()
        };
        assert_eq!(times(&driven).len(), times(&own).len());
        for (driven, own) in times(&driven).into_iter().zip(times(&own)) {
            assert!((driven / own - 1.0).abs() < 0.02, "{driven} against {own}");
        }
    }
}

#[rstest]
#[ignore = "needs Python, named by INKBENCH_PYTHON"]
fn python_drivers_give_the_c_drivers_golden(
    #[values("RPi.GPIO", "gpiozero")] pins: &str,
    #[values("sim", "sim:wiring=eight")] rig: &str,
) {
    let folder = Folder::with_python();
    let drive = format!("drive --panel ed029tc1 --rig {rig} --out out");
    let (code, document) = folder.driven(
        &drive,
        &format!("./python examples/drivers/ed029tc1.py {pins}"),
    );
    assert_eq!((code, rules(&document)), (0, vec![]), "{document}");
    let in_c = Folder::with_c_driver("", "");
    in_c.driven(DRIVE, "./driver");
    let commands = |folder: &Folder| -> Vec<_> {
        let golden = folder.read("out/golden.trace");
        let lines = golden
            .lines()
            .filter(|it| it.starts_with("cmd") || it.starts_with("ram"));
        lines.map(str::to_owned).collect()
    };
    assert_eq!(commands(&folder), commands(&in_c));
}

#[rstest]
#[case::a_timeout_follows_the_rigs_clock(
    "G.setup(24, G.IN); G.input(24); t = time.monotonic(); time.sleep(500)\nassert time.monotonic() - t >= 500",
    "",
    4
)]
#[case::other_pins("G.setup(5, G.IN); assert G.input(5)", " --pins busy=5", 4)]
#[case::a_pin_that_reaches_nothing("G.setup(5, G.IN); assert G.input(5)", "", 1)]
#[case::the_wrong_mode("s = spidev.SpiDev(0, 0); s.mode = 1; s.writebytes([0x71])", "", 1)]
#[case::an_inverted_select(
    "s = spidev.SpiDev(0, 0); s.cshigh = True; s.writebytes([0x71])",
    "",
    1
)]
#[case::another_device("spidev.SpiDev(0, 1).writebytes([0x71])", "", 4)]
#[case::no_clock_is_set("spidev.SpiDev(0, 0).writebytes([0x71])", " --deny warnings", 1)]
#[case::a_stray_output("G.setup(5, G.OUT)", " --deny warnings", 1)]
#[case::driving_busy("G.setup(24, G.OUT)", "", 1)]
#[case::an_idle_main_thread(
    "import threading\nG.setup(24, G.IN); t = threading.Timer(0.3, G.input, [24]); t.start()\nwhile t.is_alive(): time.sleep(0.5)",
    " --timeout 20",
    4
)]
#[case::a_status_read(
    "G.setup(25, G.OUT); s = spidev.SpiDev(0, 0); s.xfer2([0x71]); G.output(25, 1)\nassert s.xfer2([0])[0] & 0x86 == 2",
    "",
    0
)]
#[ignore = "needs Python, named by INKBENCH_PYTHON"]
fn the_stand_ins_behave(#[case] code: &str, #[case] flags: &str, #[case] exit: i32) {
    let folder = Folder::with_python();
    folder.write(
        "it.py",
        format!("import time, spidev, RPi.GPIO as G\nG.setmode(G.BCM)\n{code}\n"),
    );
    let (code, _, told) = folder.run(&format!("{DRIVE}{flags} -- ./python it.py"));
    assert_eq!(code, exit, "{told}");
}

#[test]
#[ignore = "needs two releases of adafruit-circuitpython-epd, which .ci/run installs"]
fn adafruits_drivers_run_unmodified_and_one_release_lost_its_waveform() {
    let folder = Folder::with_python();
    let run = |out: &str, panel: &str, driver: &str, path: &str| {
        let drive = format!("drive --panel {panel} --rig sim --out {out} --json");
        let mut command = folder.command(&format!(
            "{drive} -- ./python examples/drivers/adafruit.py {driver}"
        ));
        let output = command.env("PYTHONPATH", path).output().unwrap();
        let document: Value = serde_json::from_slice(&output.stdout).unwrap();
        let findings = document["findings"].as_array().unwrap().iter();
        let errors = findings
            .filter(|it| it["level"] == "error")
            .map(|it| it["rule"].to_string());
        (
            output.status.code().unwrap(),
            errors.collect::<Vec<_>>().join(" "),
        )
    };
    let older = std::env::var("INKBENCH_OLD_ADAFRUIT").expect("see .ci/run");
    let square = "fixtures/panels/ssd1608-200x200.toml";
    assert_eq!(
        run("old", square, "ssd1608 SSD1608 200x200", &older),
        (0, String::new())
    );
    assert_eq!(
        run("new", square, "ssd1608 SSD1608 200x200", ""),
        (1, "\"lut-missing\"".into())
    );

    let (code, diff) = folder.json(&format!(
        "diff old/golden.trace new/golden.trace --panel {square}"
    ));
    assert_eq!(
        (code, diff["differences"].as_array().unwrap().len()),
        (1, 1),
        "{diff}"
    );
    assert!(diff["differences"][0].to_string().contains("cmd 32"));
}

#[test]
#[ignore = "needs adafruit-circuitpython-epd, which .ci/run installs"]
fn each_of_adafruits_drivers_gives_its_golden_and_fails_without_its_waits() {
    let folder = Folder::with_python();
    let list = folder.read("examples/drivers/adafruit.toml");
    let list = list.replace("\"python3\", \"", "\"./python\", \"examples/drivers/");
    std::os::unix::fs::symlink(
        format!("{ROOT}/examples/drivers/goldens"),
        folder.path("goldens"),
    )
    .unwrap();
    folder.write("list.toml", &list);
    let (code, out, _) = folder.run("drive --list list.toml --rig sim");
    assert_eq!(code, 0, "{out}");

    let hasty = |line: &str| match line.starts_with("command") {
        true => line.replace(']', ", \"hasty\"]\n"),
        false => format!("{line}\n"),
    };
    folder.write("list.toml", String::from_iter(list.lines().map(hasty)));
    let document = folder.json("drive --list list.toml --rig sim").1;
    for driver in document["drivers"].as_array().unwrap() {
        let mut findings = driver["findings"].as_array().unwrap().iter();
        assert!(
            findings.any(|it| it["rule"] == "busy-command" && it["level"] == "error"),
            "{driver}"
        );
    }
}

#[rstest]
#[case("cs_low_wait.py", "epd2in9", 0, "")]
#[case("stray_status.py", "epd2in9-v2", 0, "unknown-opcode")]
#[case("read_after_write.py 01 4 1", "ed029tc1", 1, "guard")]
#[ignore = "needs Python, and ../shared"]
fn published_habits_raise_no_false_alarm(
    #[case] driver: &str,
    #[case] panel: &str,
    #[case] exit: i32,
    #[case] rule: &str,
) {
    let command = format!("./python -B {ROOT}/../shared/cases/drivers/{driver}");
    let (code, document) =
        Folder::with_python().driven(&format!("drive --panel {panel} --rig sim"), &command);
    assert!(
        code == exit && document["findings"].to_string().contains(rule),
        "{document}"
    );
}

#[test]
fn the_first_pass_stores_the_pictures_and_a_change_is_shown_beside_them() {
    let (sound, changed) = (
        Folder::with_c_driver("", ""),
        Folder::with_c_driver("0xF0", "0xF1"),
    );
    let drive = |folder: &Folder, ci: &str| {
        let pictures = sound.path("pictures");
        let _ = std::fs::remove_dir_all(folder.path("out"));
        let mut command = folder.command(&format!(
            "{DRIVE} --pictures {} -- ./driver",
            pictures.display()
        ));
        command
            .env("CI", ci)
            .output()
            .unwrap()
            .status
            .code()
            .unwrap()
    };
    assert_eq!(
        [
            drive(&sound, "true"),
            drive(&sound, ""),
            drive(&sound, "true"),
            drive(&changed, "")
        ],
        [2, 0, 0, 1]
    );
    let page = changed.read("out/report.html");
    assert!(
        ["expected", "actual", "difference"]
            .iter()
            .all(|it| page.contains(&format!("refresh 1: {it}")))
    );
}

#[rstest]
#[case("sim", 0)]
#[case("sim:ignores=13", 3)]
#[case("sim:camera=none", 2)]
fn a_camera_holds_each_refresh_to_its_picture(#[case] rig: &str, #[case] exit: i32) {
    let (code, _, told) = Folder::with_c_driver("", "").run(&format!(
        "drive --panel ed029tc1 --rig {rig} --photograph -- ./driver"
    ));
    assert_eq!(code, exit, "{told}");
}

#[test]
fn a_kill_leaves_the_records_and_the_trace_so_far() {
    let folder = Folder::with_c_driver("return 0;", "inkbench_busy(); for (;;) pause();");
    let mut command = folder.command(&format!("{DRIVE} --timeout 20 -- timeout 20 ./driver"));
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let trace = || std::fs::read_to_string(folder.path("out/run.trace")).unwrap_or_default();
    while !trace().contains("cmd 07") {
        assert_eq!(child.try_wait().unwrap(), None, "{}", trace());
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let (code, report) = folder.json("report out");
    assert_eq!(
        (code, &report["runs"][0]["verdict"]),
        (0, &"inconclusive".into())
    );
    assert_eq!(
        folder.run("decode out/run.trace --to png -o drawn.png").0,
        0
    );
}
