//! The rules, one to a file.

mod busy_command;
mod busy_duration;
mod spi_timing;

use crate::Rule;

pub static RULES: &[Rule] = &[busy_command::RULE, busy_duration::RULE, spi_timing::RULE];

const NO_BUSY: &str = "BUSY was not recorded";
