//! The reports again, from records alone.

use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_measure::{RECORDS_FILE, Run, read_records};
use inkbench_report::{LotRecords, ReportOf, WholeLot, lot_folders};

use crate::Outputs;
use crate::frame::new_folder;

/// The records of some folders: all of lots, or of runs and sweeps. Lots beside a sweep add to its timeouts.
pub struct Stored {
    folders: Vec<PathBuf>,
    pub runs: Vec<Run>,
    pub lots: Vec<LotRecords>,
    pub outside: Vec<inkbench_analysis::clauses::Outside>,
}

impl Stored {
    /// `results` is a spreadsheet of results from elsewhere.
    pub fn read(folders: Vec<PathBuf>, results: Option<&Path>) -> Result<Self, InputError> {
        let (mut lots, mut runs) = (Vec::new(), Vec::new());
        let mut of_runs = None;
        for folder in &folders {
            match LotRecords::read(folder)? {
                Some(lot) => lots.push(lot),
                None => {
                    runs.push(Run::all(read_records(folder)?));
                    of_runs = Some(folder);
                }
            }
        }
        let mut runs = inkbench_analysis::study::condense(runs)?;
        runs.iter_mut().for_each(crate::sweep::complete_stored);
        let has_sweep = runs.iter().any(|run| run.header.sweep.is_some());
        if let Some(folder) = of_runs.filter(|_| !lots.is_empty() && !has_sweep) {
            let error =
                InputError::new("is not a lot's folder, and cannot share a report with lots")
                    .in_file(folder.display())
                    .with_help("report the lots with one command, and the runs with another");
            return Err(error);
        }
        let outside = results.map_or(Ok(Vec::new()), |path| crate::outside::read(path, &runs))?;
        Ok(Self {
            folders,
            runs,
            lots,
            outside,
        })
    }

    /// `lots` are [`Self::lots`], merged. Returns the folder.
    pub fn write_reports(
        &self,
        lots: &[WholeLot],
        out: Option<PathBuf>,
    ) -> Result<PathBuf, InputError> {
        let out = destination(&self.folders, out)?;
        let outputs = Outputs::default().sparing(&self.folders);
        if lots.is_empty() || !self.runs.is_empty() {
            let has_sweep = self.runs.iter().any(|run| run.header.sweep.is_some());
            outputs.reports(
                &out,
                if has_sweep {
                    ReportOf::Sweeps
                } else {
                    ReportOf::Runs
                },
            )?;
            inkbench_report::write_with(&self.runs, (lots, &self.outside), &out)?;
        } else {
            for folder in lot_folders(lots, &out).iter().chain([&out]) {
                outputs.reports(folder, ReportOf::Lots)?;
            }
            inkbench_report::write_lots(lots, &out)?;
        }
        Ok(out)
    }
}

/// A report that lies beside records is of those records, and of no others.
fn destination(inputs: &[PathBuf], out: Option<PathBuf>) -> Result<PathBuf, InputError> {
    let in_place = match inputs {
        [only] if only.is_dir() => Some(only.clone()),
        [only] => only.parent().map(Path::to_owned),
        _ => None,
    };
    let out = out.or(in_place).unwrap_or_else(|| new_folder("report"));
    let own = out.join(RECORDS_FILE);
    let is_own = |input: &PathBuf| {
        let files = [input.clone(), input.join(RECORDS_FILE)];
        (files.iter()).any(|file| same_file::is_same_file(file, &own).unwrap_or(false))
    };
    if own.exists() && !inputs.iter().all(is_own) {
        return Err(InputError::new(
            "is already in this folder, and the new report would be about other records",
        )
        .in_file(own.display())
        .with_help("give --out a folder that has no records"));
    }
    Ok(out)
}
