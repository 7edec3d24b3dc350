//! Tells an I²C bus from two wires that only move.

use super::excerpt::Wave;

/// No bus is clocked more slowly than this.
const LONGEST_PERIOD_NS: f64 = 1e6;

/// Whether it is I²C: after each START comes an evenly clocked address, and until the next START or STOP nine
/// clocks a byte, mostly with one more.
pub(super) fn is_i2c(scl: &Wave, sda: &Wave, tick_ns: f64) -> bool {
    if scl.edges.len() < 18 || sda.edges.len() < 4 {
        return false;
    }
    let rises = scl.rises();
    let (mut whole, mut broken, mut explained) = (0, 0, 0);
    let (mut start, mut address_edges) = (None, 0);
    for stretch in sda.stretches() {
        let Some(edge) = stretch.from else { continue };
        let so_far = rises.partition_point(|&rise| rise < edge);
        let clocks = start.map(|start| so_far - start);
        if !scl.is_high_at(edge) || !scl.is_high_at(edge.saturating_sub(1)) {
            address_edges += usize::from(clocks.is_some_and(|clocks| clocks <= 8));
            continue;
        }
        match clocks {
            Some(0) | None => {}
            Some(clocks @ 9..)
                if clocks % 9 <= 1
                    && address_edges > 0
                    && is_even(&rises[so_far - clocks..][..8], tick_ns) =>
            {
                (whole, explained) = (whole + 1, explained + clocks);
            }
            Some(_) => broken += 1,
        }
        (start, address_edges) = ((!stretch.high).then_some(so_far), 0);
    }
    whole > 4 * broken && explained * 2 > rises.len()
}

/// A row of reset pulses can be even too, but is slower than any bus.
fn is_even(rises: &[u64], tick_ns: f64) -> bool {
    let periods = || rises.windows(2).map(|pair| pair[1] - pair[0]);
    periods().max()
        <= periods()
            .min()
            .map(|shortest| shortest.saturating_mul(2) + 1)
        && periods().all(|ticks| (ticks as f64) * tick_ns < LONGEST_PERIOD_NS)
}
