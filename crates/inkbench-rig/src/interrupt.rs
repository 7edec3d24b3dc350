use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::RigError;

/// The number of a signal that asks for a stop. A handler sets it, and ordinary code acts on it.
#[derive(Debug, Clone, Default)]
pub struct Interrupt(pub Arc<AtomicUsize>);

impl Interrupt {
    pub fn check(&self) -> Result<(), RigError> {
        match self.0.load(Ordering::Relaxed) {
            0 => Ok(()),
            signal => Err(RigError::Interrupted(signal as i32)),
        }
    }
}
