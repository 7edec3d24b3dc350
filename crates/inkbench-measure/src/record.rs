//! The lines of `records.jsonl`. Users store these, so a key is never renamed or removed.

use serde::{Deserialize, Serialize};

use crate::lot::{Lot, Seat, Sitting};
use crate::{Celsius, Evidence, Finding, Measurement, Overview, SweepPlan, SweepPoint, Verdict};

pub const RECORDS_FORMAT: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "record", rename_all = "kebab-case")]
pub enum Record {
    /// The first line of a lot's records.
    Lot(Box<Lot>),
    Sitting(Sitting),
    Seat(Seat),
    /// The first line of a run.
    Start(Box<Header>),
    /// The rig's reference sensor.
    Ambient {
        celsius: Celsius,
    },
    Test(Box<TestResult>),
    /// From `check`.
    Traffic(Box<Overview>),
    /// A sweep is about to move to this point of its plan.
    Approach {
        index: usize,
    },
    Point(Box<SweepPoint>),
    /// A sweep goes on after a gap. The `stop`, `safe` and `end` before it no longer hold.
    Resume {
        at: jiff::Timestamp,
    },
    /// The run could not go on.
    Stop(Stop),
    /// How far making the bench safe got.
    Safe {
        steps: Vec<SafeStep>,
    },
    /// Without this line, the run was cut off.
    End {
        elapsed_s: f64,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub format: u32,
    /// inkbench's version.
    pub version: String,
    pub started: jiff::Timestamp,
    pub panel: PanelFacts,
    /// The panel's serial number, as the user gave it.
    pub serial: Option<String>,
    pub rig: RigFacts,
    pub plan: String,
    /// The file that `check` judged. Its tests are then the rules, and there was no rig.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub traffic: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sweep: Option<SweepPlan>,

    pub tests: Vec<PlannedTest>,
    /// Where `commands/*` is planned: the sheet's commands whose effect no test looks for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub not_observable: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PanelFacts {
    pub id: String,
    pub title: String,
    pub controller: String,
    pub sheet: String,
    /// Changes with any fact in the panel file.
    pub fingerprint: String,
    /// Changes only with what is sent to refresh the panel.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub waveforms: String,
    pub errata: Vec<Erratum>,
}

/// A place where the sheet is wrong.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Erratum {
    pub section: String,
    pub claim: String,
    pub correction: String,
    pub why: String,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct RigFacts {
    /// As the user named it.
    pub name: String,
    pub simulated: bool,
    /// The adapter's serial number or USB location.
    pub adapter: String,
    pub carrier: String,
    pub extras: Vec<String>,
    /// Each instrument's role and what it said it was.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub instruments: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PlannedTest {
    pub id: String,
    pub required: bool,
    pub repeats: u32,
}

/// One pass through one test. A repeated test has a result for each pass.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TestResult {
    pub id: String,
    pub verdict: Verdict,
    /// Why the verdict is not a pass.
    pub why: Option<String>,
    /// What to do about it.
    pub hint: Option<String>,
    pub measurements: Vec<Measurement>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What the rules found in the test's own traffic.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    #[serde(default)]
    pub evidence: Evidence,
    /// On the rig's clock.
    pub elapsed_s: f64,
}

impl TestResult {
    pub fn new(id: &str, verdict: Verdict) -> Self {
        Self {
            id: id.to_owned(),
            verdict,
            why: None,
            hint: None,
            measurements: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            findings: Vec::new(),
            evidence: Evidence::default(),
            elapsed_s: 0.0,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Stop {
    pub cause: StopCause,
    pub message: String,
    pub hint: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum StopCause {
    /// The rig failed. This says nothing about the panel.
    RigFault,
    /// Nothing answered in the socket.
    NoAnswer,
    Signal(i32),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SafeStep {
    pub step: String,
    /// `None` if the step was done.
    pub error: Option<String>,
}
