//! The trace format: text that a person can read, type and diff.

mod line;
mod parse;
mod print;

pub use print::Bytes;

/// The first line is `inkbench trace` and this number.
const VERSION: u32 = 1;
