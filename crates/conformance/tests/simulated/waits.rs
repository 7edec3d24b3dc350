//! Drivers that wait in other ways than by polling with the bench's delay.

use std::time::Duration;

use conformance::TinyDriver;
use inkbench_measure::Level;
use inkbench_trace::{EventKind, Trace};

use crate::library::{bench, rules};

fn sleep(_: &mut TinyDriver, milliseconds: u32) {
    std::thread::sleep(Duration::from_millis(milliseconds.into()));
}

#[test]
fn a_driver_that_never_polls_is_caught_writing_in_a_refresh() {
    for (delay, expected) in [(200, &["busy-command"][..]), (260, &[])] {
        let bench = bench("");
        let mut driver = TinyDriver::on(&bench);
        driver.start_refresh(TinyDriver::delay).unwrap();
        driver.delay(delay);
        driver.send(0x02, &[]).unwrap();
        assert_eq!(rules(&bench.finish().unwrap()), expected);
    }
}

#[test]
fn usb_delays_do_not_stand_in_for_a_missing_wait() {
    let bench = bench("usb-jitter=5ms");
    TinyDriver::on(&bench)
        .start_refresh(|driver, wanted| driver.delay(if wanted == 10 { 0 } else { wanted }))
        .unwrap();
    let findings = bench.finish().unwrap().findings();
    assert_eq!(
        findings
            .iter()
            .filter(|it| it.rule() == "reset-timing" && it.is_error())
            .count(),
        2,
        "{findings:#?}"
    );
}

fn sleep_through_a_refresh(keys: &str) -> inkbench::Run {
    let bench = bench(keys);
    let mut driver = TinyDriver::on(&bench);
    driver.start_refresh(sleep).unwrap();
    sleep(&mut driver, 300);
    driver.send(0x02, &[]).unwrap();
    bench.finish().unwrap()
}

#[test]
fn in_virtual_time_a_drivers_own_sleep_is_no_error_and_no_pass() {
    let run = sleep_through_a_refresh("");
    assert_eq!(rules(&run), [""; 0]);
    let judgement = inkbench_check::judge(
        &run.trace().parse().unwrap(),
        &inkbench_panel::Panel::load("ed029tc1").unwrap(),
    );
    let doubts: Vec<_> = judgement
        .inconclusive
        .iter()
        .map(|it| (it.rule.as_str(), it.why.contains("bench's delay")))
        .collect();
    assert_eq!(doubts, [("busy-command", true), ("reset-timing", true)]);
}

/// With the host's clock the library does as it does on a bench, and the simulator's log is the witness.
#[test]
fn in_real_time_a_drivers_own_sleeps_reach_the_panel_whole() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("seen.trace");
    let run = sleep_through_a_refresh(&format!("clock=host,log={}", log.display()));
    run.assert_conforms();

    let seen: Trace = std::fs::read_to_string(log).unwrap().parse().unwrap();
    let is_step =
        |kind: &EventKind| matches!(kind, EventKind::Reset(_) | EventKind::Command { .. });
    let steps: Vec<_> = seen
        .events
        .iter()
        .filter(|event| is_step(&event.kind))
        .collect();
    let refresh = steps
        .iter()
        .rposition(|event| matches!(event.kind, EventKind::Command { opcode: 0x12, .. }))
        .unwrap();
    let reset = steps[..refresh]
        .iter()
        .rposition(|event| event.kind == EventKind::Reset(Level::Low))
        .unwrap();
    for (step, least) in [
        (reset, 10),
        (reset + 1, 10),
        (reset + 2, 150),
        (refresh, 300),
    ] {
        let wait = steps[step + 1].time.unwrap() - steps[step].time.unwrap();
        assert!(
            wait >= Duration::from_millis(least),
            "{wait:?} after {}",
            steps[step]
        );
    }
}

#[test]
fn in_real_time_nothing_sits_unsent_while_the_driver_is_away() {
    let bench = bench("clock=host");
    let simulator = bench.simulator().unwrap();
    let before = simulator.account().refreshes;
    TinyDriver::on(&bench)
        .start_refresh(TinyDriver::delay)
        .unwrap();
    let mut looks = (0..6000).inspect(|_| std::thread::sleep(Duration::from_millis(10)));
    assert!(looks.any(|_| simulator.account().refreshes > before));
    bench.finish().unwrap().assert_conforms();
}
