//! The files of a report. A reader sees the old file or the new one, never a part of either.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use inkbench_input::InputError;

pub const REPORT_FILE: &str = "report.html";

/// Replaces the file `name` in `folder`, unless making its `contents` failed.
pub fn save(
    folder: &Path,
    name: &str,
    contents: Result<impl AsRef<[u8]>, impl Display>,
) -> Result<(), InputError> {
    let path = folder.join(name);
    let contents = contents.map_err(|error| unmade(&path, error))?;
    replace(&path, contents.as_ref()).map_err(|error| {
        InputError::new(format!("cannot be written: {error}"))
            .in_file(path.display())
            .with_help("the records are unharmed: run `inkbench report` on them with another --out")
    })
}

/// The records hold something that cannot be shown.
pub fn unmade(path: &Path, error: impl Display) -> InputError {
    InputError::new(format!("cannot be made from these records: {error}"))
        .in_file(path.display())
        .with_help("restore the records as inkbench wrote them")
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    // Opened as any other file is, since a temporary file's own permissions are private.
    let mut draft = tempfile::Builder::new().make_in(folder, |at| std::fs::File::create_new(at))?;
    draft.write_all(contents)?;
    draft.as_file().sync_data()?;
    draft.persist(path)?;
    Ok(())
}
