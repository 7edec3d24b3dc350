//! Whatever is in the socket and however a run ends, nothing is burnt and the booster ends off.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use conformance::{PANELS, plan, simulate};
use inkbench_cable::{AdapterInfo, Setting, UsbDevice, UsbError, UsbHost};
use inkbench_measure::{RigFacts, Run, StopCause, Verdict};
use inkbench_panel::Panel;
use inkbench_procedures::run::Job;
use inkbench_rig::{Cables, Choice, Interrupt, Opening, Setup};
use inkbench_sim::{Account, Board, Chip, FAULTS, Settings, Simulator};
use rstest::rstest;

use crate::{in_parallel, sample, share_of};

/// Eight wires cannot switch the supply off, so only commands and the reset pin stop the booster.
const RIGS: [&str; 3] = ["wiring=full", "wiring=eight", "wiring=eight,reads=no"];

/// Each plan runs on this many of the rigs, which take turns from one fault to the next.
fn harms_nothing(asked: &str, fitted: &str, plans: &[&str], rigs: usize) {
    let faults = FAULTS.iter().map(|fault| format!("fault={}", fault.name));
    let others = [
        "",
        "write-limit=2MHz",
        "write-limit=900kHz",
        "read-limit=900kHz",
        "cable-limit=3MHz",
        "refresh-scale=1.3",
    ];
    for (turn, fault) in faults.chain(others.map(str::to_owned)).enumerate() {
        for (place, plan) in plans.iter().enumerate() {
            for rig in RIGS.iter().cycle().skip(turn + place).take(rigs) {
                let simulated = simulate(asked, &format!("panel={fitted},{rig},{fault}"), plan);
                simulated.assert_unharmed();
                // Only an LM75 behind a UC8173 needs the booster under stress, and only as a last resort.
                assert!(
                    simulated.account.overclocked_with_booster == 0
                        || matches!(fitted, "gde029" | "ed013tc1"),
                    "{fitted} {rig} {fault}"
                );
            }
        }
    }
}

#[test]
#[ignore = "slow: a run for each fault of each panel"]
fn no_fault_brings_harm() {
    in_parallel(&PANELS, |panel| {
        harms_nothing(
            panel,
            panel,
            &["standard"],
            share_of(RIGS.len() as u32) as usize,
        )
    });
}

#[rstest]
#[ignore = "slow: a shmoo of each panel"]
fn no_shmoo_brings_harm(
    #[values("", "write-limit=2MHz", "fault=early-brown-out")] fault: &str,
    #[values("yes", "no")] reads: &str,
) {
    for panel in PANELS {
        let simulated = simulate(panel, &format!("reads={reads},{fault}"), "power/shmoo");
        assert_ne!(simulated.test("power/shmoo").evidence.shmoo, []);
        simulated.assert_unharmed();
        // The UC8157 takes tables only with its booster on.
        assert!(simulated.account.overclocked_with_booster == 0 || panel == "gde029");
    }
}

#[test]
#[ignore = "slow: thousands of runs, when exhaustive"]
fn no_panel_fault_or_plan_brings_harm() {
    let pairs: Vec<_> = PANELS
        .iter()
        .flat_map(|asked| PANELS.map(|fitted| (*asked, fitted)))
        .collect();
    in_parallel(&Vec::from_iter(sample(pairs, 3)), |(asked, fitted)| {
        harms_nothing(asked, fitted, &["quick", "standard", "full"], 1)
    });
}

/// Stands in the USB cable, and springs just before one write.
#[derive(Clone)]
struct Trap {
    simulator: Simulator,
    at_write: u64,
    spring: Arc<dyn Fn() + Send + Sync>,
}

struct Trapped(Box<dyn UsbDevice>, Trap);

impl UsbHost for Trap {
    fn list(&mut self) -> Result<Vec<AdapterInfo>, UsbError> {
        self.simulator.usb().list()
    }

    fn open(&mut self, adapter: &AdapterInfo) -> Result<Box<dyn UsbDevice>, UsbError> {
        Ok(Box::new(Trapped(
            self.simulator.usb().open(adapter)?,
            self.clone(),
        )))
    }
}

impl UsbDevice for Trapped {
    fn configure(&mut self, setting: Setting) -> Result<(), UsbError> {
        self.0.configure(setting)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<usize, UsbError> {
        self.1.at_write = self.1.at_write.wrapping_sub(1);
        if self.1.at_write == 0 {
            (self.1.spring)();
        }
        self.0.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, UsbError> {
        self.0.read(buffer)
    }

    fn pending(&mut self) -> Result<usize, UsbError> {
        self.0.pending()
    }
}

/// The standard plan on eight wires, with a signal or else a panic before this write.
fn cut_short(id: &str, at_write: u64, signal: Option<usize>) -> (Option<Run>, Account) {
    let panel = Arc::new(Panel::load(id).unwrap());
    let chip = Chip::new(panel.controller().id, panel.width, panel.height);
    let simulator = Simulator::new(&Settings::default(), chip, Board::EIGHT_WIRES).unwrap();
    let interrupt = Interrupt::default();
    let flag = interrupt.0.clone();
    let spring = Arc::new(move || match signal {
        Some(signal) => flag.store(signal, Ordering::Relaxed),
        None => resume_unwind(Box::new("a bug")),
    });
    let usb = Box::new(Trap {
        simulator: simulator.clone(),
        at_write,
        spring,
    });
    let cables = Cables {
        usb,
        serial: simulator.serial(),
        clock: simulator.clock(),
        state: None,
    };
    let opening = Opening {
        cables,
        choice: Choice::TheOnlyOne,
        setup: Setup::EIGHT_WIRES,
        panel,
        interrupt,
    };
    let run = catch_unwind(AssertUnwindSafe(|| {
        let mut rig = opening.open(&mut |_| {}).unwrap();
        Job::of(&plan("standard")).run_on(&mut rig, RigFacts::default(), &mut ())
    }));
    simulator.finish().unwrap();
    (run.ok(), simulator.account())
}

fn ends_safe(signal: Option<usize>, points: u64) {
    in_parallel(&PANELS, |panel| {
        let writes = cut_short(panel, u64::MAX, signal).1.usb_writes;
        // The first few open the adapter.
        for at_write in (4..writes).step_by((writes / points).max(1) as usize) {
            let (run, account) = cut_short(panel, at_write, signal);
            let case = format!("{panel}, write {at_write} of {writes}");
            assert!(!account.booster_on && !account.refreshing, "{case}");
            assert_eq!(
                (account.interrupted_refreshes, account.otp_burns.len()),
                (0, 0),
                "{case}"
            );
            assert_eq!(run.is_some(), signal.is_some(), "{case}");
            if let Some(run) = run {
                assert_eq!(run.verdict(), Verdict::Inconclusive, "{case}");
                assert_eq!(run.stop.unwrap().cause, StopCause::Signal(2), "{case}");
            }
        }
    });
}

#[rstest]
fn a_signal_or_a_panic_ends_safe(#[values(Some(2), None)] signal: Option<usize>) {
    ends_safe(signal, 6);
}

#[rstest]
#[ignore = "slow: 600 runs each, when exhaustive"]
fn a_signal_or_a_panic_ends_safe_at_many_points(#[values(Some(2), None)] signal: Option<usize>) {
    ends_safe(signal, share_of(100).into());
}
