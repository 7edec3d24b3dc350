//! Each test runs itself again as a child, to choose what its standard input and error are.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;
use std::{env, fs};

use inkbench_cable::HostClock;
use inkbench_instruments::{Chamber, ChamberSpec, InstrumentError, SystemPorts};
use inkbench_measure::Celsius;
use serialport::{SerialPort, TTYPort};

use crate::script::assert_fails;

const IN_CHILD: &str = "INKBENCH_TEST_CHILD";

fn open() -> Result<Box<dyn Chamber>, InstrumentError> {
    let spec: ChamberSpec = toml::from_str("kind = 'manual'\ntimeout-s = 60").unwrap();
    spec.open(&mut SystemPorts, Arc::new(HostClock::default()))
}

fn child(test: &str) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command
        .args(["--exact", test])
        .env(IN_CHILD, "1")
        .stdout(Stdio::piped());
    command
}

#[track_caller]
fn assert_passed(stdout: &[u8]) {
    let said = String::from_utf8_lossy(stdout);
    assert!(said.contains("ok. 1 passed"), "{said}");
}

#[test]
fn needs_a_terminal() {
    if env::var_os(IN_CHILD).is_some() {
        return assert_fails(open(), "no terminal");
    }
    assert_passed(&child("manual::needs_a_terminal").output().unwrap().stdout);
}

#[test]
fn asks_on_the_terminal() {
    if env::var_os(IN_CHILD).is_some() {
        let mut chamber = open().unwrap();
        for target in [Celsius(-5.0), Celsius(23.0)] {
            chamber.set_temperature(target).unwrap();
            assert_eq!(chamber.climate().unwrap().set_point, Some(target));
        }
        return;
    }
    let (mut person, terminal) = TTYPort::pair().unwrap();
    person.set_timeout(Duration::from_secs(60)).unwrap();
    let terminal = || {
        fs::File::options()
            .read(true)
            .write(true)
            .open(terminal.name().unwrap())
            .unwrap()
    };
    let mut command = child("manual::asks_on_the_terminal");
    let running = command
        .stdin(terminal())
        .stderr(terminal())
        .spawn()
        .unwrap();
    let mut screen = BufReader::new(person.try_clone_native().unwrap()).lines();
    for degrees in ["-5.0 °C", "23.0 °C"] {
        assert!(screen.next().unwrap().unwrap().contains(degrees));
        person.write_all(b"\n").unwrap();
    }
    assert_passed(&running.wait_with_output().unwrap().stdout);
}
