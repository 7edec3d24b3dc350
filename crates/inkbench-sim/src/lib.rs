//! Internal to inkbench: an emulated FT232H and the silicon behind it.
//!
//! The simulator takes the adapter's USB byte stream, moves pins in virtual time, and lets a
//! controller sample their edges. It reads no panel file and shares no code with the rig, so a
//! wrong limit, polarity or formula on either side fails a test instead of confirming itself.

mod account;
mod board;
mod chip;
mod dice;
mod environment;
mod error;
mod ft232h;
mod lm75;
mod log;
mod settings;
mod silicon;
mod simulator;
mod state;
mod time;

pub use account::{Account, BusyPeriod, HostBug, Picture};
pub use board::Board;
pub use chip::{Chip, Family};
pub use error::SimError;
pub use settings::{CARRIERS, Entry, FAULTS, Fault, KEYS, QUIRKS, Settings, SettingsError};
pub use simulator::Simulator;
pub use state::STATE_FILE;
