//! The whole command, with the unmodified libftd2xx crate linked to the double.

#![cfg(test)]
#![cfg(target_os = "linux")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use rstest::rstest;
use serde_json::Value;

const FULL_RIG: &str = "carrier = 'direct'\n[pins]\nbs = 'AD7'\npower = 'AC7'\nbusy-pull = 'AC3'\nsda-pull = 'AC4'\n[reference]\n[panel-lm75]";

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}\n{out}{err}");
    out.into_owned()
}

/// A target folder of its own, so that what is built there is never shipped.
fn target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("double")
}

/// Overrides the ffi crate's build script: anything less, and the linker takes FTDI's archive.
fn cargo(arguments: &str) -> Command {
    let host = output(Command::new("rustc").args(["--print", "host-tuple"]));
    let table = format!("target.{}.ftd2xx", host.trim());
    let folder = target().join("lib");
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        // It is built again, and so few runs are not worth the optimiser's time.
        .arg("--config=profile.dev.package.inkbench-rig.opt-level=0")
        .arg(format!("--config={table}.rustc-link-lib=['dylib=ftd2xx']"))
        .arg(format!(
            "--config={table}.rustc-link-search=['native={}']",
            folder.display()
        ))
        .args(arguments.split(' '))
        .env("CARGO_TARGET_DIR", target())
        .env("LD_LIBRARY_PATH", folder);
    cargo
}

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    // With the workspace and a test selected, each crate has the features of `cargo test`, and `.ci/reuse` saves building it.
    output(&mut cargo(
        "build --workspace --lib --test through_the_double",
    ));
    std::fs::create_dir_all(target().join("lib")).unwrap();
    std::fs::copy(
        target().join("debug/libd2xx_double.so"),
        target().join("lib/libftd2xx.so"),
    )
    .unwrap();
    output(&mut cargo(
        "build --workspace --bin inkbench --test through_the_double",
    ));
    // FTDI's licence covers its own parts only, so its driver must never meet the emulator.
    let program = target().join("debug/inkbench");
    assert!(output(Command::new("readelf").arg("-d").arg(&program)).contains("[libftd2xx.so]"));
    assert!(!output(Command::new("nm").arg(&program)).contains("libusb"));
    program
});

/// The exit code, the JSON document, and the records if there are any.
fn inkbench(arguments: &str, sim: &str, usb: &str) -> (i32, Value, Vec<Value>) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("full.toml"), FULL_RIG).unwrap();
    // `sim` itself has instruments too, which the double lacks.
    let on_sim = format!("adapter = 'sim:{sim}'\n{FULL_RIG}");
    std::fs::write(folder.path().join("sim.toml"), on_sim).unwrap();
    let over_usb = format!("adapter = 'sim:{sim}'\ndriver = 'usb'\n{FULL_RIG}");
    std::fs::write(folder.path().join("usb.toml"), over_usb).unwrap();
    let output = Command::new(&*PROGRAM)
        .current_dir(&folder)
        .args(arguments.split(' ').chain(["--json"]))
        .env("LD_LIBRARY_PATH", target().join("lib"))
        .env("INKBENCH_LOCKS", folder.path())
        .envs([("D2XX_DOUBLE_SIM", sim), ("D2XX_DOUBLE_USB", usb)])
        .output()
        .unwrap();
    let document = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    let records =
        std::fs::read_to_string(folder.path().join("out/records.jsonl")).unwrap_or_default();
    let records = records
        .lines()
        .map(|line| serde_json::from_str(line).unwrap());
    (output.status.code().unwrap(), document, records.collect())
}

#[rstest]
#[ignore = "needs binutils, and builds the command a second time"]
fn a_run_gives_the_records_that_it_gives_on_sim(
    #[values("ed029tc1", "ed013tc1", "gde029", "epd2in9", "epd2in9-v2")] panel: &str,
    #[values(("ft232h", "wiring=eight"), ("full.toml", "wiring=full"))] rig: (&str, &str),
) {
    let keys = format!("panel={panel},seed=5,{}", rig.1);
    let run = |rig: &str| {
        inkbench(
            &format!("run --panel {panel} --rig {rig} --out out"),
            &keys,
            "",
        )
    };
    let (code, document, records) = run(rig.0);
    assert_eq!((code, &document["simulated"]), (0, &Value::Bool(true)));
    let (_, _, on_sim) = match rig.0 {
        "full.toml" => run("sim.toml"),
        _ => run(&format!("sim:{keys}")),
    };
    assert_eq!(records[0]["rig"]["name"], rig.0);
    assert!(records.len() > 20);
    // The first names the rig and the time of day.
    assert_eq!(records[1..], on_sim[1..]);
}

