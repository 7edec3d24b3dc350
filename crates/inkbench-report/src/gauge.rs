//! A small bar that shows where a value and its uncertainty lie against the limits.

use askama::Template;
use inkbench_measure::Measurement;

const WIDTH: f64 = 120.0;
/// The room on each side of the outermost mark.
const MARGIN: f64 = 14.0;

/// Positions from the left edge, in pixels.
#[derive(Debug, PartialEq, Template)]
#[template(path = "gauge.html")]
pub struct Gauge {
    min: Option<f64>,
    max: Option<f64>,
    low: f64,
    value: f64,
    high: f64,
}

impl Gauge {
    /// `None` with no limit to show.
    pub fn of(measurement: &Measurement) -> Option<Self> {
        let Measurement {
            min, max, value, ..
        } = *measurement;
        min.or(max)?;
        let (low, high) = measurement.bounds();
        // With one bound, the scale takes in zero, or every margin would look alike.
        let zero = (min.is_none() || max.is_none()).then_some(0.0);
        let marks = [min, max, zero, Some(low), Some(high)]
            .into_iter()
            .flatten();
        let marks = marks.filter(|mark| mark.is_finite());
        let left = marks.clone().reduce(f64::min)?;
        let span = marks.reduce(f64::max)? - left;
        let place = |mark: f64| {
            let share = if span > 0.0 {
                (mark - left) / span
            } else {
                0.5
            };
            (MARGIN + share * (WIDTH - 2.0 * MARGIN))
                .clamp(0.0, WIDTH)
                .round()
        };
        Some(Self {
            min: min.map(place),
            max: max.map(place),
            low: place(low),
            value: place(value),
            high: place(high),
        })
    }

    fn allowed_to(&self) -> f64 {
        self.max.unwrap_or(WIDTH)
    }
}

#[cfg(test)]
mod tests {
    use inkbench_measure::{Limit, Origin, Unit};

    use super::*;

    #[test]
    fn a_value_past_its_limit_is_drawn_past_it() {
        let limit = Limit::new(Some(10.0), Some(56.0), Unit::Milliseconds, Origin::Sheet);
        let late = Measurement::new("duration", 100.0, 2.0, Unit::Milliseconds);
        assert_eq!(Gauge::of(&late), None);
        let Gauge {
            min,
            max,
            low,
            value,
            high,
        } = Gauge::of(&late.against(&limit)).unwrap();
        assert_eq!((min, max), (Some(14.0), Some(60.0)));
        assert_eq!((low, value, high), (102.0, 104.0, 106.0));
    }

    #[test]
    fn a_bracket_with_no_top_runs_off_the_scale() {
        let limit = Limit::new(Some(10.0), None, Unit::Megahertz, Origin::Sheet);
        let clock = Measurement::bracket("max-clock", 30.0, None, Unit::Megahertz);
        assert_eq!(Gauge::of(&clock.against(&limit)).unwrap().high, WIDTH);
    }
}
