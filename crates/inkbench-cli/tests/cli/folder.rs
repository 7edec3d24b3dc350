//! A working folder of its own for each test of the command.

#![cfg(test)]

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds the file `t`.
    pub fn with(text: &str) -> Self {
        let folder = Self::new();
        folder.write("t", text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        #[cfg(unix)]
        undo_nohup();
        let mut command = Command::new(env!("CARGO_BIN_EXE_inkbench"));
        command
            .current_dir(&self.0)
            .env_remove("INKBENCH_RIG")
            .env_remove("INKBENCH_REQUIRE_HARDWARE")
            .args(arguments.split(' '));
        command
    }

    /// The exit code, standard output and standard error.
    pub fn run(&self, arguments: &str) -> (i32, String, String) {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (
            output.status.code().unwrap(),
            text(output.stdout),
            text(output.stderr),
        )
    }

    /// The exit code and the document of `--json`.
    pub fn json(&self, arguments: &str) -> (i32, Value) {
        let (code, out, err) = self.run(&format!("{arguments} --json"));
        (
            code,
            serde_json::from_str(&out).unwrap_or_else(|_| panic!("{out}{err}")),
        )
    }
}

/// A child inherits an ignored SIGHUP, and would outlive the tests that send one. It does not
/// inherit a handler.
#[cfg(unix)]
fn undo_nohup() {
    use std::sync::{Arc, Once};

    static HANDLED: Once = Once::new();
    HANDLED.call_once(|| {
        signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::default()).unwrap();
    });
}
