//! The simulator from the USB side, against datasheets and published measurements.
#![allow(clippy::unwrap_used)]

mod host;
mod solomon;
mod ultrachip;
