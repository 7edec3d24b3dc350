use inkbench_measure::{Stop, StopCause};
use inkbench_rig::{PlayError, RigError};

/// Why a test ended early.
#[derive(Debug)]
pub enum Halt {
    NotRun(String),
    Fail {
        why: String,
        hint: String,
    },
    Inconclusive {
        why: String,
        hint: String,
    },
    /// The run cannot go on.
    Stop(Stop),
}

impl Halt {
    pub fn not_run(why: impl Into<String>) -> Self {
        Self::NotRun(why.into())
    }

    pub fn fail(why: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Fail {
            why: why.into(),
            hint: hint.into(),
        }
    }

    pub fn inconclusive(why: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::Inconclusive {
            why: why.into(),
            hint: hint.into(),
        }
    }

    pub fn no_answer(message: &str, hint: &str) -> Self {
        Self::Stop(Stop {
            cause: StopCause::NoAnswer,
            message: message.to_owned(),
            hint: Some(hint.to_owned()),
        })
    }
}

impl From<RigError> for Halt {
    fn from(error: RigError) -> Self {
        Self::Stop(error.to_stop())
    }
}

impl From<PlayError> for Halt {
    fn from(error: PlayError) -> Self {
        match error {
            PlayError::Rig(error) => error.into(),
            PlayError::Panel(fault) => Self::fail(fault.to_string(), fault.hint()),
        }
    }
}
