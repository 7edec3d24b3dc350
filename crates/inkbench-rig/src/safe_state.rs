//! How far making the bench safe got. Each step is tried, whatever the one before it did.

use inkbench_input::printable;
use inkbench_measure::{SafeStep, Stop, StopCause, Verdict};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Taken {
    Done,
    /// It went as planned, and leaves a person something to do.
    LeftToAPerson,
    /// The rig did its part, and the panel did not obey.
    Disobeyed(String),
    Failed(String),
}

impl Taken {
    pub fn error(&self) -> Option<&str> {
        match self {
            Self::Done | Self::LeftToAPerson => None,
            Self::Disobeyed(error) | Self::Failed(error) => Some(error),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
#[must_use = "a step that failed must change the result"]
pub struct SafeState(pub(crate) Vec<(String, Taken)>);

impl SafeState {
    /// Returns whether the step was done.
    pub(crate) fn add(&mut self, step: impl Into<String>, taken: Taken) -> bool {
        let done = taken.error().is_none();
        self.0.push((step.into(), taken));
        done
    }

    pub fn is_reached(&self) -> bool {
        self.0.iter().all(|(_, taken)| taken.error().is_none())
    }

    pub fn steps(&self) -> Vec<SafeStep> {
        let step = |(step, taken): &(String, Taken)| SafeStep {
            step: step.clone(),
            error: taken.error().map(str::to_owned),
        };
        self.0.iter().map(step).collect()
    }

    /// A step that failed stops the job, unless a panel that has already failed did not obey it.
    pub fn check(&self, so_far: Verdict) -> Result<(), Stop> {
        self.0.iter().try_for_each(|(step, taken)| match taken {
            Taken::Done | Taken::LeftToAPerson => Ok(()),
            Taken::Disobeyed(_) if so_far == Verdict::Fail => Ok(()),
            Taken::Disobeyed(error) | Taken::Failed(error) => Err(Stop {
                cause: StopCause::RigFault,
                message: format!("could not {step}: {error}"),
                hint: Some(
                    "make the bench safe by hand, then run the same command again".to_owned(),
                ),
            }),
        })
    }

    /// A line for each step that failed or leaves the user something to do.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        let lines = self.0.iter().filter_map(|(step, taken)| match taken {
            Taken::Done => None,
            Taken::LeftToAPerson => Some(format!("note: inkbench had to {step}")),
            Taken::Disobeyed(error) | Taken::Failed(error) => Some(format!(
                "warning: the bench may not be safe: could not {step}: {error}"
            )),
        });
        lines.map(|line| printable(&line))
    }
}
