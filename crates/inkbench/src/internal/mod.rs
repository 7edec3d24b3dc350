//! For the `inkbench` command and the project's own tests. None of this is a stable interface.

#![allow(missing_docs)]

mod rig_spec;
mod signals;
mod station;

pub use rig_spec::{RIG_FILE, RIG_VARIABLE, RigSpec};
#[cfg(unix)]
pub(crate) use signals::stopping_signals;
pub use signals::{stop_on_end_of_input, stop_on_signals};
pub use station::{OpenError, Station, attached_adapters};
