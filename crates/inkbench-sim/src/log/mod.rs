//! The simulator's own account of what the panel saw, streamed to a file.

mod text;
mod vcd;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use text::TextLog;
use vcd::VcdLog;

use crate::SimError;
use crate::silicon::Word;
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LogFormat {
    Trace,
    Vcd,
}

impl LogFormat {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "trace" => Some(Self::Trace),
            "vcd" => Some(Self::Vcd),
            _ => None,
        }
    }
}

/// The panel's wires and state at one instant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sight {
    pub sck: bool,
    pub sda: bool,
    pub cs: bool,
    pub dc: bool,
    pub busy: bool,
    pub rst: bool,
    pub three_wire: bool,
    pub condition: Condition,
}

/// What a kill must not lose.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Condition {
    pub powered: bool,
    pub booster: bool,
    pub asleep: bool,
    pub refreshing: bool,
    pub burns: usize,
}

trait Sink: Send {
    fn record(&mut self, now: Time, sight: Sight, word: Option<Word>) -> io::Result<()>;
    fn flush(&mut self) -> io::Result<()>;
    fn finish(self: Box<Self>, now: Time) -> io::Result<()>;
}

pub(crate) struct Log {
    path: PathBuf,
    sink: Box<dyn Sink>,
}

fn error(path: &Path, cause: io::Error) -> SimError {
    let path = path.to_owned();
    SimError::Log { path, cause }
}

impl Log {
    pub fn create(path: &Path, format: LogFormat, first: Sight) -> Result<Self, SimError> {
        let open = || -> io::Result<Box<dyn Sink>> {
            let file = File::create(path)?;
            Ok(match format {
                LogFormat::Trace => Box::new(TextLog::new(file, first)?),
                LogFormat::Vcd => Box::new(VcdLog::new(file, first)?),
            })
        };
        Ok(Self {
            sink: open().map_err(|cause| error(path, cause))?,
            path: path.to_owned(),
        })
    }

    pub fn record(&mut self, now: Time, sight: Sight, word: Option<Word>) -> Result<(), SimError> {
        let recorded = self.sink.record(now, sight, word);
        recorded.map_err(|cause| error(&self.path, cause))
    }

    pub fn flush(&mut self) -> Result<(), SimError> {
        self.sink.flush().map_err(|cause| error(&self.path, cause))
    }

    pub fn finish(self, now: Time) -> Result<(), SimError> {
        self.sink
            .finish(now)
            .map_err(|cause| error(&self.path, cause))
    }
}
