//! What `check --out` leaves in its folder.

use std::io::{BufWriter, Write};
use std::path::Path;

use inkbench_check::Policy;
use inkbench_input::InputError;
use inkbench_measure::{Overview, RECORDS_FILE, Record, RecordWriter, Run};

use super::Checked;
use crate::out_file;

const TRACE_FILE: &str = "decoded.trace";

impl Checked {
    pub(super) fn write_reports(
        &mut self,
        input: &Path,
        policy: &Policy,
        folder: &Path,
    ) -> Result<(), InputError> {
        let mut records = inkbench_check::records(
            &self.file,
            &self.reading.trace,
            &self.panel,
            policy,
            &self.judgement,
        );
        for record in &mut records {
            if let Record::Traffic(overview) = record {
                overview.notes.clone_from(&self.reading.notes);
                self.add_edges(overview)?;
            }
        }
        let mut writer = RecordWriter::create(folder)?;
        let written = records.iter().try_for_each(|record| writer.append(record));
        written.map_err(|error| out_file::unwritable(&folder.join(RECORDS_FILE), &error))?;
        if self.reading.source.is_some() {
            let path = folder.join(TRACE_FILE);
            let mut out = BufWriter::new(out_file::create(&path, Some(input))?);
            let written = write!(out, "{}", self.reading.trace).and_then(|()| out.flush());
            written.map_err(|error| out_file::unwritable(&path, &error))?;
        }
        inkbench_report::write(&Run::all(records), folder)
    }

    fn add_edges(&mut self, overview: &mut Overview) -> Result<(), InputError> {
        let lack = match &mut self.reading.source {
            Some((capture, wiring)) => {
                overview.notes.insert(0, format!("channels: {wiring}"));
                overview.notes.extend(wiring.notes.iter().cloned());
                if overview.windows.is_empty() {
                    return Ok(());
                } else if capture.can_be_read_again() {
                    return capture.fill(wiring, &mut overview.windows);
                }
                "No edges are drawn, because a pipe cannot be read twice. Check the capture as a file."
            }
            None => "No edges are drawn, because a trace holds none. Check a capture to see them.",
        };
        overview.windows.clear();
        overview.missing_windows = Some(lack.to_owned());
        Ok(())
    }
}
