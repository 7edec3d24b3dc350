//! The files of a report. A reader sees the old file or the new one, never a part of either.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use inkbench_input::InputError;

pub const REPORT_FILE: &str = "report.html";

/// Replaces the file `name` in `folder`, unless making its `contents` failed.
pub fn save(
    folder: &Path,
    name: &str,
    contents: Result<impl AsRef<[u8]>, impl Display>,
) -> Result<(), InputError> {
    let contents = contents.map_err(|error| unmade(&folder.join(name), error))?;
    stream(folder, name, |file| {
        file.write_all(contents.as_ref())?;
        file.flush()?;
        file.get_ref().sync_data()
    })
}

/// As [`save`], for the bulk of a large lot: neither held in memory, nor waited for.
pub fn stream(
    folder: &Path,
    name: &str,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), InputError> {
    let path = folder.join(name);
    replace(&path, write).map_err(|error| unwritable(&path, &error))
}

/// Removes the files named `prefix` and a number that an earlier report left, unless they are `kept`.
pub fn prune(folder: &Path, prefix: &str, kept: &[String]) -> Result<(), InputError> {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let rest = name.strip_prefix(prefix).unwrap_or_default();
        if rest.starts_with(|first: char| first.is_ascii_digit()) && !kept.contains(&name) {
            let path = entry.path();
            std::fs::remove_file(&path).map_err(|error| unwritable(&path, &error))?;
        }
    }
    Ok(())
}

pub fn unwritable(path: &Path, error: &io::Error) -> InputError {
    InputError::new(format!("cannot be written: {error}"))
        .in_file(path.display())
        .with_help("the records are unharmed: run `inkbench report` on them with another --out")
}

/// The records hold something that cannot be shown.
pub fn unmade(path: &Path, error: impl Display) -> InputError {
    InputError::new(format!("cannot be made from these records: {error}"))
        .in_file(path.display())
        .with_help("restore the records as inkbench wrote them")
}

fn replace(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    // Opened as any other file is, since a temporary file's own permissions are private.
    let draft = tempfile::Builder::new().make_in(folder, |at| File::create_new(at))?;
    {
        let mut file = BufWriter::with_capacity(1 << 16, draft.as_file());
        write(&mut file)?;
        file.flush()?;
    }
    draft.persist(path)?;
    Ok(())
}
