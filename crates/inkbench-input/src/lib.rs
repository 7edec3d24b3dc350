//! Internal to inkbench: reads users' text files and points at their mistakes.

mod error;
mod suggest;
mod table;
mod text;
mod toml_file;

pub use error::InputError;
pub use suggest::{did_you_mean, nearest};
pub use table::{Heading, Row, Table, decimal, packing_list, split_unit};
pub use text::{Source, printable};
pub use toml_file::{MAX_TOML_BYTES, parsed};
