//! A job's folder, written as the job goes: its records, and a trace for each run or point.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use inkbench_measure::Stage;
use inkbench_measure::Step;
use inkbench_measure::Study;
use inkbench_measure::{PHOTOGRAPH, RECORDS_FILE, Record, RecordWriter, TestResult};
use inkbench_panel::named_png;
use inkbench_report::MARKED;
use inkbench_rig::{RigError, Wires};
use inkbench_suite::Photographs;
use inkbench_trace::{Event, EventKind, Trace};

use crate::Observer;
use crate::trace_file::TraceFile;

pub const RUN_TRACE: &str = "run.trace";
pub const GOLDEN_TRACE: &str = "golden.trace";
pub const DECODED_TRACE: &str = "decoded.trace";
pub const TRACES: &str = "traces";
pub const FRAMES: &str = "frames";

pub struct Journal<'a> {
    pub folder: &'a Path,
    records: RecordWriter,
    /// What each trace begins with. `None` where the job has no traffic of its own.
    heading: Option<Trace>,
    trace: Option<TraceFile>,
    /// In a lot, the number of the attempt.
    seat: Option<usize>,
    /// In a study, the number of the run.
    step: Option<usize>,
    /// If this is set, it gathers the records that have reached the disk.
    pub written: Option<Vec<Record>>,
    console: &'a mut dyn Observer,
}

impl<'a> Journal<'a> {
    pub fn new(
        folder: &'a Path,
        records: RecordWriter,
        heading: Option<Trace>,
        console: &'a mut dyn Observer,
    ) -> Self {
        Self {
            folder,
            records,
            heading,
            trace: None,
            seat: None,
            step: None,
            written: None,
            console,
        }
    }

    pub fn tell_how_to_resume(&mut self) {
        let shown = inkbench_input::printable(&self.folder.display().to_string());
        self.tell(&format!(
            "if this is interrupted, resume it by running the same command with --out {shown}"
        ));
    }
}

/// The name of the trace that this record begins, if it begins one.
fn trace_name(record: &Record, open: Option<&TraceFile>) -> Option<String> {
    Some(match record {
        Record::Seat(seat) => format!("{TRACES}/{}", seat.number?),
        // Its seat has begun one.
        Record::Start(_) if open.is_some() => return None,
        Record::Start(header) if header.study.is_some() => match header.study.as_ref()? {
            Step {
                study:
                    Study::Reliability {
                        stage: Stage::Stress,
                        ..
                    },
                ..
            } => return None,
            step => format!("{TRACES}/{}", step.number),
        },
        Record::Start(header) if header.sweep.is_none() => RUN_TRACE.to_owned(),
        Record::Start(_) | Record::Resume { .. } => format!("{TRACES}/contact"),
        Record::Approach { index } => format!("{TRACES}/point-{:03}", index + 1),
        _ => return None,
    })
}

impl Observer for Journal<'_> {
    fn tell(&mut self, line: &str) {
        self.console.tell(line);
    }

    fn begin(&mut self, test: &str, done: usize, total: usize) {
        self.console.begin(test, done, total);
    }

    fn waiting(&mut self, status: &str) {
        self.console.waiting(status);
    }

    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        self.console.record(record)?;
        let appended = self.records.append(record);
        appended.map_err(|error| RigError::file(self.folder.join(RECORDS_FILE), &error))?;
        self.written
            .iter_mut()
            .for_each(|all| all.push(record.clone()));
        match record {
            Record::Seat(seat) => self.seat = seat.number,
            Record::Start(header) => self.step = header.study.as_ref().map(|it| it.number),
            _ => {}
        }
        let name = trace_name(record, self.trace.as_ref());
        if let Some((name, heading)) = name.zip(self.heading.as_ref()) {
            self.trace = None;
            self.trace = Some(TraceFile::begin(self.folder.join(name), heading)?);
        }
        Ok(())
    }

    fn traffic(&mut self, events: &[Event]) -> Result<(), RigError> {
        let appended = self.trace.iter_mut().try_for_each(|it| it.append(events));
        if let Some(EventKind::End | EventKind::Cut) = events.last().map(|last| &last.kind) {
            self.trace = None;
        }
        appended
    }

    /// A run's records hold its marked photograph. A lot's would grow too large, so there it is a file.
    fn photographs(
        &mut self,
        result: &mut TestResult,
        mut taken: Photographs,
    ) -> Result<(), RigError> {
        let mut folder = self.folder.join(FRAMES);
        folder.extend(self.seat.or(self.step).map(|it| it.to_string()));
        match (taken.marked, self.seat) {
            (Some(file), None) => result.evidence.pictures.push(named_png(PHOTOGRAPH, &file)),
            (Some(file), Some(_)) if !result.evidence.defects.is_empty() => {
                taken.frames.push((MARKED.to_owned(), file))
            }
            _ => {}
        }
        keep_frames(&folder, &taken.frames)
    }

    fn driver_so_far(&mut self, wires: &Wires) -> Result<(), RigError> {
        self.trace.iter_mut().try_for_each(|it| it.draft(wires))
    }
}

/// Writes a file that is not there yet.
pub fn keep(path: &Path, text: impl std::fmt::Display) -> Result<(), RigError> {
    let written = File::create_new(path).and_then(|file| {
        let mut file = BufWriter::new(file);
        write!(file, "{text}")?;
        file.flush()
    });
    written.map_err(|error| RigError::file(path, &error))
}

pub fn keep_frames(folder: &Path, frames: &[(String, Vec<u8>)]) -> Result<(), RigError> {
    frames.iter().try_for_each(|(name, file)| {
        let written =
            std::fs::create_dir_all(folder).and_then(|()| std::fs::write(folder.join(name), file));
        written.map_err(|error| RigError::file(folder.join(name), &error))
    })
}
