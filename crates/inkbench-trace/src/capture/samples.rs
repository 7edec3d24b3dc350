//! Finds the changes in samples that hold one bit for each channel.
//!
//! The loops over samples have no branches, so that the compiler turns them into vector code.

use super::{Change, Changes, Fault, Lane, Levels};

/// The samples in hand at a time, which stay in the first-level cache.
const STRETCH: usize = 4096;
const GROUP: usize = u64::BITS as usize;

pub(super) struct Scanner {
    unit: usize,
    columns: Vec<Column>,
    all_lanes: u32,
    samples: u64,
}

/// One byte of each sample, in which some lanes lie.
struct Column {
    offset: usize,
    mask: u8,
    /// The lanes that are high, for each value of the byte.
    high: [u32; 256],
    /// The masked byte of the sample before the stretch, then those of the stretch.
    bytes: [u8; 1 + STRETCH],
}

impl Scanner {
    /// A lane's signal is the number of its bit in a sample of `unit` bytes.
    pub fn new(lanes: &[Lane], unit: usize) -> Self {
        Self {
            unit,
            columns: (0..unit).filter_map(|at| Column::new(lanes, at)).collect(),
            all_lanes: lanes.iter().fold(0, |all, lane| all | lane.bit),
            samples: 0,
        }
    }

    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// Takes the next whole samples.
    pub fn scan(&mut self, bytes: &[u8], changes: &mut Changes<'_>) -> Result<(), Fault> {
        for stretch in bytes.chunks(STRETCH * self.unit) {
            let samples = stretch.len() / self.unit;
            // Most of a capture is idle, and the first sample of an idle stretch stands for all.
            let is_idle = stretch[self.unit..] == stretch[..stretch.len() - self.unit];
            let count = if is_idle { 1 } else { samples };
            let stretch = &stretch[..count * self.unit];
            let mut changed = [0; STRETCH / GROUP];
            changed[0] = u64::from(self.samples == 0);
            for column in &mut self.columns {
                column.load(stretch, self.unit);
                column.mark(&mut changed[..count.div_ceil(GROUP)]);
            }
            match &self.columns[..] {
                [only] => self.report(&changed, changes, |index| only.high_at(index)),
                all => self.report(&changed, changes, |index| {
                    all.iter().fold(0, |high, it| high | it.high_at(index))
                }),
            }?;
            for column in &mut self.columns {
                column.bytes[0] = column.bytes[count];
            }
            self.samples += samples as u64;
        }
        Ok(())
    }

    fn report(
        &self,
        changed: &[u64; STRETCH / GROUP],
        changes: &mut Changes<'_>,
        high_at: impl Fn(usize) -> u32,
    ) -> Result<(), Fault> {
        let (all_lanes, samples) = (self.all_lanes, self.samples);
        for (group, &(mut marks)) in changed.iter().enumerate().filter(|(_, it)| **it != 0) {
            changes.extend((0..marks.count_ones()).map(|_| {
                let index = group * GROUP + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                let levels = Levels::driven(all_lanes, high_at(index));
                Change {
                    tick: samples + index as u64,
                    levels,
                }
            }))?;
        }
        Ok(())
    }
}

impl Column {
    fn new(lanes: &[Lane], offset: usize) -> Option<Self> {
        let (mut mask, mut high) = (0, [0; 256]);
        for lane in lanes.iter().filter(|lane| lane.signal / 8 == offset) {
            let bit = 1 << (lane.signal % 8);
            mask |= bit;
            for byte in (0..=u8::MAX).filter(|byte| byte & bit != 0) {
                high[usize::from(byte)] |= lane.bit;
            }
        }
        (mask != 0).then_some(Self {
            offset,
            mask,
            high,
            bytes: [0; 1 + STRETCH],
        })
    }

    /// A short group is filled up with its last sample, which adds no change.
    fn load(&mut self, samples: &[u8], unit: usize) {
        let (mask, offset, count) = (self.mask, self.offset, samples.len() / unit);
        let (bytes, shift) = (self.bytes[1..].iter_mut(), offset * 8);
        match unit {
            1 => (bytes.zip(samples)).for_each(|(byte, sample)| *byte = sample & mask),
            2 => (bytes.zip(samples.as_chunks().0)).for_each(|(byte, sample)| {
                *byte = (u16::from_le_bytes(*sample) >> (shift % 16)) as u8 & mask;
            }),
            4 => (bytes.zip(samples.as_chunks().0)).for_each(|(byte, sample)| {
                *byte = (u32::from_le_bytes(*sample) >> (shift % 32)) as u8 & mask;
            }),
            _ => (bytes.zip(samples.chunks_exact(unit)))
                .for_each(|(byte, sample)| *byte = sample[offset] & mask),
        }
        let last = self.bytes[count];
        self.bytes[1 + count..=count.next_multiple_of(GROUP)].fill(last);
    }

    /// Sets the bit of each sample that differs from the one before.
    fn mark(&self, changed: &mut [u64]) {
        let before = self.bytes.as_chunks::<GROUP>().0;
        let after = self.bytes[1..].as_chunks::<GROUP>().0;
        for (marks, (before, after)) in changed.iter_mut().zip(before.iter().zip(after)) {
            if (before.iter().zip(after)).fold(0, |any, (before, after)| any | (before ^ after))
                == 0
            {
                continue;
            }
            let differs: [u8; GROUP] = std::array::from_fn(|at| u8::from(before[at] != after[at]));
            for (index, eight) in differs.as_chunks().0.iter().enumerate() {
                // The product has the lowest bit of each of the eight bytes in its top byte.
                let gathered = u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
                *marks |= gathered << (index * 8);
            }
        }
    }

    fn high_at(&self, index: usize) -> u32 {
        self.high[usize::from(self.bytes[1 + index % STRETCH])]
    }
}
