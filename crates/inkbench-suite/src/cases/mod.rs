//! The conformance tests. Each begins with a reset, so that any can run alone after `contact`.

pub mod busy;
pub mod commands;
pub mod contact;
pub mod image;
pub mod latency;
pub mod margin;
pub mod power;
pub mod reset;
pub mod sleep;
pub mod spi_timing;
pub mod temperature;
pub mod three_wire;
