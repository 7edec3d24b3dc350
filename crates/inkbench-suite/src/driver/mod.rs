//! A user's driver on the rig: in this process through the library, or as a program of its own.

#[cfg(unix)]
mod child;
mod handover;
mod pins;

use std::ffi::OsString;
use std::fmt;
use std::time::Duration;

use inkbench_check::Policy;
use inkbench_input::{InputError, printable};
use inkbench_measure::{Celsius, Finding, Judgement, Severity, Stop};
use inkbench_panel::Panel;
use inkbench_rig::Rig;
use inkbench_trace::Trace;

pub use handover::{hand_over, polls_for_ever, refreshes, take_back};
pub use pins::PinNumbers;

/// What a driver did.
pub struct Driven {
    pub trace: Trace,
    /// What the guard refused, and how a program went wrong. No policy can allow these.
    pub mishaps: Vec<Finding>,
    /// The rig failed or a signal came, so the trace is not all that the driver meant to send.
    pub stop: Option<Stop>,
}

impl Driven {
    /// The mishaps come first: drivers swallow errors.
    pub fn judge(&self, panel: &Panel, policy: &Policy) -> Judgement {
        let mut judgement = inkbench_check::judge_by(&self.trace, panel, policy);
        let denied = policy.denied.iter().any(|what| what == Policy::WARNINGS);
        let mishaps = self.mishaps.iter().map(|mishap| Finding {
            level: if denied {
                Severity::Error
            } else {
                mishap.level
            },
            ..mishap.clone()
        });
        judgement.findings.splice(..0, mishaps);
        judgement
    }
}

fn mishap(rule: &str, message: String, hint: &str) -> Finding {
    Finding {
        rule: rule.to_owned(),
        level: Severity::Error,
        time_s: None,
        message: printable(&message),
        hint: hint.to_owned(),
        line: None,
        count: 1,
        section: None,
        excerpt: Vec::new(),
        span: None,
    }
}

/// A command that reaches the rig through the channel of `docs/drive.md`.
#[derive(Debug, Clone)]
pub struct Program {
    pub command: Vec<OsString>,
    pub pins: PinNumbers,
    /// On the rig's clock and on the wall's. It also replaces the limit on silence.
    pub timeout: Option<Duration>,
}

impl Program {
    /// Refuses a command that cannot be started, before anything is powered or moved.
    pub fn check(&self) -> Result<(), InputError> {
        let unstartable = |help| {
            let name = self.command.first().cloned().unwrap_or_default();
            InputError::new(format!("`{}` cannot be run", name.display())).with_help(help)
        };
        match self.command.first().map(which::which) {
            _ if cfg!(not(unix)) => Err(unstartable("driving a program needs Linux or macOS")),
            Some(Ok(_)) => Ok(()),
            _ => Err(unstartable(
                "give a program on PATH, or the path of an executable file; for a script, \
                 name its interpreter: -- python3 SCRIPT",
            )),
        }
    }

    /// Runs it on a panel with which contact has been made. The caller makes the bench safe.
    #[cfg(unix)]
    pub fn run(&self, rig: &mut Rig, set_point: Option<Celsius>) -> Result<Driven, Stop> {
        child::run(self, rig, set_point)
    }

    #[cfg(not(unix))]
    pub fn run(&self, _: &mut Rig, _: Option<Celsius>) -> Result<Driven, Stop> {
        Err(inkbench_rig::RigError::Lacks("channel for a program on this system").to_stop())
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<_> = self.command.iter().map(|it| it.to_string_lossy()).collect();
        f.pad(&printable(&words.join(" ")))
    }
}
