//! A run's folder, written as the run goes.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_measure::{RECORDS_FILE, Record, RecordWriter};
use inkbench_rig::RigError;
use inkbench_trace::{Event, Trace};

use crate::Observer;

const TRACE_FILE: &str = "run.trace";

/// Keeps the records, and the trace of all that the rig sent.
pub struct RunFolder {
    path: PathBuf,
    records: RecordWriter,
    trace: Option<File>,
}

impl RunFolder {
    /// Refuses a folder that has records.
    pub fn create(path: &Path) -> Result<Self, InputError> {
        Ok(Self {
            path: path.to_owned(),
            records: RecordWriter::create(path)?,
            trace: None,
        })
    }

    fn trace_failed(&self, error: &io::Error) -> RigError {
        RigError::file(self.path.join(TRACE_FILE), error)
    }
}

impl Observer for RunFolder {
    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        let written = self.records.append(record);
        written.map_err(|error| RigError::file(self.path.join(RECORDS_FILE), &error))?;
        if let Record::Start(header) = record {
            let heading = Trace {
                panel: Some(header.panel.id.clone()),
                simulated: header.rig.simulated,
                ..Trace::default()
            };
            let trace = File::create(self.path.join(TRACE_FILE))
                .and_then(|mut file| write!(file, "{heading}").map(|()| file));
            self.trace = Some(trace.map_err(|error| self.trace_failed(&error))?);
        }
        Ok(())
    }

    fn traffic(&mut self, events: &[Event]) -> Result<(), RigError> {
        let text: String = events.iter().map(|event| format!("{event}\n")).collect();
        let written = self
            .trace
            .as_mut()
            .map_or(Ok(()), |file| file.write_all(text.as_bytes()));
        written.map_err(|error| self.trace_failed(&error))
    }
}
