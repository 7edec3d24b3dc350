//! A camera or a scanner, through the user's program.

use std::io::ErrorKind;

use inkbench_input::PictureEnd;

use super::{LastPhotograph, read};
use crate::program::Program;
use crate::{Camera, InstrumentError};

pub(crate) const OUT: &str = "{out}";

pub(crate) struct Commanded {
    program: Program,
    file_name: String,
    last: LastPhotograph,
}

impl Commanded {
    pub fn new(program: Program, extension: &str) -> Self {
        Self {
            program,
            file_name: format!("photograph.{extension}"),
            last: LastPhotograph::default(),
        }
    }

    /// It is tried once: a jammed scanner should not be driven again.
    fn take(&mut self) -> Result<Vec<u8>, String> {
        // In a new folder, no earlier file can stand in for one that was never written.
        let folder = tempfile::tempdir()
            .map_err(|error| format!("no folder could be made for its photograph: {error}"))?;
        let path = folder.path().join(&self.file_name);
        let out = path.to_string_lossy();
        let arguments = self.program.arguments.iter();
        let program = Program {
            path: self.program.path.clone(),
            arguments: arguments.map(|word| word.replace(OUT, &out)).collect(),
            timeout: self.program.timeout,
        };
        program.run(&[])?;
        let file = read(&path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => "it ended without writing a photograph".into(),
            _ => format!("its photograph cannot be read: {error}"),
        })?;
        if PictureEnd::of(&file) == PictureEnd::Missing {
            return Err("it ended before its photograph was completely written".into());
        }
        self.last.replace(file)
    }
}

impl Camera for Commanded {
    fn photograph(&mut self, _ask: &mut dyn FnMut(&str)) -> Result<Vec<u8>, InstrumentError> {
        self.take().map_err(|why| {
            InstrumentError::new(
                &format!("the camera's program {}", self.program.path.escape_debug()),
                why,
                "run it by hand with a file's name in place of `{out}`; docs/camera.md says what it must do",
            )
        })
    }
}
