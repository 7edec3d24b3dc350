//! Internal to inkbench: the trace format, capture readers and the SPI decoder.

mod event;

pub use event::{Event, EventKind, Trace, Wire};
