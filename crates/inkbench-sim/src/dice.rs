//! Seeded chance.

use std::ops::Range;

/// Each part draws from a stream of its own, so that more USB calls never make another panel.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Unit = 1,
    Noise,
    Host,
    Replies,
    Crystal,
    Reference,
    Meter,
    Serial,
}

pub(crate) struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64, stream: Stream) -> Self {
        let mixed = fastrand::Rng::with_seed(seed).u64(..);
        Self(fastrand::Rng::with_seed(mixed ^ stream as u64).fork())
    }

    pub fn within(&mut self, range: Range<f64>) -> f64 {
        range.start + self.0.f64() * (range.end - range.start)
    }

    /// Gives 0 if `count` is 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.u64(..count.max(1) as u64) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.f64() < probability
    }

    pub fn fill(&mut self, bytes: &mut [u8]) {
        self.0.fill(bytes);
    }
}
