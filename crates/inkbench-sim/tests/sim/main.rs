//! The simulator from the USB side, against datasheets and published measurements.
#![allow(clippy::unwrap_used)]

mod adapter;
mod board;
mod files;
mod hal;
mod host;
mod mpsse;
mod settings;
mod solomon;
mod ultrachip;
