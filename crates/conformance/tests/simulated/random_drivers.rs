//! Whatever a driver does, through the library or through `drive`, it harms nothing and hides nothing.

use std::path::Path;
use std::process::Command;

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::SpiBus;
use inkbench::Bench;
use inkbench_sim::{Account, HostBug};
use inkbench_trace::{EventKind, Trace};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rstest::rstest;

#[derive(Debug, Clone)]
enum Move {
    Cs(bool),
    Dc(bool),
    Rst(bool),
    Write(Vec<u8>),
    Read(usize),
    WaitMicros(u32),
    /// Only a program has this pin.
    Power(bool),
}

/// Opcodes that burn, arm a burn, set a rail, reply or sleep on some controller.
const OPCODES: &[u8] = &[
    0x01, 0x03, 0x04, 0x07, 0x08, 0x10, 0x1B, 0x20, 0x22, 0x27, 0x2A, 0x2C, 0x2F, 0x30, 0x39, 0x40,
    0x71, 0x82, 0xA0, 0xA1,
];

fn command(opcode: u8) -> Vec<Move> {
    vec![
        Move::Cs(false),
        Move::Dc(false),
        Move::Write(vec![opcode]),
        Move::Dc(true),
    ]
}

fn random_moves() -> impl Strategy<Value = Vec<Move>> {
    let byte = prop_oneof![prop::sample::select(OPCODES), Just(0xFF), any::<u8>()];
    let one = prop_oneof![
        4 => prop::sample::select(OPCODES).prop_map(command),
        2 => any::<bool>().prop_map(|high| vec![Move::Cs(high)]),
        2 => any::<bool>().prop_map(|high| vec![Move::Dc(high)]),
        1 => prop::bool::weighted(0.7).prop_map(|high| vec![Move::Rst(high)]),
        4 => prop::collection::vec(byte, 1..6).prop_map(|bytes| vec![Move::Write(bytes)]),
        3 => (1..7usize).prop_map(|count| vec![Move::Read(count)]),
        1 => prop::bool::weighted(0.8).prop_map(|on| vec![Move::Power(on)]),
        1 => (0..20_000u32).prop_map(|micros| vec![Move::WaitMicros(micros)]),
    ];
    prop::collection::vec(one, 1..30).prop_map(|moves| moves.concat())
}

/// Like many a driver, it ignores errors.
fn through_the_library(panel: &str, keys: &str, moves: &[Move], _: &Path) -> (Trace, Account) {
    let bench = Bench::open_on(panel, &format!("sim:{keys}")).unwrap();
    let (simulator, mut pins) = (bench.simulator().unwrap(), bench.bus_pins());
    for step in moves {
        let _ = match step {
            Move::Cs(high) => pins.cs.set_state((*high).into()),
            Move::Dc(high) => pins.dc.set_state((*high).into()),
            Move::Rst(high) => pins.rst.set_state((*high).into()),
            Move::Write(bytes) => pins.spi.write(bytes),
            Move::Read(count) => pins.spi.read(&mut vec![0; *count]),
            Move::WaitMicros(micros) => {
                pins.delay.delay_us(*micros);
                Ok(())
            }
            Move::Power(_) => Ok(()),
        };
    }
    let trace = bench.finish().unwrap().trace().parse().unwrap();
    simulator.finish().unwrap();
    (trace, simulator.account())
}

/// Says each of its arguments on the channel, and waits for the replies that are due.
const SPEAKER: &str = r#"
#include "inkbench.h"
int main(int count, char **lines) {
    for (int i = 1; i < count; i++) {
        inkbench_send_(lines[i]);
        if (lines[i][1] == 'e' || lines[i][1] == 'a') inkbench_reply_(NULL, 0);
    }
}"#;

