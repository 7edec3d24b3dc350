//! Defects, and the sheets' tables that judge them.

mod defect;

pub use defect::{Defect, DefectKind, Micrometres};
