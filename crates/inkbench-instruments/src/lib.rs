//! Internal to inkbench: chambers, supplies and meters, each kind behind a small trait.

mod chamber;
mod error;
mod kinds;
mod link;
mod meter;
mod modbus;
mod number;
mod ports;
mod scpi;
mod spec;
mod supply;

pub use error::InstrumentError;
pub use kinds::{Chamber, Climate, Current, CurrentRange, Meter, Output, Supply};
pub use ports::SystemPorts;
pub use spec::{ChamberKind, ChamberSpec, MeterKind, MeterSpec, SupplyKind, SupplySpec};
pub use supply::MAX_VOLTS;
