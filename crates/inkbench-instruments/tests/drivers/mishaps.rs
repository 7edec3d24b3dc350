//! Each reply of a session with each instrument is spoilt in turn. The readings must not change.

use std::time::Duration;

use inkbench_instruments::{CurrentRange, InstrumentError};
use inkbench_measure::{Amperes, Celsius, Volts};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rstest::rstest;

use crate::script::{Script, assert_fails};
use crate::{espec, meter, supplies, watlow};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Driver {
    Watlow,
    Espec,
    ScpiSupply,
    Korad,
    Meter,
}
use Driver::*;

impl Driver {
    fn script(self) -> Script {
        match self {
            Watlow => watlow::f4(),
            Espec => espec::espec(),
            ScpiSupply => supplies::scpi(),
            Korad => supplies::korad(),
            Meter => meter::meter(),
        }
    }

    fn refusal(self) -> Vec<u8> {
        match self {
            Watlow => watlow::sealed(&[1, 0x83, 6]),
            Espec => b"NA:CHB NOT READY\r\n".into(),
            ScpiSupply | Meter => b"-113,\"Undefined header\"\n".into(),
            Korad => vec![],
        }
    }

    /// Uses the instrument, and returns all that it read.
    fn session(self, script: &Script) -> Result<String, InstrumentError> {
        let chamber = |keys, target| {
            let mut chamber = script.chamber(keys)?;
            chamber.set_temperature(Celsius(target))?;
            chamber.set_running(true)?;
            let read = (chamber.limits()?, chamber.obstacle()?, chamber.climate()?);
            Ok(format!("{} {read:?}", chamber.identity()))
        };
        let supply = |keys| {
            let mut supply = script.supply(keys)?;
            supply.set(Volts(3.3), Amperes(0.1))?;
            supply.switch(true)?;
            let output = supply.output()?;
            Ok(format!("{} {output:?}", supply.identity()))
        };
        match self {
            Watlow => chamber(watlow::KEYS, -10.0),
            Espec => chamber(espec::KEYS, 25.0),
            ScpiSupply => supply(supplies::SCPI),
            Korad => supply(supplies::KORAD),
            Meter => {
                let mut meter = script.meter(meter::SHUNT)?;
                let update = meter.current()?;
                meter.prepare(CurrentRange::Rest)?;
                let rest = meter.current()?;
                Ok(format!("{} {update:?} {rest:?}", meter.identity()))
            }
        }
    }

    fn undisturbed(self) -> (String, Vec<Vec<u8>>) {
        let script = self.script();
        let readings = self.session(&script).unwrap();
        (readings, script.state().replies.clone())
    }

    fn disturbed(
        self,
        number: usize,
        spoilt: Vec<u8>,
        delay: Duration,
    ) -> Result<String, InstrumentError> {
        let script = self.script();
        script.tamper(move |this, reply| {
            if this != number {
                return Duration::ZERO;
            }
            reply.clone_from(&spoilt);
            delay
        });
        self.session(&script)
    }

    fn spoilt(self, reply: &[u8]) -> Vec<Vec<u8>> {
        let mut all = vec![self.refusal()];
        for (at, &byte) in reply.iter().enumerate() {
            let with = |middle: &[u8]| [&reply[..at], middle, &reply[at + 1..]].concat();
            all.extend([reply[..at].to_vec(), with(&[byte ^ 0xC0])]);
            // The meter's readings come once each, so only parity can show a changed digit or a lost sign.
            if self != Meter || byte != b'-' {
                all.push(with(&[]));
            }
            if self != Meter && byte.is_ascii_digit() {
                all.push(with(&[b'0' + (byte - b'0' + 3) % 10]));
            }
        }
        all
    }
}

#[rstest]
fn one_garbled_short_or_refused_reply_is_retried(
    #[values(Watlow, Espec, ScpiSupply, Korad, Meter)] driver: Driver,
) {
    let (readings, replies) = driver.undisturbed();
    for (number, reply) in replies.iter().enumerate() {
        for spoilt in driver.spoilt(reply) {
            let outcome = driver.disturbed(number, spoilt.clone(), Duration::ZERO);
            assert_eq!(
                outcome.as_ref(),
                Ok(&readings),
                "{number}: {}",
                spoilt.escape_ascii()
            );
        }
    }
}

#[rstest]
fn a_late_reply_is_never_the_next_answer(
    #[values(Watlow, Espec, ScpiSupply, Korad, Meter)] driver: Driver,
) {
    let (readings, replies) = driver.undisturbed();
    for (number, reply) in replies.iter().enumerate() {
        for delay in (1..25).map(|step| Duration::from_millis(470 * step)) {
            match driver.disturbed(number, reply.clone(), delay) {
                Ok(read) => assert_eq!(read, readings, "{number} after {delay:?}"),
                Err(error) => assert!(delay.as_secs() >= 6, "{number} after {delay:?}: {error}"),
            }
        }
    }
}

#[rstest]
fn lasting_trouble_is_reported(
    #[values(Watlow, Espec, ScpiSupply, Korad, Meter)] driver: Driver,
    #[values(vec![], vec![0xFF; 9], vec![b'7'; 1100])] instead: Vec<u8>,
) {
    for first in (0..driver.undisturbed().1.len()).step_by(3) {
        let (script, instead) = (driver.script(), instead.clone());
        script.tamper(move |number, reply| {
            if number >= first {
                reply.clone_from(&instead);
            }
            Duration::ZERO
        });
        assert_fails(driver.session(&script), "in 8 tries");
    }
}

#[rstest]
fn an_unplugged_port_is_named(#[values(Watlow, Espec, ScpiSupply, Korad, Meter)] driver: Driver) {
    let script = driver.script();
    script.state().unplugged = true;
    let outcome = driver.session(&script);
    let (port, _) = script.state().opened.clone().unwrap();
    assert_fails(outcome, &format!("on {port}: the port was disconnected"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_noise_becomes_a_reading(
        driver in prop::sample::select(vec![Watlow, Espec, ScpiSupply, Korad, Meter]),
        which in any::<prop::sample::Index>(),
        noise in prop_oneof![
            prop::collection::vec(any::<u8>(), 0..24),
            prop::collection::vec(any::<u8>(), 0..8).prop_map(|rest| watlow::sealed(&[&[1, 3], &rest[..]].concat())),
            "[-+0-9.,E]{0,16}(\r\n)?".prop_map(String::into_bytes),
        ],
    ) {
        let (readings, replies) = driver.undisturbed();
        let outcome = driver.disturbed(which.index(replies.len()), noise, Duration::ZERO);
        prop_assert_eq!(outcome, Ok(readings));
    }
}
