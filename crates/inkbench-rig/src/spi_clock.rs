use std::fmt;
use std::time::Duration;

use inkbench_measure::Frequency;

const BASE_HZ: f64 = 30e6;

/// A clock that the adapter can make: 30 MHz divided by a whole number (AN_108, section 3.8).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SpiClock {
    divisor: u16,
}

impl SpiClock {
    /// 1 MHz: for contact, set-up, read-backs, every opcode, and the ticks that time BUSY.
    pub const SLOW: Self = Self { divisor: 29 };

    /// The fastest step that does not exceed `limit`.
    pub fn at_most(limit: Frequency) -> Self {
        // A limit is often a step written to four digits, such as 3.333 MHz or 1.034 MHz.
        const ROUNDING: f64 = 5e-4;
        let ratio = (BASE_HZ / limit.hz() * (1.0 - ROUNDING)).ceil();
        Self {
            divisor: (ratio - 1.0).clamp(0.0, f64::from(u16::MAX)) as u16,
        }
    }

    /// The fastest step that stays under `limit` even with the crystal's error and jitter.
    pub fn safely_under(limit: Frequency) -> Self {
        Self::at_most(Frequency::from_hz(limit.hz() * 0.98))
    }

    pub fn faster(self) -> Option<Self> {
        let divisor = self.divisor.checked_sub(1)?;
        Some(Self { divisor })
    }

    pub fn slower(self) -> Option<Self> {
        let divisor = self.divisor.checked_add(1)?;
        Some(Self { divisor })
    }

    pub fn is_faster_than(self, other: Self) -> bool {
        self.divisor < other.divisor
    }

    /// The slower of the two.
    pub fn capped_at(self, other: Self) -> Self {
        Self {
            divisor: self.divisor.max(other.divisor),
        }
    }

    pub fn frequency(self) -> Frequency {
        Frequency::from_hz(BASE_HZ / (f64::from(self.divisor) + 1.0))
    }

    pub(crate) fn divisor(self) -> u16 {
        self.divisor
    }

    /// How long `pulses` take, rounded down.
    pub(crate) fn time(self, pulses: usize) -> Duration {
        Duration::from_nanos(pulses as u64 * (u64::from(self.divisor) + 1) * 100 / 3)
    }
}

impl fmt::Display for SpiClock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.frequency().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    /// D = ceil(30 MHz / f) − 1, as OpenOCD rounds.
    #[rstest]
    #[case(100.0, 0)]
    #[case(20.0, 1)]
    #[case(10.0, 2)]
    #[case(6.667, 4)]
    #[case(4.0, 7)]
    #[case(3.333, 8)]
    #[case(1.0, 29)]
    fn a_clock_is_never_rounded_up(#[case] mhz: f64, #[case] divisor: u16) {
        assert_eq!(SpiClock::at_most(Frequency::from_mhz(mhz)).divisor, divisor);
    }

    #[test]
    fn a_step_exactly_on_the_limit_is_not_safely_under_it() {
        assert_eq!(SpiClock::safely_under(Frequency::from_mhz(10.0)).divisor, 3);
    }
}
