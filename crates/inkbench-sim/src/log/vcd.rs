//! The log as a value change dump of the panel's wires.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use inkbench_trace::VcdWriter;

use super::{Sight, Sink};
use crate::silicon::Word;
use crate::time::Time;

pub(super) struct VcdLog {
    writer: VcdWriter<SharedFile>,
    file: SharedFile,
}

/// Lets the log flush a file that the writer owns.
#[derive(Clone)]
struct SharedFile(Arc<Mutex<BufWriter<File>>>);

impl SharedFile {
    fn lock(&self) -> MutexGuard<'_, BufWriter<File>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for SharedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().flush()
    }
}

fn channels(sight: Sight) -> [(&'static str, bool); 6] {
    [
        ("sck", sight.sck),
        ("sda", sight.sda),
        ("cs", sight.cs),
        ("dc", sight.dc),
        ("busy", sight.busy),
        ("rst", sight.rst),
    ]
}

fn nanoseconds(time: Time) -> u64 {
    Duration::from(time).as_nanos() as u64
}

impl VcdLog {
    pub fn new(file: File, first: Sight) -> io::Result<Self> {
        let file = SharedFile(Arc::new(Mutex::new(BufWriter::new(file))));
        let writer = VcdWriter::new(file.clone(), &channels(first))?;
        Ok(Self { writer, file })
    }
}

impl Sink for VcdLog {
    fn record(&mut self, now: Time, sight: Sight, _: Option<Word>) -> io::Result<()> {
        let at = nanoseconds(now);
        let mut levels = channels(sight).into_iter().enumerate();
        levels.try_for_each(|(channel, (_, high))| self.writer.set(at, channel, high))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }

    fn finish(self: Box<Self>, now: Time) -> io::Result<()> {
        self.writer.finish(nanoseconds(now)).map(drop)
    }
}
