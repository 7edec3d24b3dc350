//! The rig file's tables of instruments.

mod camera;
mod chamber;
mod meter;
mod port;
mod supply;

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::time::Duration;

use inkbench_input::Mistake;

pub use camera::{CameraKind, CameraSpec, GreyPatch};
pub use chamber::{ChamberKind, ChamberSpec};
pub use meter::{MeterKind, MeterSpec};
pub use supply::{SupplyKind, SupplySpec};

use crate::InstrumentError;

fn within<T: PartialOrd + Display>(
    key: &str,
    value: Option<T>,
    range: RangeInclusive<T>,
) -> Result<(), Mistake> {
    match value {
        Some(value) if !range.contains(&value) => Err(Mistake::new(
            format!("`{key}` cannot be {value}"),
            format!("give {} to {}", range.start(), range.end()),
        )),
        _ => Ok(()),
    }
}

/// Refuses the first of `keys` that is given.
fn without(kind: &str, keys: &[(&str, bool)]) -> Result<(), Mistake> {
    match keys.iter().find(|(_, given)| *given) {
        Some((key, _)) => Err(Mistake::new(
            format!("`{key}` does not apply to the kind `{kind}`"),
            "remove it, or change `kind`",
        )),
        None => Ok(()),
    }
}

fn timeout_or(given_s: Option<f64>, default_s: u64) -> Duration {
    let given = given_s.and_then(|given| Duration::try_from_secs_f64(given).ok());
    given.unwrap_or(Duration::from_secs(default_s))
}

fn unopened(role: &str, Mistake { cause, help }: Mistake) -> InstrumentError {
    InstrumentError::new(&format!("the {role}"), cause, &help)
}
