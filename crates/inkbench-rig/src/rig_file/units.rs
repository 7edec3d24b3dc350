//! `[units]`: how chosen serial numbers differ on the simulator.

use std::collections::BTreeMap;

use inkbench_input::InputError;
use serde::Deserialize;
use toml::Spanned;

use super::RigFile;

pub(super) type Written = BTreeMap<String, Spanned<Seatings>>;

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "settings such as \"fault=busy-stuck\", or a list of them"
)]
pub(super) enum Seatings {
    Always(String),
    InTurn(Vec<String>),
}

impl RigFile {
    /// Gives `each` a serial number and the settings of its next seating. `each` answers a mistake
    /// with its cause and the way out.
    pub fn read_units(
        &self,
        mut each: impl FnMut(&str, &str) -> Result<(), (String, String)>,
    ) -> Result<(), InputError> {
        for (serial, written) in &self.units {
            let seatings = match written.get_ref() {
                Seatings::Always(text) => std::slice::from_ref(text),
                Seatings::InTurn(texts) => texts,
            };
            (seatings.iter().try_for_each(|text| each(serial, text))).map_err(
                |(cause, help)| self.source.error_at(written.span(), cause).with_help(help),
            )?;
        }
        Ok(())
    }
}