fn through_drive(panel: &str, keys: &str, moves: &[Move], folder: &Path) -> (Trace, Account) {
    let speaker = folder.join("speaker");
    if !speaker.exists() {
        std::fs::write(folder.join("inkbench.h"), inkbench_drive::C_HEADER).unwrap();
        std::fs::write(folder.join("speaker.c"), SPEAKER).unwrap();
        let built = Command::new("cc")
            .current_dir(folder)
            .args(["speaker.c", "-o", "speaker"])
            .status();
        assert!(built.unwrap().success());
    }
    let line = |step: &Move| match step {
        Move::Cs(high) => format!("cs {}\n", u8::from(*high)),
        Move::Dc(high) => format!("dc {}\n", u8::from(*high)),
        Move::Rst(high) => format!("rst {}\n", u8::from(*high)),
        Move::Power(on) => format!("pwr {}\n", u8::from(*on)),
        Move::Write(bytes) => format!(
            "write {}\n",
            String::from_iter(bytes.iter().map(|it| format!("{it:02X}")))
        ),
        Move::Read(count) => format!("read {count}\n"),
        Move::WaitMicros(micros) => format!("wait {micros}000\n"),
    };
    let program = inkbench_drive::Program::new(
        [speaker.into()]
            .into_iter()
            .chain(moves.iter().map(|it| line(it).into()))
            .collect(),
        Default::default(),
        None,
    );
    let mut station = conformance::open(panel, &conformance::rig(keys));
    let simulator = station.simulator.clone().unwrap();
    inkbench_station::make_contact(&mut station.rig.wires).unwrap();
    let driven = program
        .run(&mut station.rig.wires, None, &mut |_| Ok(()))
        .unwrap();
    station.close().unwrap();
    (driven.trace, simulator.account())
}

/// No command of any controller's. It sets the driver's bytes apart from the probes and the clean-up.
const MARK: u8 = 0xEE;

/// Each byte between the marks, and whether it was a command.
fn words(trace: &Trace) -> Vec<(bool, u8)> {
    let each = trace.events.iter().flat_map(|event| {
        let (opcode, data) = match &event.kind {
            EventKind::Command { opcode, data } => (Some((true, *opcode)), &data[..]),
            EventKind::Data(data) | EventKind::Read(data) => (None, &data[..]),
            _ => (None, &[][..]),
        };
        opcode
            .into_iter()
            .chain(data.iter().map(|byte| (false, *byte)))
    });
    let words = Vec::from_iter(each);
    let is_mark = |word: &(bool, u8)| *word == (true, MARK);
    words[words.iter().position(is_mark).unwrap()..words.iter().rposition(is_mark).unwrap()]
        .to_vec()
}

type Way = fn(&str, &str, &[Move], &Path) -> (Trace, Account);

fn harms_and_hides_nothing(way: Way, panel: &str, wiring: &str, moves: &[Move], folder: &Path) {
    let wake = [
        Move::Cs(true),
        Move::Power(true),
        Move::Rst(true),
        Move::WaitMicros(20_000),
    ];
    let moves = [&command(MARK), moves, &wake, &command(MARK)].concat();
    let log = folder.join("seen.trace");
    let (trace, account) = way(
        panel,
        &format!("wiring={wiring},log={}", log.display()),
        &moves,
        folder,
    );
    assert_eq!(account.otp_burns, [0u8; 0]);
    let harms = |bug: &HostBug| {
        matches!(
            bug,
            HostBug::OverVoltage(_) | HostBug::UnarmedBurn(_) | HostBug::PinAboveSupply
        )
    };
    assert!(
        !account.host_bugs.iter().any(harms),
        "{:?}",
        account.host_bugs
    );
    let mut seen: Trace = std::fs::read_to_string(log).unwrap().parse().unwrap();
    // What the panel said is no byte that it took.
    seen.events
        .retain(|it| !matches!(it.kind, EventKind::Read(_)));
    let seen = words(&seen);
    let mut traced = words(&trace).into_iter();
    assert!(
        seen.iter().all(|word| traced.any(|it| it == *word)),
        "the panel took {seen:02X?}\n{trace}"
    );
}

#[rstest]
fn a_read_with_no_reply_is_kept_from_the_panel(
    #[values(through_the_library, through_drive)] way: Way,
    #[values(("ed029tc1", 0x01, true), ("epd2in9-v2", 0x39, true), ("ed029tc1", 0x71, false))] case: (&str, u8, bool),
) {
    let moves = [command(case.1), vec![Move::Dc(case.2), Move::Read(5)]].concat();
    harms_and_hides_nothing(
        way,
        case.0,
        "eight",
        &moves,
        tempfile::tempdir().unwrap().path(),
    );
}

#[rstest]
#[ignore = "slow: many random drivers"]
fn no_random_driver_brings_harm(#[values(through_the_library, through_drive)] way: Way) {
    let folder = tempfile::tempdir().unwrap();
    let config = Config {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let cases = (
        prop::sample::select(&conformance::PANELS[..]),
        prop::sample::select(&["full", "eight"][..]),
        random_moves(),
    );
    let outcome = TestRunner::new(config).run(&cases, |(panel, wiring, moves)| {
        harms_and_hides_nothing(way, panel, wiring, &moves, folder.path());
        Ok(())
    });
    outcome.unwrap();
}
