//! Climate chambers.

pub(crate) mod command;
pub(crate) mod espec;
pub(crate) mod manual;
pub(crate) mod watlow;

use inkbench_measure::{Celsius, Humidity};

/// `None` for what no chamber's air can be.
fn plausible_temperature(degrees: f64) -> Option<Celsius> {
    (-100.0..=250.0)
        .contains(&degrees)
        .then_some(Celsius(degrees))
}

fn plausible_humidity(per_cent: f64) -> Option<Humidity> {
    (0.0..=100.0)
        .contains(&per_cent)
        .then_some(Humidity(per_cent))
}

/// Zero is how controllers say that they have no reading.
fn if_measured(humidity: Humidity) -> Option<Humidity> {
    (humidity.0 > 0.0).then_some(humidity)
}
