//! The lines of `records.jsonl`. Users store these, so a key is never renamed or removed.

use serde::{Deserialize, Serialize};

use crate::lot::{Amendment, Lot, Seat, Sitting};
use crate::{
    Celsius, Header, Overview, PlannedPoint, SafeStep, Specimen, Stop, SweepPoint, TestResult, Told,
};

/// Read a line with [`Record::parse`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "record", rename_all = "kebab-case")]
pub enum Record {
    /// The first line of a lot's records.
    #[serde(skip_deserializing)]
    Lot(Box<Lot>),
    #[serde(skip_deserializing)]
    Sitting(Sitting),
    #[serde(skip_deserializing)]
    Seat(Seat),
    /// These lines of a lot are damaged, and the panels whose runs they are in are tested again.
    Damaged {
        at: jiff::Timestamp,
        lines: Vec<usize>,
    },
    #[serde(skip_deserializing)]
    Amendment(Amendment),
    /// The first line of a run.
    #[serde(skip_deserializing)]
    Start(Box<Header>),
    /// The rig's reference sensor.
    Ambient { celsius: Celsius },
    #[serde(skip_deserializing)]
    Test(Box<TestResult>),
    /// From `check`.
    #[serde(skip_deserializing)]
    Traffic(Box<Overview>),
    #[serde(skip_deserializing)]
    Told(Told),
    /// A sweep's panel is qualified, and its waveforms are mapped.
    #[serde(skip_deserializing)]
    Specimen(Box<Specimen>),
    /// These replace the points of a sweep's plan.
    Route { points: Vec<PlannedPoint> },
    /// A sweep is about to move to this point of its plan.
    Approach { index: usize },
    #[serde(skip_deserializing)]
    Point(Box<SweepPoint>),
    #[serde(skip_deserializing)]
    Exposure(crate::Exposure),
    /// The stress has ended, and the panels may be tested.
    Recovered,
    /// A sweep goes on after a gap. The `stop`, `safe` and `end` before it no longer hold.
    Resume { at: jiff::Timestamp },
    /// The run could not go on; outside a run, a lot's sitting.
    #[serde(skip_deserializing)]
    Stop(Stop),
    /// How far making the bench safe got.
    Safe { steps: Vec<SafeStep> },
    /// Without this line, the run was cut off.
    End { elapsed_s: f64 },
}

impl Record {
    /// Serde would find the tag in a copy of the line, which is slow to run and slower to compile.
    /// So only the small records, whose fields are written out above, are left to it.
    pub(crate) fn parse(line: &str) -> serde_json::Result<Self> {
        use serde_json::from_str;

        #[derive(Deserialize)]
        struct Tagged {
            record: String,
        }

        let as_written = line.strip_prefix("{\"record\":\"");
        let tag = match as_written.and_then(|rest| rest.split_once('"')) {
            Some((tag, _)) => tag,
            None => &from_str::<Tagged>(line)?.record,
        };
        match tag {
            "lot" => from_str(line).map(Self::Lot),
            "sitting" => from_str(line).map(Self::Sitting),
            "seat" => from_str(line).map(Self::Seat),
            "amendment" => from_str(line).map(Self::Amendment),
            "start" => from_str(line).map(Self::Start),
            "test" => from_str(line).map(Self::Test),
            "traffic" => from_str(line).map(Self::Traffic),
            "told" => from_str(line).map(Self::Told),
            "specimen" => from_str(line).map(Self::Specimen),
            "point" => from_str(line).map(Self::Point),
            "exposure" => from_str(line).map(Self::Exposure),
            "stop" => from_str(line).map(Self::Stop),
            _ => from_str(line),
        }
    }
}
