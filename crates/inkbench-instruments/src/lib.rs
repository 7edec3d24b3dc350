//! Internal to inkbench: chambers, supplies and meters, each kind behind a small trait.

mod error;
mod kinds;

pub use error::InstrumentError;
pub use kinds::{Chamber, Climate, Current, CurrentRange, Meter, Output, Supply};
