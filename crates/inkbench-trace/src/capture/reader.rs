//! What every format's reader does: stream the changes of chosen channels, and keep none.

use super::{Fault, Levels, Role, Timebase};
use crate::VcdOrigin;

/// Small enough to stay in the cache, and large enough to hide the cost of a dynamic call.
const BATCH: usize = 1024;

/// A one-bit channel of a capture.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub name: String,
    /// The name with its scopes, where the format has them; otherwise the name.
    pub path: String,
    /// The reader's number for the signal. A VCD may list one signal under several names.
    pub signal: usize,
}

impl Channel {
    pub fn new(name: &str, signal: usize) -> Self {
        Self {
            name: name.to_owned(),
            path: name.to_owned(),
            signal,
        }
    }
}

/// What a file says of itself ahead of its samples.
pub(crate) struct Layout {
    pub channels: Vec<Channel>,
    pub tick_ns: f64,
    pub origin: VcdOrigin,
    /// The signals that the analyser's own SPI decoder was given.
    pub suggested: Vec<(Role, usize)>,
    /// What the user should know of how the file was read.
    pub notes: Vec<String>,
}

impl Layout {
    pub fn new(channels: Vec<Channel>, tick_ns: f64, origin: VcdOrigin) -> Self {
        Self {
            channels,
            tick_ns,
            origin,
            suggested: Vec::new(),
            notes: Vec::new(),
        }
    }
}

/// A signal to follow, and the one bit of [`Levels`] that it goes to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lane {
    pub signal: usize,
    pub bit: u32,
}

/// The lanes' levels from this tick on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub tick: u64,
    pub levels: Levels,
}

pub(crate) trait Reader {
    /// Pushes the lanes' first levels, then each change of any of them, with rising ticks. Each
    /// call begins at the start. No two lanes have one signal.
    fn stream(&mut self, lanes: &[Lane], changes: &mut Changes<'_>) -> Result<Timebase, Fault>;
}

/// Takes a capture's changes in order, some at a time. [`Fault::enough`] ends the pass early.
pub(crate) trait Sink {
    fn take(&mut self, changes: &[Change]) -> Result<(), Fault>;
}

/// Gathers a reader's changes for a sink.
pub(crate) struct Changes<'a> {
    batch: Vec<Change>,
    sink: &'a mut dyn Sink,
}

impl<'a> Changes<'a> {
    pub fn new(sink: &'a mut dyn Sink) -> Self {
        Self {
            batch: Vec::with_capacity(BATCH),
            sink,
        }
    }

    #[inline]
    pub fn push(&mut self, tick: u64, levels: Levels) -> Result<(), Fault> {
        self.extend([Change { tick, levels }])
    }

    #[inline]
    pub fn extend(&mut self, changes: impl IntoIterator<Item = Change>) -> Result<(), Fault> {
        self.batch.extend(changes);
        match self.batch.len() {
            BATCH.. => self.flush(),
            _ => Ok(()),
        }
    }

    pub fn flush(&mut self) -> Result<(), Fault> {
        let taken = self.sink.take(&self.batch);
        self.batch.clear();
        taken
    }
}
