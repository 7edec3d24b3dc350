//! DSView's `.dsl`: a zip with an INI `header`, and each channel's samples as a bit stream in blocks.

use super::archive::{Archive, Maker, ini_section};
use super::{
    Changes, Channel, Fault, Lane, Layout, Levels, Reader,
    timebase::{Timebase, parse_rate},
};
use crate::VcdOrigin;
use crate::limits::{MAX_DSL_BLOCK_BYTES, MAX_DSL_SAMPLES};

const DSVIEW: Maker = Maker("DSView");

pub(crate) struct Dsl {
    archive: Archive,
    sample_ns: f64,
    samples: u64,
}

impl Dsl {
    pub fn open(mut archive: Archive) -> Result<(Layout, Self), Fault> {
        let text = DSVIEW.read_text(&mut archive, "header")?;
        let keys = ini_section(&text, "header");
        if keys.get("device mode").is_some_and(|mode| *mode != "0") {
            return Err(Fault::new(
                "this is an oscilloscope or analog capture",
                "record the panel's wires in DSView's logic analyzer mode",
            ));
        }
        let lacks = |key| DSVIEW.damaged(format!("its header has no usable `{key}`"));
        let rate = keys.get("samplerate").and_then(|rate| parse_rate(rate));
        let rate = rate.ok_or_else(|| lacks("samplerate"))?;
        let samples = keys
            .get("total samples")
            .and_then(|count| count.parse::<u64>().ok());
        let samples = samples.ok_or_else(|| lacks("total samples"))?;
        if samples > MAX_DSL_SAMPLES {
            return Err(Fault::too_long(format!(
                "{samples} samples are over the limit of {MAX_DSL_SAMPLES}"
            )));
        }
        let mut channels: Vec<_> = (keys.iter())
            .filter_map(|(key, &name)| {
                let signal = key.strip_prefix("probe")?.parse().ok()?;
                Some(Channel::new(name, signal))
            })
            .collect();
        channels.sort_by_key(|channel| channel.signal);
        let sample_ns = rate.period_ns();
        let layout = Layout::new(channels, sample_ns, VcdOrigin::Sampled(Some(rate)));
        Ok((
            layout,
            Self {
                archive,
                sample_ns,
                samples,
            },
        ))
    }
}

impl Reader for Dsl {
    fn stream(&mut self, lanes: &[Lane], sink: &mut Changes<'_>) -> Result<Timebase, Fault> {
        let track = |lane: &Lane| Track {
            bit: lane.bit,
            signal: lane.signal,
            block: Vec::new(),
            samples: 0,
        };
        let mut lanes: Vec<_> = lanes.iter().map(track).collect();
        let (mut start, mut block) = (0, 0);
        while start < self.samples {
            for lane in &mut lanes {
                let name = format!("L-{}/{block}", lane.signal);
                DSVIEW.read_member(
                    &mut self.archive,
                    &name,
                    MAX_DSL_BLOCK_BYTES,
                    &mut lane.block,
                )?;
            }
            let bytes = lanes.first().map_or(0, |lane| lane.block.len());
            if bytes == 0 || lanes.iter().any(|lane| lane.block.len() != bytes) {
                return Err(DSVIEW.damaged(format!(
                    "block {block} is empty or differs in length between channels"
                )));
            }
            let count = (bytes as u64 * 8).min(self.samples - start);
            scan(&mut lanes, start, count, sink)?;
            start += count;
            block += 1;
        }
        Ok(Timebase {
            sample_ns: self.sample_ns,
            end: self.samples,
        })
    }
}

/// One wire's current block.
struct Track {
    bit: u32,
    signal: usize,
    block: Vec<u8>,
    /// The 64 samples in hand, the earliest in bit 0.
    samples: u64,
}

/// Finds the changes in a block, 64 samples at a time. Its first sample is number `start`.
fn scan(lanes: &mut [Track], start: u64, count: u64, sink: &mut Changes<'_>) -> Result<(), Fault> {
    for lane in lanes.iter_mut() {
        lane.block.resize(lane.block.len().next_multiple_of(8), 0);
    }
    let all_lanes = lanes.iter().fold(0, |all, lane| all | lane.bit);
    for word in 0..count.div_ceil(64) {
        let first = start + word * 64;
        let mut changes = u64::from(first == 0);
        for lane in lanes.iter_mut() {
            let before = lane.samples >> 63;
            lane.samples = u64::from_le_bytes(lane.block.as_chunks().0[word as usize]);
            changes |= lane.samples ^ (lane.samples << 1 | before);
        }
        let valid = (count - word * 64).min(64);
        changes &= u64::MAX >> (64 - valid);
        while changes != 0 {
            let sample = changes.trailing_zeros();
            changes &= changes - 1;
            let high = (lanes.iter()).fold(0, |high, lane| {
                high | (lane.bit * (lane.samples >> sample & 1) as u32)
            });
            sink.push(first + u64::from(sample), Levels::driven(all_lanes, high))?;
        }
        if valid < 64 {
            // The next block carries on from the last real sample, not from the padding.
            lanes
                .iter_mut()
                .for_each(|lane| lane.samples <<= 64 - valid);
        }
    }
    Ok(())
}