#[rstest]
#[ignore = "needs binutils, and builds the command a second time"]
fn the_two_drivers_give_the_same_verdicts(
    #[values("ed029tc1", "epd2in9-v2")] panel: &str,
    #[values(("run --out out", "tests"), ("doctor --known-good", "steps"))] job: (&str, &str),
    #[values("", ",fault=no-sleep")] fault: &str,
) {
    let keys = format!("panel={panel},seed=5{fault}");
    let [d2xx, usb] = ["full.toml", "usb.toml"].map(|rig| {
        let (code, document, _) =
            inkbench(&format!("{} --panel {panel} --rig {rig}", job.0), &keys, "");
        let results = document[job.1].as_array().unwrap().iter();
        (
            code,
            Vec::from_iter(results.map(|it| format!("{} {}", it["id"], it["verdict"]))),
        )
    });
    assert_eq!(d2xx, usb);
}

#[test]
#[ignore = "needs binutils, and builds the command a second time"]
fn the_doctor_finds_what_it_finds_on_sim() {
    let keys = "panel=ed013tc1,wiring=eight";
    let found = inkbench("doctor --known-good --rig ft232h", keys, "");
    assert_eq!((found.0, &found.1["panels"][0]), (0, &"ed013tc1".into()));
    assert_eq!(
        found,
        inkbench(&format!("doctor --known-good --rig sim:{keys}"), "", "")
    );
}

#[rstest]
#[case("", "no-usb", "adapter", "pass the adapter through")]
#[case("", "none", "adapter", "cable carries data")]
#[case("", "in-use", "permissions", "close that program")]
#[case("", "not-opened", "permissions", "replug")]
#[case("", "twins", "adapter", "ft232h:@ff01, ft232h:SIM00001")]
#[case("", "no-mpsse", "adapter", "check that it is an FT232H")]
#[case("wiring=eight,unplug-at=150ms", "", "panel", "may still be powered")]
#[ignore = "needs binutils, and builds the command a second time"]
fn the_doctor_names_the_fix(
    #[case] sim: &str,
    #[case] usb: &str,
    #[case] step: &str,
    #[case] fix: &str,
) {
    let (code, document, _) = inkbench("doctor --rig ft232h", sim, usb);
    let last = document["steps"].as_array().unwrap().last().unwrap();
    assert_eq!(
        (code, &last["id"], &last["verdict"]),
        (3, &step.into(), &"fail".into()),
        "{last}"
    );
    assert!(last["hint"].as_str().unwrap().contains(fix), "{last}");
}

#[test]
#[ignore = "needs binutils, and builds the command a second time"]
fn an_adapter_without_a_serial_number_is_chosen_by_its_location() {
    let (code, document, _) =
        inkbench("doctor --rig ft232h:@ff02", "wiring=eight,serial=", "twins");
    assert_eq!(code, 0, "{document}");
}

#[test]
#[ignore = "needs binutils, and builds the command a second time"]
fn an_instruments_serial_cable_is_not_taken_for_an_adapter() {
    let (code, document, _) = inkbench("doctor --rig ft232h", "wiring=eight", "serial-cable");
    assert_eq!(code, 0, "{document}");
}

/// The very cases that hold on the simulator, with the same snapshots.
#[rstest]
#[case("epd2in9", "drivers::epd_waveshare_epd2in9")]
#[case("ed029tc1", "drivers::uc8151_0_2::case_1")]
#[case("epd2in9-v2", "drivers::weact_studio_epd_0_1::case_1_as_documented")]
#[ignore = "needs binutils, and builds the command a second time"]
fn a_drivers_golden_holds(#[case] panel: &str, #[case] test: &str) {
    LazyLock::force(&PROGRAM);
    let locks = tempfile::tempdir().unwrap();
    let printed = output(
        cargo(&format!(
            "test --workspace --test bench -- --test-threads 1 --exact {test}"
        ))
        .envs([("INKBENCH_RIG", "ft232h"), ("INSTA_UPDATE", "no")])
        .env("INKBENCH_LOCKS", locks.path())
        .env(
            "D2XX_DOUBLE_SIM",
            format!("panel={panel},wiring=eight,seed=9,temp=40"),
        ),
    );
    assert!(printed.contains("ok. 1 passed"), "{printed}");
}
