//! The trace of all that the rig sends, written as it goes.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use inkbench_rig::RigError;
use inkbench_trace::{Event, Trace};

/// Drops traffic until a file has been begun.
#[derive(Default)]
pub struct TraceFile(Option<(PathBuf, File)>);

impl TraceFile {
    pub fn begin(&mut self, path: PathBuf, panel: &str, simulated: bool) -> Result<(), RigError> {
        let heading = Trace {
            panel: Some(panel.to_owned()),
            simulated,
            ..Trace::default()
        };
        let create = || -> io::Result<File> {
            path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
            let mut file = File::create(&path)?;
            file.write_all(heading.to_string().as_bytes())?;
            Ok(file)
        };
        self.0 = None;
        let file = create().map_err(|error| RigError::file(&path, &error))?;
        self.0 = Some((path, file));
        Ok(())
    }

    /// One of the many traces of a sweep or a lot.
    pub fn begin_in(
        &mut self,
        folder: &Path,
        name: &str,
        panel: &str,
        simulated: bool,
    ) -> Result<(), RigError> {
        let path = folder.join("traces").join(format!("{name}.trace"));
        self.begin(path, panel, simulated)
    }

    pub fn append(&mut self, events: &[Event]) -> Result<(), RigError> {
        let Some((path, file)) = &mut self.0 else {
            return Ok(());
        };
        let text: String = events.iter().map(|event| format!("{event}\n")).collect();
        file.write_all(text.as_bytes())
            .map_err(|error| RigError::file(&*path, &error))
    }
}
