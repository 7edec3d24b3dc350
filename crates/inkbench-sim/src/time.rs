//! Virtual time, fine enough for the edges of a 30 MHz clock.

use std::ops::{Add, AddAssign, Mul, Sub};
use std::time::Duration;

/// An instant or a span in picoseconds. Arithmetic saturates, after 213 days.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(u64);

impl Time {
    pub const ZERO: Self = Self(0);
    pub const NEVER: Self = Self(u64::MAX);

    pub const fn ps(count: u64) -> Self {
        Self(count)
    }

    pub const fn ns(count: u64) -> Self {
        Self(count * 1_000)
    }

    pub const fn us(count: u64) -> Self {
        Self::ns(count * 1_000)
    }

    pub const fn ms(count: u64) -> Self {
        Self::us(count * 1_000)
    }

    pub fn seconds(count: f64) -> Self {
        Self((count * 1e12).round() as u64)
    }

    pub fn as_seconds(self) -> f64 {
        self.0 as f64 / 1e12
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<f64> for Time {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self((self.0 as f64 * factor) as u64)
    }
}

impl From<Duration> for Time {
    fn from(duration: Duration) -> Self {
        Self(u64::try_from(duration.as_nanos() * 1_000).unwrap_or(u64::MAX))
    }
}

impl From<Time> for Duration {
    fn from(time: Time) -> Self {
        Self::from_nanos(time.0 / 1_000)
    }
}
