use std::fs;
use std::io::Read;
use std::process::Command;
use std::sync::Arc;

use inkbench_cable::HostClock;
use inkbench_instruments::{Chamber, ChamberSpec, InstrumentError, SystemPorts};
use inkbench_measure::{Celsius, Humidity};
use rstest::rstest;

use crate::script::assert_fails;

/// Runs `script` with `argument` as `$0`.
fn open(script: &str, argument: &str, timeout_s: f64) -> Result<Box<dyn Chamber>, InstrumentError> {
    let spec = ChamberSpec {
        command: Some(["sh", "-c", script, argument].map(String::from).into()),
        timeout_s: Some(timeout_s),
        ..toml::from_str("kind = 'command'").unwrap()
    };
    spec.open(&mut SystemPorts, Arc::new(HostClock::default()))
}

#[test]
fn speaks_the_protocol_and_keeps_arguments_whole() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("a log; $HOME *");
    let script = r#"case $1 in
        status) printf '%s\n' identity=Oven air=23.5 set-point=-10 humidity=45 min=-40 max=90 \
            'obstacle=door open' humidity-control=yes ;;
        *) echo "$@" >>"$0" ;;
    esac"#;
    let mut chamber = open(script, log.to_str().unwrap(), 60.0).unwrap();
    assert_eq!(chamber.identity(), "Oven");
    assert_eq!(chamber.limits(), Ok(Some((Celsius(-40.0), Celsius(90.0)))));
    assert_eq!(chamber.obstacle(), Ok(Some("door open".into())));
    let climate = chamber.climate().unwrap();
    assert_eq!(
        (climate.air, climate.humidity),
        (Some(Celsius(23.5)), Some(Humidity(45.0)))
    );
    chamber.set_temperature(Celsius(-10.0)).unwrap();
    for running in [true, false] {
        assert_eq!(
            chamber.set_humidity(running.then_some(Humidity(30.0))),
            Ok(true)
        );
        chamber.set_running(running).unwrap();
    }
    let calls = "temperature -10.0\nhumidity 30\nstart\nhumidity off\nstop\n";
    assert_eq!(fs::read_to_string(log).unwrap(), calls);
    assert_fails(chamber.set_temperature(Celsius(25.0)), "stays at -10 °C");
}

#[rstest]
#[case("echo identity=Oven; echo 'door open' >&2; exit 4", "door open")]
#[case("true", "whole line")]
#[case("echo air=23.5", "no `identity=`")]
#[case("echo identity=Oven; printf air=2", "whole line")]
#[case("echo identity=Oven; echo air=NaN", "air=NaN")]
#[case("echo identity=Oven; echo air=296.6", "air=296.6")]
#[case("echo identity=Oven; echo ari=23.5", "ari=23.5")]
#[case("echo identity=Oven; echo min=0", "only one of")]
#[case("exec \"$0\"", "exit status: 127")]
fn a_bad_status_is_reported(#[case] script: &str, #[case] words: &str) {
    assert_fails(open(script, "/nonexistent/oven", 60.0), words);
}

#[test]
fn one_failure_is_retried() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"mkdir "$0/tried" && exit 1; echo identity=Oven"#;
    let chamber = open(script, folder.path().to_str().unwrap(), 60.0).unwrap();
    assert_eq!(chamber.identity(), "Oven");
}

#[test]
fn a_program_that_hangs_is_stopped_with_its_children() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(
        Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );
    let held_open = fs::File::options()
        .read(true)
        .write(true)
        .open(&pipe)
        .unwrap();
    let mut reader = fs::File::open(&pipe).unwrap();
    let script = r#"(sleep 20; echo survived) >"$0" & wait"#;
    assert_fails(
        open(script, pipe.to_str().unwrap(), 0.2),
        "did not end within 0.2 s",
    );
    drop(held_open);
    let mut written = String::new();
    reader.read_to_string(&mut written).unwrap();
    assert_eq!(written, "");
}
