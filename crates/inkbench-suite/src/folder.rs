//! A run's folder, written as the run goes.

use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_measure::{RECORDS_FILE, Record, RecordWriter};
use inkbench_rig::RigError;
use inkbench_trace::Event;

use crate::Observer;
use crate::trace_file::TraceFile;

const TRACE_FILE: &str = "run.trace";

/// Keeps the records, and the trace of all that the rig sent.
pub struct RunFolder {
    path: PathBuf,
    records: RecordWriter,
    trace: TraceFile,
}

impl RunFolder {
    /// Refuses a folder that has records.
    pub fn create(path: &Path) -> Result<Self, InputError> {
        Ok(Self {
            path: path.to_owned(),
            records: RecordWriter::create(path)?,
            trace: TraceFile::default(),
        })
    }
}

impl Observer for RunFolder {
    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        let written = self.records.append(record);
        written.map_err(|error| RigError::file(self.path.join(RECORDS_FILE), &error))?;
        if let Record::Start(header) = record {
            let path = self.path.join(TRACE_FILE);
            (self.trace).begin(path, &header.panel.id, header.rig.simulated)?;
        }
        Ok(())
    }

    fn traffic(&mut self, events: &[Event]) -> Result<(), RigError> {
        self.trace.append(events)
    }
}
