//! Internal to inkbench: HTML, plots, JUnit and CSV from records.
//!
//! Every report is a pure function of records. `run` holds what is particular to a run of the
//! suite; the other modules serve any kind of page.

mod files;
mod gauge;
mod page;
mod plot;
mod run;
mod spreadsheet;
mod text;

pub use files::REPORT_FILE;
pub use run::digest::{Digest, Repeated, Test};
pub use run::write;
pub use text::{SIMULATED, file_safe};
