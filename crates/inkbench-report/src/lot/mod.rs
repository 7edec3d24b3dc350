//! The reports of incoming lots.

pub mod words;

use std::path::Path;

use askama::Template;
use inkbench_input::InputError;
use inkbench_measure::lot::{Ledger, Tally};

use crate::SIMULATED;
use crate::files::{REPORT_FILE, save, unmade};
use words::LotWords;

#[derive(Template)]
#[template(path = "lot.html")]
struct Page<'a> {
    words: LotWords<'a>,
}

impl Page<'_> {
    fn simulated(&self) -> bool {
        self.words.0.lot.simulated
    }

    fn title(&self) -> String {
        format!("{}: {}", self.words.0.disposition(), self.words.subject())
    }
}

/// Writes the reports of the lot whose records are in `folder`, beside them.
pub fn write_lot(folder: &Path) -> Result<(), InputError> {
    let ledger = Ledger::read(folder, |_, _| {})?
        .ok_or_else(|| unmade(&folder.join(REPORT_FILE), "they hold no lot"))?;
    let words = LotWords(&Tally::of(&ledger));
    save(folder, REPORT_FILE, Page { words }.render())
}
