//! Exit codes are an interface: every one is named here.

use std::process::ExitCode;

use inkbench_input::InputError;
use inkbench_measure::{Stop, StopCause, Verdict};
use miette::{Diagnostic, MietteDiagnostic};

pub const HELP: &str = "Exit codes:
  0      pass
  1      the panel, the driver or the lot failed
  2      bad arguments or a bad input file
  3      the rig failed, or nothing answered; this says nothing about the panel
  4      inconclusive, or the lot is still open
  128+n  stopped by signal n, after making the bench safe";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Pass,
    Failed,
    BadInput,
    RigFault,
    Inconclusive,
    Signal(i32),
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Self::Pass => 0,
            Self::Failed => 1,
            Self::BadInput => 2,
            Self::RigFault => 3,
            Self::Inconclusive => 4,
            Self::Signal(signal) => 128 | signal as u8,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        exit.code().into()
    }
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Pass,
            Verdict::Fail => Self::Failed,
            Verdict::Inconclusive | Verdict::NotRun => Self::Inconclusive,
        }
    }
}

impl From<StopCause> for Exit {
    fn from(cause: StopCause) -> Self {
        match cause {
            StopCause::Signal(signal) => Self::Signal(signal),
            StopCause::RigFault | StopCause::NoAnswer => Self::RigFault,
        }
    }
}

/// An error that ends a command, with the exit code that it stands for.
#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub error: Box<dyn Diagnostic + Send + Sync>,
}

impl Failure {
    pub fn new(exit: Exit, message: String, hint: Option<String>) -> Self {
        let error = Box::new(MietteDiagnostic {
            help: hint,
            ..MietteDiagnostic::new(message)
        });
        Self { exit, error }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::new(stop.cause.into(), stop.message, stop.hint)
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self {
            exit: Exit::BadInput,
            error: Box::new(error),
        }
    }
}
