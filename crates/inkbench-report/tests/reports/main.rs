#![allow(clippy::unwrap_used)]

mod browser;
mod junit;
mod lot;
mod lots;
mod made_lot;
mod page;
mod spreadsheet;
mod sweep;

use std::path::Path;

use inkbench_measure::{Run, read_records};
use tempfile::TempDir;

fn sample(name: &str) -> Run {
    let records = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/records");
    Run::all(read_records(&records.join(name)).unwrap()).remove(0)
}

fn written(runs: &[Run]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    inkbench_report::write(runs, folder.path()).unwrap();
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}
