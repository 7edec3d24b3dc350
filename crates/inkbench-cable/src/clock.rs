use std::time::{Duration, Instant};

/// The rig's clock. All waiting goes through it, so that a simulator can skip the wait.
pub trait Clock: Send + Sync {
    /// Time since an arbitrary start. It never goes back.
    fn now(&self) -> Duration;

    /// Returns after at least `time`.
    fn sleep(&self, time: Duration);

    /// Whether time stands still between calls, so that the host's own sleeps go unseen.
    fn is_virtual(&self) -> bool;
}

/// The host's monotonic clock.
#[derive(Debug)]
pub struct HostClock(Instant);

impl Default for HostClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl Clock for HostClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn sleep(&self, time: Duration) {
        std::thread::sleep(time);
    }

    fn is_virtual(&self) -> bool {
        false
    }
}
