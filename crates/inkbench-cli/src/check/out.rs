//! What `check --out` leaves in its folder.

use std::path::Path;

use inkbench_check::Policy;
use inkbench_input::InputError;
use inkbench_measure::{RECORDS_FILE, RecordWriter, Run};

use super::Checked;
use crate::out_file;

impl Checked {
    pub(super) fn write_reports(&self, policy: &Policy, folder: &Path) -> Result<(), InputError> {
        let mut writer = RecordWriter::create(folder)?;
        let records = inkbench_check::records(
            &self.file,
            &self.reading.trace,
            &self.panel,
            policy,
            &self.judgement,
        );
        let written = records.iter().try_for_each(|record| writer.append(record));
        written.map_err(|error| out_file::unwritable(&folder.join(RECORDS_FILE), &error))?;
        inkbench_report::write(&Run::all(records), folder)
    }
}
