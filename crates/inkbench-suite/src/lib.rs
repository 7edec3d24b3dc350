//! Internal to inkbench: the conformance tests and their plans.

mod attempt;
mod baseline;
mod cases;
mod catalogue;
mod doctor;
pub mod driver;
mod folder;
mod halt;
mod identify;
mod inspector;
mod log;
pub mod lot;
mod metering;
mod oracle;
mod outcome;
mod plan;
mod plan_file;
mod plan_image;
mod runner;
mod sensor_port;
mod session;
mod show;
mod ssd1680;
mod sweep;
mod trace_file;

pub use baseline::{LearnedLimit, Lesson};
pub use catalogue::{TESTS, Test};
pub use doctor::{Checkup, examine};
pub use folder::RunFolder;
pub use inspector::{Answers, Inspector, Reflectance};
pub use log::Observer;
pub use plan::Plan;
pub use plan_image::{IMAGE_OPTICAL, IMAGE_PATTERNS};
pub use runner::{Job, make_contact};
pub use show::show;
pub use sweep::{Request, Sweep, SweepFolder, Unready};
