//! Internal to inkbench: what many records mean, for lots, sweeps, baselines and studies.

pub mod baseline;
pub mod clauses;
mod estimates;
pub mod gauge;
pub mod lot;
mod population;
pub mod reliability;
pub mod risk;
pub mod study;
pub mod sweep;

pub use estimates::slope;
pub use population::{Capability, Moments, Quartiles};
