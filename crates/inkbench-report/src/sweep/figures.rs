//! A sweep's numbers, to no more digits than they deserve.

use inkbench_measure::{Celsius, number};

pub fn tenths(value: f64) -> String {
    number((value * 10.0).round() / 10.0)
}

/// The uncertainty is rounded up.
pub fn within(value: f64, uncertainty: f64) -> String {
    let decimals = if value.abs() < 10.0 { 2 } else { 1 };
    let scale = 10_f64.powi(decimals as i32);
    let uncertainty = (uncertainty * scale - 1e-6).ceil().abs() / scale;
    format!("{value:.decimals$} ± {uncertainty:.decimals$}")
}

pub fn range(from: Celsius, to: Celsius) -> String {
    match (tenths(from.0), tenths(to.0)) {
        (from, to) if from == to => format!("{from} °C"),
        (from, to) => format!("{from} to {to} °C"),
    }
}

/// Rounded outwards.
pub fn interval(from: Celsius, to: Celsius) -> String {
    let from = (from.0 * 10.0 + 1e-6).floor() / 10.0;
    let to = (to.0 * 10.0 - 1e-6).ceil() / 10.0;
    range(Celsius(from), Celsius(to))
}
