//! Whatever ends a sweep, and wherever, the bench ends safe as far as it can be reached.

#![cfg(test)]

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use conformance::{Swept, sweep, sweep_with};
use inkbench_measure::{Celsius, Record, Run, StopCause, SweepMode, Verdict};
use inkbench_procedures::{Observer, sweep::Request};
use inkbench_rig::RigError;
use inkbench_sim::{Account, Fault, Simulator};
use inkbench_trace::Event;
use rstest::rstest;

use crate::sweeps::between;

fn request() -> Request {
    between(5.0, 45.0, 40.0)
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum When {
    Soaking,
    /// After contact, with the panel powered.
    Measuring,
    Recorded,
}

/// Acts once, at a moment of the point at this place in the plan.
struct Meddler<Act> {
    at: (usize, When),
    index: Option<usize>,
    act: Option<Act>,
}

impl<Act: FnOnce()> Meddler<Act> {
    fn new(at: (usize, When), act: Act) -> Self {
        Self {
            at,
            index: None,
            act: Some(act),
        }
    }

    fn now(&mut self, when: When) {
        if (self.index, when) == (Some(self.at.0), self.at.1)
            && let Some(act) = self.act.take()
        {
            act();
        }
    }
}

impl<Act: FnOnce()> Observer for Meddler<Act> {
    fn waiting(&mut self, _: &str) {
        self.now(When::Soaking);
    }

    fn traffic(&mut self, _: &[Event]) -> Result<(), RigError> {
        self.now(When::Measuring);
        Ok(())
    }

    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        match record {
            Record::Approach { index } => self.index = Some(*index),
            Record::Point(_) => self.now(When::Recorded),
            _ => {}
        }
        Ok(())
    }
}

#[track_caller]
fn assert_safe(account: &Account) {
    assert!(
        !account.supply_on && !account.booster_on && !account.powered_in_dew,
        "{account:?}"
    );
    assert_eq!(account.chamber_set_point, Celsius(25.0));
    // A chamber that stops stays as hot or as cold as it is.
    let at_the_room = |celsius: Celsius| (celsius.0 - 25.0).abs() < 3.5;
    assert!(
        account.chamber_running || at_the_room(account.temperature) && at_the_room(account.air),
        "{account:?}"
    );
}

fn unreached(run: &Run) -> Vec<String> {
    let failed = run
        .safe_state
        .iter()
        .filter_map(|it| Some(format!("{}: {}", it.step, it.error.as_ref()?)));
    failed.collect()
}

#[rstest]
#[ignore = "slow: a sweep for each point of interruption"]
fn a_signal_or_a_panic_leaves_the_bench_safe(
    #[values(1, 2)] index: usize,
    #[values(When::Soaking, When::Measuring, When::Recorded)] when: When,
    #[values(Some(15), None)] signal: Option<i32>,
) {
    let Swept { run, account, .. } = sweep_with("ed029tc1", "", request(), |_, interrupt| {
        Meddler::new((index, when), move || {
            interrupt
                .0
                .store(signal.expect("a bug") as usize, Ordering::Relaxed)
        })
    });
    assert_safe(&account);
    assert_eq!(account.interrupted_refreshes, 0);
    assert_eq!(
        run.as_ref().map(|run| run.stop.as_ref().unwrap().cause),
        signal.map(StopCause::Signal)
    );
    if let Some(run) = run {
        assert_eq!(
            (run.verdict(), unreached(&run)),
            (Verdict::Inconclusive, vec![])
        );
        assert_eq!(
            run.points.len(),
            index + usize::from(when == When::Recorded)
        );
    }
}

/// Simulated seconds: in a soak at the room, on the way down and up, and inside two refreshes.
fn moments() -> [f64; 5] {
    let (_, account) = sweep("ed029tc1", "", request());
    let refresh_near = |celsius: f64| {
        let mut refreshes = account
            .busy_periods
            .iter()
            .filter(|it| it.length.as_secs() >= 3);
        refreshes
            .find(|it| (it.temperature.0 - celsius).abs() < 1.0)
            .unwrap()
            .start
            .as_secs_f64()
            + 1.0
    };
    let (cold, hot) = (refresh_near(5.0), refresh_near(45.0));
    [450.0, cold / 2.0, cold, (cold + hot) / 2.0, hot]
}

