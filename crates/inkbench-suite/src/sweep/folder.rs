//! A sweep's folder, which a later command can go on in.

use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_measure::{RECORDS_FILE, Record, RecordWriter, Run};
use inkbench_rig::RigError;
use inkbench_trace::Event;

use super::Sweep;
use crate::Observer;
use crate::trace_file::TraceFile;

/// Keeps the records, and a trace for each point.
pub struct SweepFolder {
    path: PathBuf,
    records: RecordWriter,
    panel: String,
    simulated: bool,
    trace: TraceFile,
}

impl Sweep {
    /// What the folder already holds of this sweep. Records of anything else are refused.
    pub fn earlier(&self, folder: &Path, simulated: bool) -> Result<Option<Run>, InputError> {
        let mut records = Vec::new();
        RecordWriter::earlier(folder, keep_unless_a_lots(&mut records))?;
        self.recognise(records, folder, simulated)
    }

    fn recognise(
        &self,
        records: Vec<Record>,
        folder: &Path,
        simulated: bool,
    ) -> Result<Option<Run>, InputError> {
        let Some(run) = Run::all(records).pop() else {
            return Ok(None);
        };
        let header = &run.header;
        let other = match &header.sweep {
            None => "a run, not of a sweep",
            Some(_) if header.rig.simulated && !simulated => {
                "a simulated sweep, and this rig is real"
            }
            Some(_) if header.rig.simulated != simulated => {
                "a real sweep, and this rig is simulated"
            }
            Some(_) if header.panel.fingerprint != self.facts.fingerprint => {
                "a sweep with another panel file"
            }
            Some(_) if header.serial != self.serial => "a sweep with another --serial",
            Some(plan) if plan.points != self.plan.points => "a sweep over other temperatures",
            Some(plan) if !plan.measures_like(&self.plan) => {
                "a sweep with another mode, probe, command, --repeats, --soak or --shmoo"
            }
            Some(_) => return Ok(Some(run)),
        };
        Err(InputError::new(format!("holds the records of {other}"))
            .in_file(folder.join(RECORDS_FILE).display())
            .with_help(
                "to resume, give the same command as before; else give --out another folder",
            ))
    }
}

fn keep_unless_a_lots(records: &mut Vec<Record>) -> impl FnMut(Record) -> Result<(), InputError> {
    |record| {
        if let Record::Lot(_) = record {
            return Err(
                InputError::new("holds the records of a lot, not of a sweep")
                    .with_help("give --out another folder"),
            );
        }
        records.push(record);
        Ok(())
    }
}

impl SweepFolder {
    /// Also returns what the folder already holds of this sweep.
    pub fn open(
        path: &Path,
        sweep: &Sweep,
        simulated: bool,
    ) -> Result<(Self, Option<Run>), InputError> {
        let mut earlier = Vec::new();
        let records = RecordWriter::resume(path, keep_unless_a_lots(&mut earlier))?;
        let folder = Self {
            path: path.to_owned(),
            records,
            panel: sweep.facts.id.clone(),
            simulated,
            trace: TraceFile::default(),
        };
        Ok((folder, sweep.recognise(earlier, path, simulated)?))
    }

    fn begin_trace(&mut self, name: &str) -> Result<(), RigError> {
        (self.trace).begin_in(&self.path, name, &self.panel, self.simulated)
    }
}

impl Observer for SweepFolder {
    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        let written = self.records.append(record);
        written.map_err(|error| RigError::file(self.path.join(RECORDS_FILE), &error))?;
        match record {
            Record::Start(_) | Record::Resume { .. } => self.begin_trace("contact"),
            Record::Approach { index } => self.begin_trace(&format!("point-{:03}", index + 1)),
            _ => Ok(()),
        }
    }

    fn traffic(&mut self, events: &[Event]) -> Result<(), RigError> {
        self.trace.append(events)
    }
}
