//! A time axis under lanes that are drawn by hand.

use std::ops::Range;

use inkbench_measure::number;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::{Area, MUTED, PlotError, WIDTH, font, label};

pub const HEIGHT: i32 = 42;
/// The lanes' names are to the left of this.
pub const LEFT: i32 = 84;
pub const RIGHT: i32 = WIDTH as i32 - 20;
const MOST_LABELS: f64 = 10.0;

pub struct TimeAxis {
    pub ns: Range<f64>,
}

impl TimeAxis {
    pub fn pixels(&self, ns: f64) -> f64 {
        ns / (self.ns.end - self.ns.start) * f64::from(RIGHT - LEFT)
    }

    /// A time off the axis is at its end.
    pub fn x(&self, ns: f64) -> i32 {
        LEFT + (self.pixels(ns - self.ns.start).round() as i32).clamp(0, RIGHT - LEFT)
    }

    /// The multiples of `step` from `zero` that are on the axis, and never more than it has pixels.
    pub fn every(&self, step: f64, zero: f64) -> impl Iterator<Item = f64> {
        let first = ((self.ns.start - zero) / step).ceil();
        let times = (0..RIGHT).map(move |count| zero + (first + f64::from(count)) * step);
        times.take_while(|ns| *ns <= self.ns.end)
    }

    /// Labels count from `zero`, which `since` names.
    pub fn draw(&self, canvas: &Area, y: i32, zero: f64, since: &str) -> Result<(), PlotError> {
        let least = (self.ns.end - self.ns.start) / MOST_LABELS;
        let decade = 10_f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|step| step * decade);
        let step = steps.find(|step| *step >= least).unwrap_or(10.0 * decade);
        let (scale, unit) = match step {
            5e8.. => (1e9, "s"),
            5e5.. => (1e6, "ms"),
            5e2.. => (1e3, "µs"),
            _ => (1.0, "ns"),
        };
        canvas.draw(&PathElement::new([(LEFT, y), (RIGHT, y)], MUTED))?;
        for ns in self.every(step, zero) {
            let (x, text) = (self.x(ns), number((ns - zero) / scale));
            canvas.draw(&PathElement::new([(x, y), (x, y + 4)], MUTED))?;
            label(canvas, &text, 12, ((x, y + 14), HPos::Center), font(&MUTED))?;
        }
        let title = format!("time since {since} ({unit})");
        let middle = (((LEFT + RIGHT) / 2, y + 32), HPos::Center);
        label(canvas, &title, 80, middle, font(&MUTED))
    }
}

pub fn lane_name(canvas: &Area, name: &str, y: i32) -> Result<(), PlotError> {
    let place = ((LEFT - 8, y), HPos::Right);
    label(canvas, name, 12, place, font(&super::INK))
}
