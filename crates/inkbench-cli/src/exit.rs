//! Exit codes are an interface: every one is named here.

use std::process::ExitCode;

use inkbench_input::InputError;
use inkbench_measure::Ending;
use inkbench_measure::{Run, Stop, StopCause, Verdict};
use inkbench_station::Unready;
use miette::{Diagnostic, MietteDiagnostic};

pub const HELP: &str = "Exit codes:
  0      pass
  1      the panel, the driver or the lot failed
  2      bad arguments or a bad input file
  3      rig fault, no answer, or results not saved; says nothing of the panel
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

/// The one ranking: a signal, then a failure, then a fault of the rig, then the verdict.
impl From<Ending> for Exit {
    fn from(Ending { verdict, stop }: Ending) -> Self {
        match (stop, verdict) {
            (Some(StopCause::Signal(signal)), _) => Self::Signal(signal),
            (_, Verdict::Fail) => Self::Failed,
            (Some(StopCause::RigFault | StopCause::NoAnswer), _) => Self::RigFault,
            (None, Verdict::Pass) => Self::Pass,
            (None, Verdict::Inconclusive | Verdict::NotRun) => Self::Inconclusive,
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
    /// Why the run was stopped, or else why its test `id` did not pass.
    pub fn of(run: &Run, id: &str) -> Option<Self> {
        let exit = run.ending().into();
        if let Some(stop) = run.stop.clone() {
            return Some(Self::new(exit, stop.message, stop.hint));
        }
        let result = run.results.iter().find(|it| it.id == id)?;
        Some(Self::new(exit, result.why.clone()?, result.hint.clone()))
    }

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
        let ending = Ending {
            verdict: Verdict::Inconclusive,
            stop: Some(stop.cause),
        };
        Self::new(ending.into(), stop.message, stop.hint)
    }
}

impl From<Unready> for Failure {
    fn from(error: Unready) -> Self {
        match error {
            Unready::Input(error) => error.into(),
            Unready::Rig(error) => Stop::from(error).into(),
        }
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
