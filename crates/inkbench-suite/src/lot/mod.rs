//! The socket loop of incoming inspection: scan, seat, test, next.
//!
//! What an attempt counts for is the [`Ledger`](inkbench_measure::lot::Ledger)'s to say. This
//! module only decides what to ask for next.

mod folder;
mod intake;
mod procedure;

use inkbench_measure::lot::{Attempt, Due, Standing, Tally};
use inkbench_measure::{Run, Stop};

pub use folder::LotFolder;
pub use intake::{Intake, pick, why_no_serial};
pub use procedure::{conduct, is_finished};

use crate::plan::matches;
use crate::{Observer, Plan, TESTS};

/// The inspector and the rig.
pub trait Desk {
    /// What to test next. `None` ends the sitting.
    fn scan(&mut self, tally: &Tally<'_>) -> Result<Option<Scan>, Stop>;

    /// Asks for this panel to be put in the socket.
    fn seat(&mut self, serial: &str, call: Call) -> Result<Reply, Stop>;

    /// Tests the panel in the socket, and leaves the bench safe.
    fn test(&mut self, serial: &str, call: Call, observer: &mut dyn Observer) -> Run;

    fn tell(&mut self, news: News<'_>);
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Scan {
    Serial(String),
    /// A second panel that bears this label.
    Twin(String),
    Unlabelled,
}

/// Why a panel is wanted in the socket.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Call {
    Sample,
    Reseat,
    /// The known-good panel. With no reason, it closes the sitting or was scanned unasked.
    KnownGood(Option<Due>),
    /// The lot has no known-good panel, so a sample that has passed stands in.
    StandIn(Due),
    /// The known-good panel, or its stand-in, made no contact.
    ReseatGood,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reply {
    Seated,
    /// Another panel was scanned before the sample was seated.
    Instead(String),
    /// The stand-in cannot be had.
    Skipped,
    Quit,
}

pub enum News<'a> {
    /// A scan that is no serial number of this lot, and why not.
    Stray(&'a str, String),
    Duplicate(&'a str, Standing),
    Tested(&'a Attempt, &'a Tally<'a>),
    /// The rig has been shown to work, so this silent panel is bad.
    Dead(&'a str),
    /// Three samples failed alike, and there is no good panel to try the rig with.
    Unchecked,
}

impl Plan {
    /// For a known-good panel, which nobody inspects.
    pub fn without_pictures(&self) -> Self {
        let electrical = |patterns: &[String]| -> Vec<String> {
            let tests = TESTS.iter().filter(|test| !matches("image/*", test));
            let named = tests.filter(|test| patterns.iter().any(|it| matches(it, test)));
            // As a wildcard, so that a test which the panel lacks is not required.
            named.map(|test| format!("{}*", test.id)).collect()
        };
        Self {
            tests: electrical(&self.tests),
            required: self.required.as_deref().map(electrical),
            ..self.clone()
        }
    }
}
