//! A file that the user named for a command to write.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use inkbench_input::InputError;

/// Refuses to write over `input`.
pub fn create(path: &Path, input: Option<&Path>) -> Result<File, InputError> {
    if input.is_some_and(|input| same_file::is_same_file(path, input).unwrap_or(false)) {
        return Err(InputError::new("is the file that is being read")
            .in_file(path.display())
            .with_help("give the output another name"));
    }
    File::create(path).map_err(|error| unwritable(path, &error))
}

pub fn save(path: &Path, input: Option<&Path>, contents: &[u8]) -> Result<(), InputError> {
    create(path, input)?
        .write_all(contents)
        .map_err(|error| unwritable(path, &error))
}

pub fn unwritable(path: &Path, error: &io::Error) -> InputError {
    InputError::new(format!("cannot be written: {error}"))
        .in_file(path.display())
        .with_help(
            "check that the folder exists, that you may write there, and that the disk has room",
        )
}
