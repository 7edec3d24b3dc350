//! Internal to inkbench: the conformance tests and their plans.

mod cases;
mod catalogue;
mod folder;
mod identify;
mod oracle;
mod outcome;
mod plan;
mod plan_file;
mod runner;
mod sensor_port;
mod session;

pub use catalogue::{TESTS, Test};
pub use folder::RunFolder;
pub use plan::Plan;
pub use runner::{Job, Observer, make_contact};
