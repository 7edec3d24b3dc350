//! Notices the waits that a driver makes by itself, between two calls to its handles.

use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

/// No sleep returns sooner, and no driver takes this long from one byte to the next.
const SHORTEST_SLEEP: Duration = Duration::from_micros(50);

pub struct Host {
    /// When the driver's last call returned, and when all that it had queued was seen to have run.
    left: Instant,
    caught_up: Option<Instant>,
    /// The thread, and how often it had slept at the last look. `None` where every absence counts.
    sleeps: Option<(ThreadId, u64)>,
}

/// How often this thread has given up the processor of its own accord, where Linux tells.
fn sleeps() -> Option<(ThreadId, u64)> {
    let status = std::fs::read_to_string("/proc/thread-self/status").ok()?;
    let count = status
        .lines()
        .find_map(|line| line.strip_prefix("voluntary_ctxt_switches:"))?;
    Some((thread::current().id(), count.trim().parse().ok()?))
}

impl Host {
    /// In virtual time only a sleep counts as a wait. Otherwise a busy machine, which takes the
    /// processor away at random, would hide a driver's missing delays.
    pub fn new(is_virtual: bool) -> Self {
        let counted = || {
            let before = sleeps()?;
            thread::sleep(SHORTEST_SLEEP);
            sleeps().filter(|after| *after != before)
        };
        Self {
            sleeps: is_virtual.then(counted).flatten(),
            left: Instant::now(),
            caught_up: None,
        }
    }

    /// For a driver that is back at `now`: how much of its wait the wires have yet to see.
    pub fn owed(&mut self, now: Instant) -> Option<Duration> {
        if now.saturating_duration_since(self.left) < SHORTEST_SLEEP {
            return None;
        }
        if self.sleeps.is_some() {
            let before = std::mem::replace(&mut self.sleeps, sleeps());
            if before == self.sleeps {
                return None;
            }
        }
        Some(
            self.caught_up
                .map_or(now, |caught_up| caught_up.min(now))
                .saturating_duration_since(self.left),
        )
    }

    pub fn leave(&mut self) {
        (self.left, self.caught_up) = (Instant::now(), None);
    }

    pub fn away_for(&self) -> Duration {
        self.left.elapsed()
    }

    pub fn catch_up(&mut self) {
        self.caught_up.get_or_insert_with(Instant::now);
    }
}
