//! Tells quickly whether a value change is one of a lane, as most in a simulator's dump are not.

use std::collections::HashMap;

use crate::capture::Lane;

pub(super) struct Watched<'a> {
    /// The lane of each id of one character, which is all that analysers write.
    short: [u32; 256],
    /// The longer ids and their lanes, by [`hash`].
    long: [Vec<(&'a [u8], u32)>; 256],
}

impl<'a> Watched<'a> {
    pub fn new(signals: &'a HashMap<String, usize>, lanes: &[Lane]) -> Self {
        let (mut short, mut long) = ([0; 256], [const { Vec::new() }; 256]);
        for (id, signal) in signals {
            let Some(lane) = lanes.iter().find(|lane| lane.signal == *signal) else {
                continue;
            };
            match id.as_bytes() {
                [only] => short[usize::from(*only)] = lane.bit,
                id => long[hash(id)].push((id, lane.bit)),
            }
        }
        Self { short, long }
    }

    /// The lane's bit, or 0.
    #[inline]
    pub fn lane(&self, id: &[u8]) -> u32 {
        if let [only] = id {
            return self.short[usize::from(*only)];
        }
        let found = self.long[hash(id)].iter().find(|(known, _)| *known == id);
        found.map_or(0, |(_, bit)| *bit)
    }
}

fn hash(id: &[u8]) -> usize {
    let mix = |hash: u8, byte: &u8| hash.wrapping_mul(31).wrapping_add(*byte);
    id.iter().fold(0, mix).into()
}
