//! The word in progress.

/// Up to nine bits, and the tick of each one's clock edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Bits {
    /// A `u16` would be stored narrow and loaded wide, which stalls the processor at every edge.
    value: u32,
    count: usize,
    ticks: [u64; SLOTS],
}

/// A power of two, so that an index needs no check.
const SLOTS: usize = 16;

impl Bits {
    /// Adds a bit if `clocked`. There is no branch, since the order of edges cannot be predicted.
    #[inline]
    pub fn push_if(&mut self, clocked: bool, tick: u64, high: bool) {
        self.ticks[self.count % SLOTS] = tick;
        self.value = self.value << u8::from(clocked) | u32::from(clocked & high);
        self.count += usize::from(clocked);
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn ticks(&self) -> &[u64] {
        &self.ticks[..self.count]
    }

    pub fn drop_first(&mut self, count: usize) {
        self.ticks.copy_within(count..self.count, 0);
        self.count -= count;
    }

    /// Ends the word: the tick of its first edge, its last eight bits, and the bit before those.
    pub fn take(&mut self) -> (u64, u8, bool) {
        self.count = 0;
        (self.ticks[0], self.value as u8, self.value >> 8 & 1 == 1)
    }
}
