//! What the terminal says of a run, and where a run's files go.

mod json;
mod lot;
mod sweep_json;
mod sweep_text;
mod table;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use inkbench_measure::{Run, StopCause, Verdict};
use inkbench_report::{Digest, file_safe};

use crate::exit::Exit;
use crate::output;

pub use json::document;
pub use lot::{disposition_line, lot_document, print_lot};
pub use table::{report_line, rows, simulated_mark, verdict_line};

pub fn print_run(run: &Run, folder: &Path, json: bool) -> Exit {
    if json {
        output::print_json(&document(run, folder));
    } else {
        output::print(table::text(&Digest::of(run), folder));
    }
    exit(run)
}

fn exit(run: &Run) -> Exit {
    match (run.stop.as_ref().map(|stop| stop.cause), run.verdict()) {
        (Some(StopCause::Signal(signal)), _) => Exit::Signal(signal),
        (_, Verdict::Fail) => Exit::Failed,
        (Some(StopCause::RigFault | StopCause::NoAnswer), _) => Exit::RigFault,
        (None, verdict) => verdict.into(),
    }
}

/// The folder given, or else a new one under `reports/`, which this creates.
pub fn out_folder(given: Option<PathBuf>, label: &str) -> PathBuf {
    given.unwrap_or_else(|| {
        let now = jiff::Timestamp::now().strftime("%Y%m%d-%H%M%SZ");
        claim(Path::new("reports"), &file_safe(&format!("{now} {label}")))
    })
}

/// Creating the folder keeps two benches from choosing one name. If it cannot be created, the
/// first write to it says why.
fn claim(parent: &Path, name: &str) -> PathBuf {
    let _ = std::fs::create_dir_all(parent);
    let mut folder = parent.join(name);
    let mut attempt = 1;
    while std::fs::create_dir(&folder).is_err_and(|error| error.kind() == ErrorKind::AlreadyExists)
    {
        attempt += 1;
        folder = parent.join(format!("{name}-{attempt}"));
    }
    folder
}

#[cfg(test)]
mod tests {
    use inkbench_measure::{Stop, read_records};
    use rstest::rstest;

    use super::*;

    pub fn sample(name: &str) -> Run {
        let records = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/records");
        Run::all(read_records(&records.join(name)).unwrap()).remove(0)
    }

    #[rstest]
    #[case("passing", None, 0)]
    #[case("failing", None, 1)]
    #[case("stopped", None, 4)]
    #[case("passing", Some(StopCause::RigFault), 3)]
    #[case("stopped", Some(StopCause::NoAnswer), 3)]
    #[case("failing", Some(StopCause::RigFault), 1)]
    #[case("failing", Some(StopCause::Signal(2)), 130)]
    fn a_signal_outranks_a_failure_which_outranks_the_rig(
        #[case] name: &str,
        #[case] cause: Option<StopCause>,
        #[case] code: u8,
    ) {
        let stop = cause.map(|cause| Stop {
            cause,
            message: String::new(),
            hint: None,
        });
        assert_eq!(
            exit(&Run {
                stop,
                ..sample(name)
            })
            .code(),
            code
        );
    }

    #[test]
    fn a_folder_is_never_chosen_twice() {
        let parent = tempfile::tempdir().unwrap();
        let names = [(); 3].map(|()| claim(parent.path(), "a"));
        assert_eq!(
            names,
            ["a", "a-2", "a-3"].map(|name| parent.path().join(name))
        );
    }
}
