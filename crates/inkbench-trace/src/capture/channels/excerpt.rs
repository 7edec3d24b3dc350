//! The first edges of a capture's channels, from which their roles are told.

use crate::capture::{Capture, Change, Fault, Lane, Levels, Sink};

/// Enough for some 80,000 bytes on the wire, in 16 MB.
const MOST_EDGES: usize = 2_000_000;
pub(super) const MOST_CHANNELS: usize = 32;

/// One channel. An `x` or `z` keeps the level before it.
#[derive(Clone, Debug, Default)]
pub(super) struct Wave {
    pub signal: usize,
    first: Option<bool>,
    pub edges: Vec<u64>,
}

/// A time for which a wave kept one level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub high: bool,
    /// `None` where the capture cuts it.
    pub from: Option<u64>,
    pub to: Option<u64>,
}

impl Stretch {
    /// Its length, if both its edges were seen.
    pub fn ticks(self) -> Option<u64> {
        Some(self.to? - self.from?)
    }

    /// Those of these rising ticks that see this level.
    pub fn during(self, ticks: &[u64]) -> &[u64] {
        let before = |edge| ticks.partition_point(|&tick| tick < edge);
        &ticks[self.from.map_or(0, before)..self.to.map_or(ticks.len(), before)]
    }
}

impl Wave {
    fn level_after(&self, edges: usize) -> bool {
        self.first.unwrap_or(true) ^ (edges % 2 == 1)
    }

    pub fn is_high_at(&self, tick: u64) -> bool {
        self.level_after(self.edges.partition_point(|&edge| edge <= tick))
    }

    pub fn stretches(&self) -> impl Iterator<Item = Stretch> {
        (0..=self.edges.len()).map(|place| Stretch {
            high: self.level_after(place),
            from: place.checked_sub(1).map(|before| self.edges[before]),
            to: self.edges.get(place).copied(),
        })
    }

    pub fn rises(&self) -> Vec<u64> {
        let highs = self.stretches().filter(|stretch| stretch.high);
        highs.filter_map(|stretch| stretch.from).collect()
    }
}

struct Gatherer {
    waves: Vec<Wave>,
    levels: Levels,
    edges: usize,
}

impl Sink for Gatherer {
    fn take(&mut self, changes: &[Change]) -> Result<(), Fault> {
        for change in changes {
            let mut moved = change.levels.changed_since(self.levels);
            self.levels = change.levels;
            while moved != 0 {
                let lane = moved.trailing_zeros();
                moved &= moved - 1;
                let wave = &mut self.waves[lane as usize];
                match change.levels.of_lane(1 << lane) {
                    level if wave.first.is_none() => wave.first = level,
                    Some(high) if high != wave.level_after(wave.edges.len()) => {
                        wave.edges.push(change.tick);
                        self.edges += 1;
                    }
                    _ => {}
                }
            }
        }
        match self.edges {
            MOST_EDGES.. => Err(Fault::enough()),
            _ => Ok(()),
        }
    }
}

pub(super) fn read(capture: &mut Capture, signals: &[usize]) -> Result<Vec<Wave>, Fault> {
    let lanes = (0..MOST_CHANNELS).zip(signals);
    let lanes: Vec<_> = lanes
        .map(|(lane, &signal)| Lane {
            signal,
            bit: 1 << lane,
        })
        .collect();
    let wave = |lane: &Lane| Wave {
        signal: lane.signal,
        ..Wave::default()
    };
    let mut gatherer = Gatherer {
        waves: lanes.iter().map(wave).collect(),
        levels: Levels::default(),
        edges: 0,
    };
    Fault::unless_enough(capture.pass(&lanes, &mut gatherer))?;
    Ok(gatherer.waves)
}
