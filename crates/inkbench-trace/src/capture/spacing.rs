//! How finely a capture was sampled, when its file gives only times that may have been rounded.

use std::time::Duration;

use inkbench_measure::show_duration;

use super::timebase::Grid;

/// Takes edges in ticks, which are nanoseconds unless it is told otherwise, each later than the last.
pub(super) struct Spacing {
    grid: Grid,
    last: Option<u64>,
    shortest: Option<u64>,
}

impl Spacing {
    pub fn new() -> Self {
        Self::with_tick(1.0)
    }

    pub fn with_tick(tick_ns: f64) -> Self {
        Self {
            grid: Grid::new(tick_ns),
            last: None,
            shortest: None,
        }
    }

    pub fn edge(&mut self, ns: u64) {
        self.grid.edge(ns);
        if let Some(last) = self.last.replace(ns) {
            self.shortest = Some(self.shortest.unwrap_or(u64::MAX).min(ns - last));
        }
    }

    /// The uncertainty of a span, if times are rounded to `rounding_ns`.
    ///
    /// A grid no coarser than the rounding may be the rounding's own, and says nothing of the
    /// analyser. Then all that is sure is that no two edges are less than a sample apart.
    pub fn sample_ns(&self, rounding_ns: f64) -> f64 {
        match (self.grid.period_in_ticks(), self.shortest) {
            (grid, Some(shortest)) if grid <= rounding_ns => shortest as f64 + 2.0 * rounding_ns,
            (grid, _) => grid,
        }
    }
}

/// The uncertainty of a span at a known sample period, if times are rounded to `rounding_ns`.
pub(super) fn with_rounding(period_ns: f64, rounding_ns: f64) -> f64 {
    let steps = period_ns / rounding_ns;
    match steps >= 0.5 && (steps - steps.round()).abs() < 1e-6 {
        true => period_ns,
        false => period_ns + rounding_ns,
    }
}

/// Tells the user that times before the trigger were moved up to zero.
pub(super) fn shifted(by_ns: u64) -> String {
    format!(
        "times count from the capture's start, so they are {} later than the file's",
        show_duration(Duration::from_nanos(by_ns))
    )
}
