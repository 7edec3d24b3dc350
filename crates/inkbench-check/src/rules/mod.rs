//! The rules, one to a file.

mod busy_command;
mod busy_duration;
mod spi_timing;
mod wrong_family;

use crate::Rule;

pub static RULES: &[Rule] = &[
    busy_command::RULE,
    busy_duration::RULE,
    spi_timing::RULE,
    wrong_family::RULE,
];

const NO_BUSY: &str = "BUSY was not recorded";
