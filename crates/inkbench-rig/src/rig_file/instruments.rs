//! The instruments' tables, and the room that they stand in.

use inkbench_input::InputError;
use inkbench_measure::{Celsius, Humidity};
use serde::Deserialize;
use toml::Spanned;

use super::Reader;
use crate::Setup;

#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields)]
pub(super) struct WrittenRoom {
    temperature: Option<Spanned<f64>>,
    humidity: Option<Spanned<f64>>,
}

impl Reader<'_> {
    pub(super) fn room(&self, room: &WrittenRoom) -> Result<(Celsius, Humidity), InputError> {
        let usual = Setup::EIGHT_WIRES;
        let temperature = self.within(&room.temperature, 10.0..=35.0, "give 10 to 35 °C")?;
        let humidity = self.within(&room.humidity, 1.0..=100.0, "give 1 to 100 %RH")?;
        Ok((
            temperature.map_or(usual.room, Celsius),
            humidity.map_or(usual.room_humidity, Humidity),
        ))
    }
}
