//! `SystemPorts` on pseudo-terminals.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use inkbench_cable::{HostClock, LineSettings, Parity, SerialError, SerialHost};
use inkbench_instruments::{ChamberSpec, Climate, SystemPorts};
use inkbench_measure::{Celsius, Humidity};
use serialport::{SerialPort, TTYPort};

use crate::script::assert_fails;

const LINE: LineSettings = LineSettings {
    baud: 9600,
    data_bits: 8,
    parity: Parity::None,
    stop_bits: 2,
};

#[test]
fn a_port_forwards_until_it_is_unplugged() {
    let (mut far_end, near_end) = TTYPort::pair().unwrap();
    let name = near_end.name().unwrap();
    let mut line = SystemPorts.open(&name, LINE).unwrap();
    assert_eq!(
        SystemPorts.open(&name, LINE).err(),
        Some(SerialError::InUse)
    );
    let (mut byte, patience) = ([0], Duration::from_secs(30));
    assert_eq!(line.read(&mut byte, Duration::ZERO), Ok(0));
    far_end.set_timeout(patience).unwrap();
    line.write(b"\n").unwrap();
    far_end.read_exact(&mut byte).unwrap();
    assert_eq!(&byte, b"\n");
    far_end.write_all(b"\r").unwrap();
    assert_eq!((line.read(&mut byte, patience), byte), (Ok(1), *b"\r"));
    drop(far_end);
    assert_eq!(
        line.read(&mut byte, patience),
        Err(SerialError::Disconnected)
    );
}

#[test]
fn a_missing_port_is_not_found() {
    let opened = SystemPorts.open("/nonexistent/port", LINE);
    assert_eq!(opened.err(), Some(SerialError::NotFound));
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Two ports joined by a null-modem cable, until they are dropped.
fn joined_ports() -> [TTYPort; 2] {
    let (one, other) = (TTYPort::pair().unwrap(), TTYPort::pair().unwrap());
    for (from, to) in [(&one.0, &other.0), (&other.0, &one.0)] {
        let (mut from, mut to) = (
            from.try_clone_native().unwrap(),
            to.try_clone_native().unwrap(),
        );
        from.set_timeout(Duration::from_secs(120)).unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 256];
            while let Ok(count @ 1..) = from.read(&mut bytes) {
                to.write_all(&bytes[..count]).unwrap();
            }
        });
    }
    [one.1, other.1]
}

#[test]
#[ignore = "needs INKBENCH_PYTHON, a Python with .ci/requirements.txt"]
fn the_watlow_driver_talks_to_pymodbus() {
    let [ours, theirs] = joined_ports();
    let python = std::env::var_os("INKBENCH_PYTHON").expect("INKBENCH_PYTHON is not set");
    let mut server = Server(
        Command::new(python)
            .arg(concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/tests/drivers/pymodbus_f4.py"
            ))
            .arg(theirs.name().unwrap())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let mut said = BufReader::new(server.0.stdout.as_mut().unwrap()).lines();
    assert_eq!(said.next().unwrap().unwrap(), "ready");

    // The server has no second event.
    let spec = ChamberSpec {
        port: ours.name(),
        humidity_event: Some(2),
        ..ChamberSpec::simulated()
    };
    let mut chamber = spec
        .open(&mut SystemPorts, Arc::new(HostClock::default()))
        .unwrap();
    assert_eq!(chamber.identity(), "Watlow F4");
    assert_eq!(chamber.limits(), Ok(Some((Celsius(-40.0), Celsius(130.0)))));
    assert_eq!(chamber.obstacle(), Ok(None));
    assert_fails(chamber.set_humidity(None), "exception 02");
    chamber.set_temperature(Celsius(-25.5)).unwrap();
    chamber.set_running(true).unwrap();
    let climate = Climate {
        air: Some(Celsius(23.5)),
        set_point: Some(Celsius(-25.5)),
        humidity: Some(Humidity(45.0)),
    };
    assert_eq!(chamber.climate(), Ok(climate));
}
