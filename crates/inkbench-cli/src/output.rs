//! Results go to standard output, and everything else to standard error.
//!
//! A closed pipe is the reader's choice: it changes neither what a command does nor its exit code.

use std::fmt::Display;
use std::io::{IsTerminal, Write};

use miette::{GraphicalReportHandler, GraphicalTheme};
use serde_json::json;

use crate::exit::{Exit, Failure};

pub use inkbench_report::counted;

/// The version of every `--json` document.
pub const JSON_FORMAT: u32 = 1;

/// Writes `text` to standard output. Styles are dropped off a terminal and under `NO_COLOR`.
pub fn print(text: impl Display) {
    let _ = anstream::stdout().write_all(text.to_string().as_bytes());
}

pub fn print_json(document: &serde_json::Value) {
    print(format_args!("{document:#}\n"));
}

/// Writes a line of progress or advice to standard error.
pub fn tell(line: impl Display) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

pub fn print_failure(failure: &Failure, json: bool) -> Exit {
    let theme = if std::io::stderr().is_terminal() {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    let mut text = String::new();
    // Unwrapped, so that a path or a command in the advice can be copied whole.
    let _ = GraphicalReportHandler::new_themed(theme)
        .with_wrap_lines(false)
        .render_report(&mut text, failure.error.as_ref());
    tell(text.trim_end());
    if json {
        print_json(&json!({
            "format": JSON_FORMAT,
            "error": failure.error.to_string(),
            "hint": failure.error.help().map(|help| help.to_string()),
            "exit_code": failure.exit.code(),
        }));
    }
    failure.exit
}
