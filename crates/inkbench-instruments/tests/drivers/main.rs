//! The drivers against scripted replies, the user's program, and pymodbus.
#![allow(clippy::unwrap_used)]

#[cfg(unix)]
mod command;
mod espec;
mod meter;
mod mishaps;
#[cfg(unix)]
mod pty;
mod script;
mod specs;
mod supplies;
mod watlow;
