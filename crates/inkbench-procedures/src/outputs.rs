//! The one guard on what is written: no output replaces an input, or a file that inkbench did not
//! write. It is asked before any work is done.

use std::io;
use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_measure::RECORDS_FILE;
use inkbench_report::{ReportOf, file_start, is_a_report};

use crate::journal::{DECODED_TRACE, GOLDEN_TRACE, RUN_TRACE, TRACES};

/// Whether a file that begins so is a trace, a list of words, a VCD, a picture, a man page, a stand-in or a doctor's report of ours.
fn is_an_output(start: &[u8]) -> bool {
    let holds = |mark: &[u8]| start.windows(mark.len()).any(|it| it == mark);
    let is_word = |line: &[u8]| {
        matches!(
            line,
            [b'0'..=b'9' | b'A'..=b'F', b'0'..=b'9' | b'A'..=b'F', b'\n']
        )
    };
    let headings = [
        "inkbench trace ",
        "$version inkbench ",
        inkbench_drive::GENERATED_MARK,
        "{\n  \"inkbench_doctor_report\"",
    ];
    // The palette of every picture begins with white, black and this red.
    let palette = b"PLTE\xFF\xFF\xFF\0\0\0\xC8\0\0";
    headings.iter().any(|it| start.starts_with(it.as_bytes()))
        || start.len() >= 3 && start.chunks_exact(3).all(is_word)
        || holds(palette)
        || holds(b"\n.TH inkbench")
}

/// Holds the paths of all that a command reads.
#[derive(Debug, Clone, Default)]
pub struct Outputs(Vec<PathBuf>);

impl Outputs {
    pub fn sparing(mut self, inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.0.extend(inputs.into_iter().map(Into::into));
        self
    }

    pub fn refuse_an_input(&self, path: &Path) -> Result<(), InputError> {
        let is_input = |input: &PathBuf| same_file::is_same_file(path, input).unwrap_or(false);
        // Opening a pipe to compare it would wait for its other end.
        match path.is_file() && self.0.iter().filter(|it| it.is_file()).any(is_input) {
            true => Err(refusal(
                path,
                "is an input of this command, and would be overwritten",
            )),
            false => Ok(()),
        }
    }

    /// For a file that the user names, which may replace an earlier output.
    pub fn file(&self, path: &Path) -> Result<(), InputError> {
        self.refuse_an_input(path)?;
        match file_start(path) {
            Some(start) if !is_an_output(&start) => Err(stranger(path)),
            Some(_) if is_evidence(path) => {
                Err(refusal(path, "belongs to the records of an earlier run"))
            }
            _ => Ok(()),
        }
    }

    /// Reports are made again from records, so inkbench's own may be replaced.
    pub(crate) fn reports(&self, folder: &Path, of: ReportOf) -> Result<(), InputError> {
        of.files_in(folder).iter().try_for_each(|path| {
            self.refuse_an_input(path)?;
            is_a_report(path)
                .then_some(())
                .ok_or_else(|| stranger(path))
        })
    }

    /// What is kept beside new records cannot be made again, so it replaces nothing at all.
    pub(crate) fn evidence(&self, folder: &Path, names: &[&str]) -> Result<(), InputError> {
        let is_taken = |path: &PathBuf| match path.read_dir() {
            Ok(entries) => entries
                .flatten()
                .any(|it| it.path().extension() == Some("trace".as_ref())),
            Err(_) => path.symlink_metadata().is_ok(),
        };
        let taken = names.iter().map(|name| folder.join(name)).find(is_taken);
        taken.map_or(Ok(()), |path| {
            self.refuse_an_input(&path)?;
            Err(refusal(
                &path,
                "already exists, and a trace is never overwritten",
            ))
        })
    }
}

fn is_evidence(path: &Path) -> bool {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let kept = [RUN_TRACE, GOLDEN_TRACE, DECODED_TRACE]
        .iter()
        .any(|name| path.ends_with(name));
    let place = path
        .parent()
        .filter(|folder| folder.ends_with(TRACES))
        .or(kept.then_some(&*path));
    place.is_some_and(|it| it.with_file_name(RECORDS_FILE).exists())
}

fn stranger(path: &Path) -> InputError {
    refusal(
        path,
        "was not written by inkbench, and would be overwritten",
    )
}

fn refusal(path: &Path, cause: &str) -> InputError {
    InputError::new(cause)
        .in_file(path.display())
        .with_help("give the output another name or folder, or move this file away")
}

pub fn unwritable(path: &Path, error: &io::Error) -> InputError {
    InputError::new(format!("cannot be written: {error}"))
        .in_file(path.display())
        .with_help(
            "check that the folder exists, that you may write there, and that the disk has room",
        )
}
