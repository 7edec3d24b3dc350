//! Bench supplies, and the checks that keep any of them from harming a panel.

pub(crate) mod korad;
pub(crate) mod scpi;

use inkbench_measure::{Amperes, Volts};

use crate::link::{Fault, Link, ensure};
use crate::{Current, InstrumentError};

/// gde029's absolute maximum (§7-1), and the most that the E Ink panels operate at.
pub const MAX_VOLTS: Volts = Volts(3.6);

fn check_setting(link: &Link, volts: Volts, limit: Amperes) -> Result<(), InstrumentError> {
    if !(0.0..=MAX_VOLTS.0).contains(&volts.0) {
        let hint = format!("ask for 0 to {} V; more can destroy a panel", MAX_VOLTS.0);
        return Err(link.error(format!("{} V was not set", volts.0), &hint));
    }
    if !(0.001..=5.0).contains(&limit.0) {
        let cause = format!("a current limit of {} A was not set", limit.0);
        return Err(link.error(cause, "ask for 0.001 to 5 A"));
    }
    Ok(())
}

/// A supply remembers its last voltage, which may be 30 V.
fn check_before_on(link: &Link, held: f64) -> Result<(), InstrumentError> {
    // Half a step of read-back, so that 3.6 V itself passes.
    if held > MAX_VOLTS.0 + 0.005 {
        let hint = format!("set {} V or less; more can destroy a panel", MAX_VOLTS.0);
        return Err(link.error(
            format!("it is set to {held} V, so it was not switched on"),
            &hint,
        ));
    }
    Ok(())
}

fn check_held(held: f64, wanted: f64, step: f64, unit: &str) -> Result<(), Fault> {
    let otherwise = format!("it holds {held} {unit}, not {wanted} {unit}");
    ensure((held - wanted).abs() <= step * 0.51, otherwise)
}

fn check_switched(is_on: bool, wanted: bool) -> Result<(), Fault> {
    let state = if is_on { "on" } else { "off" };
    ensure(is_on == wanted, format!("the output stays {state}"))
}

/// A supply's own ammeter, good to half a per cent plus `floor`.
fn coarse_current(value: f64, floor: Amperes) -> Current {
    Current {
        value: Amperes(value),
        uncertainty: Amperes(value.abs() * 0.005 + floor.0),
    }
}
