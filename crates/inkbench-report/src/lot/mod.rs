//! The reports of incoming lots. What counts is decided by the tally, and never here.

mod attempts;
mod drift;
mod facts;
mod figures;
mod junit;
mod known_good;
mod nonconformance;
mod page;
mod records;
mod sheets;
mod spread;
mod whole;
pub mod words;

use std::path::{Path, PathBuf};

use askama::Template;
use attempts::{AttemptsPage, Index};
use drift::{Compared, DRIFT, DriftPage};
use inkbench_input::InputError;
use page::Page;
use spread::Spread;
use words::LotWords;

use crate::file_safe;
use crate::files::{
    JUNIT_FILE, MEASUREMENTS_FILE, PAGE, PAGES, PANELS_FILE, PLOTS, REPORT_FILE, prune, save,
    stream, unmade, unwritable,
};
use crate::plot::Plot;

pub use records::LotRecords;
pub use whole::WholeLot;

/// Writes the reports of the lot whose records are in `folder`, beside them.
pub fn write_lot(folder: &Path) -> Result<(), InputError> {
    let records = LotRecords::read(folder)?;
    write_lots(&WholeLot::all(records.as_slice())?, folder)
}

/// Where each lot's reports go: one lot's in `out`, and those of several in a folder each.
pub fn lot_folders(lots: &[WholeLot], out: &Path) -> Vec<PathBuf> {
    let folder = |(number, lot)| match lots.len() {
        1 => out.to_owned(),
        _ => out.join(folder_name(number, lot)),
    };
    (1..).zip(lots).map(folder).collect()
}

fn folder_name(number: usize, lot: &WholeLot) -> String {
    file_safe(&format!("lot {number} {}", lot.tally.lot.name))
}

/// Several lots also get a page in `out` that compares them.
pub fn write_lots(lots: &[WholeLot], out: &Path) -> Result<(), InputError> {
    match lots {
        [] => Err(unmade(&out.join(REPORT_FILE), "they hold no lot")),
        [lot] => write_one(lot, out).map(drop),
        _ => write_several(lots, out),
    }
}

fn write_several(lots: &[WholeLot], out: &Path) -> Result<(), InputError> {
    save(out, JUNIT_FILE, junit::report(lots).to_string())?;
    let mut compared = Vec::new();
    for (number, lot) in (1..).zip(lots) {
        let folder = folder_name(number, lot);
        let spreads = write_one(lot, &out.join(&folder))?;
        compared.push(Compared {
            lot,
            spreads,
            folder,
        });
    }
    let page = DriftPage::of(&compared).map_err(|error| unmade(&out.join(PLOTS), error))?;
    save_plots(out, DRIFT, page.parts.iter().flat_map(|part| &part.plot))?;
    save(out, REPORT_FILE, page.render())
}

fn write_one<'a>(lot: &'a WholeLot<'a>, out: &Path) -> Result<Vec<Spread<'a>>, InputError> {
    // First, since a build server reads it and nothing else.
    save(
        out,
        JUNIT_FILE,
        junit::report(std::slice::from_ref(lot)).to_string(),
    )?;
    let (index, spreads) = (Index::of(lot, out), Spread::all(lot));
    std::thread::scope(|scope| {
        let sheets = std::thread::Builder::new().spawn_scoped(scope, || {
            stream(out, MEASUREMENTS_FILE, |file| {
                sheets::measurements(lot, file)
            })?;
            stream(out, PANELS_FILE, |file| {
                sheets::panels(&index, &spreads, file)
            })
        });
        let sheets = sheets.map_err(|error| unwritable(out, &error))?;
        write_pages(&index, &spreads, out)?;
        sheets
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    Ok(spreads)
}

fn write_pages(index: &Index, spreads: &[Spread], out: &Path) -> Result<(), InputError> {
    let (lot, folder) = (index.lot, out.join(PAGES));
    let pages = (0..index.pages.len()).filter(|_| index.is_paged());
    let names: Vec<_> = pages.map(Index::file_name).collect();
    for (page, name) in names.iter().enumerate() {
        stream(&folder, name, |file| {
            AttemptsPage { index, page }.write_into(file)
        })?;
    }
    prune(&folder, PAGE, &names)?;

    let subject = figures::subject(lot.words().subject(), lot.tally.lot.simulated);
    let histograms =
        &figures::histograms(spreads, &subject).map_err(|error| unmade(&out.join(PLOTS), error))?;
    save_plots(out, figures::HISTOGRAM, histograms.iter())?;
    let known_good =
        known_good::plot(lot, &subject).map_err(|error| unmade(&out.join(PLOTS), error))?;
    let complaint = out.join(crate::NONCONFORMANCE_FILE);
    if lot.tally.disposition() == inkbench_analysis::lot::Disposition::Reject {
        save(
            out,
            crate::NONCONFORMANCE_FILE,
            nonconformance::Nonconformance { index }.render(),
        )?;
    } else if complaint.is_file() && crate::is_a_report(&complaint) {
        // A voided result can take a rejection back.
        std::fs::remove_file(&complaint).map_err(|error| unwritable(&complaint, &error))?;
    }
    let page = Page {
        lot,
        index,
        spreads,
        histograms,
        known_good,
    };
    save(out, REPORT_FILE, page.render())
}

fn save_plots<'a>(
    out: &Path,
    prefix: &str,
    plots: impl Iterator<Item = &'a Plot>,
) -> Result<(), InputError> {
    let (folder, mut names) = (out.join(PLOTS), Vec::new());
    for plot in plots {
        let name = format!("{}.svg", plot.name);
        save(&folder, &name, Ok::<_, InputError>(&plot.svg))?;
        names.push(name);
    }
    prune(&folder, prefix, &names)
}
