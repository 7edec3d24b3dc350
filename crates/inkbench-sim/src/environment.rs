//! The panel's temperature and supply as they are now. The circuit writes; every sensor reads.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::time::Time;

#[derive(Default)]
pub(crate) struct Environment {
    seconds: AtomicU64,
    celsius: AtomicU64,
    volts: AtomicU64,
}

impl Environment {
    pub fn set(&self, now: Time, celsius: f64, volts: f64) {
        self.seconds.store(now.as_seconds() as u64, Relaxed);
        self.celsius.store(celsius.to_bits(), Relaxed);
        self.volts.store(volts.to_bits(), Relaxed);
    }

    pub fn whole_seconds(&self) -> u64 {
        self.seconds.load(Relaxed)
    }

    pub fn celsius(&self) -> f64 {
        f64::from_bits(self.celsius.load(Relaxed))
    }

    pub fn supply_volts(&self) -> f64 {
        f64::from_bits(self.volts.load(Relaxed))
    }
}