#[test]
#[ignore = "slow: many sweeps"]
fn without_the_adapter_the_supply_and_the_chamber_are_still_made_safe() {
    for (place, second) in moments().into_iter().enumerate() {
        let (run, account) = sweep("ed029tc1", &format!("unplug-at={second}s"), request());
        assert_safe(&account);
        assert_eq!(
            (run.verdict(), run.stop.as_ref().unwrap().cause),
            (Verdict::Inconclusive, StopCause::RigFault)
        );
        assert!(run.stop.as_ref().unwrap().message.contains("disconnected"));
        // In a soak the panel is already off, and needs nothing of the adapter.
        assert_eq!(
            unreached(&run).concat().contains("disconnected"),
            place == 2 || place == 4,
            "{:?}",
            run.safe_state
        );
    }
}

#[test]
#[ignore = "slow: many sweeps"]
fn a_silent_chamber_is_reported_with_its_last_set_point() {
    for second in moments() {
        let (run, account) = sweep(
            "ed029tc1",
            &format!("chamber-silent-at={second}s"),
            request(),
        );
        assert!(!account.supply_on && !account.booster_on);
        assert_eq!(
            (run.verdict(), run.stop.as_ref().unwrap().cause),
            (Verdict::Inconclusive, StopCause::RigFault)
        );
        let said = unreached(&run).concat();
        let last: f64 = said
            .split("last set point was ")
            .nth(1)
            .and_then(|rest| rest.split(' ').next())
            .unwrap()
            .parse()
            .unwrap();
        assert!((last - account.chamber_set_point.0).abs() <= 0.5, "{said}");
    }
}

#[test]
fn an_alarm_stops_the_sweep() {
    let (run, account) = sweep("ed029tc1", "chamber-alarm-at=1000s", request());
    assert_safe(&account);
    assert_eq!(
        (run.points.len(), run.stop.unwrap().cause),
        (1, StopCause::RigFault)
    );
}

#[test]
fn a_chamber_beyond_the_storage_range_stops_the_sweep_unpowered() {
    let (run, account) = sweep("ed029tc1", "start-temp=80", request());
    assert!(run.stop.unwrap().message.contains("could damage the panel"));
    assert!(account.busy_periods.is_empty() && account.chamber_running);
    assert_safe(&account);
}

/// Notes whether the panel ever had its supply during a wait.
struct Watcher(Simulator, Arc<AtomicBool>);

impl Observer for Watcher {
    fn waiting(&mut self, _: &str) {
        self.1.fetch_or(self.0.account().powered, Ordering::Relaxed);
    }
}

#[rstest]
fn a_panel_that_starts_too_cold_waits_unpowered(
    #[values(SweepMode::Chamber, SweepMode::Drift)] mode: SweepMode,
) {
    let powered = Arc::new(AtomicBool::new(false));
    let request = Request {
        mode,
        ..between(15.0, 15.0, 5.0)
    };
    let Swept { run, account, .. } = sweep_with(
        "ed029tc1",
        "start-temp=-20,humidity=1",
        request,
        |simulator, _| Watcher(simulator, powered.clone()),
    );
    assert_eq!(run.unwrap().verdict(), Verdict::Pass);
    assert!(!powered.load(Ordering::Relaxed));
    assert!(
        account
            .busy_periods
            .iter()
            .all(|it| it.temperature.0 > 14.0)
    );
}

#[test]
fn a_panel_that_hangs_in_the_cold_fails() {
    let Swept { run, account, .. } = sweep_with("ed029tc1", "", request(), |simulator, _| {
        Meddler::new((1, When::Measuring), move || {
            simulator.inject(Fault::BusyStuck)
        })
    });
    assert_safe(&account);
    let run = run.unwrap();
    assert_eq!(
        (run.verdict(), run.points[1].result.verdict),
        (Verdict::Fail, Verdict::Fail)
    );
}

#[test]
fn a_wrong_panel_is_found_before_the_chamber_moves() {
    let (run, account) = sweep("ed029tc1", "panel=epd2in9", request());
    assert_eq!((run.verdict(), run.points.len()), (Verdict::Fail, 0));
    assert!(account.now.as_secs() < 60 && !account.chamber_running);
}
