//! Internal to inkbench: the trace format, capture readers and the SPI decoder.

mod event;
pub mod limits;
mod text;
mod vcd_writer;

pub use event::{Event, EventKind, Timing, Trace, Wire};
pub use text::Bytes;
pub use vcd_writer::VcdWriter;
