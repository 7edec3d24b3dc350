//! Users' text stays text, wherever it is written.

use std::fmt;

use askama::filters::{Escaper, Html};
use inkbench_input::printable;

/// The mark on every result that no real panel gave.
pub const SIMULATED: &str = "SIMULATED";

/// `text` on one line, with whatever a terminal obeys or XML forbids written as an escape.
pub fn plain(text: &str) -> String {
    if is_plain_ascii(text) {
        return text.to_owned();
    }
    printable(text)
        .replace('\u{fffe}', "\\u{fffe}")
        .replace('\u{ffff}', "\\u{ffff}")
}

/// Nearly all text is, and a large lot has millions of pieces of it.
pub fn is_plain_ascii(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

/// `text` as a short part of a file name: ASCII letters and digits, with a dash for the rest.
pub fn file_safe(text: &str) -> String {
    const MAX_LENGTH: usize = 60;
    let words = text.split(|character: char| !character.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let mut name = words.join("-");
    name.truncate(MAX_LENGTH);
    name.trim_end_matches('-').to_owned()
}

pub use inkbench_input::counted;

/// A time in the unit that suits it, with the fractions of a nanosecond that a sample may have.
pub fn nanoseconds(ns: f64) -> String {
    let (scale, unit) = match ns {
        1e9.. => (1e9, "s"),
        1e6.. => (1e6, "ms"),
        1e3.. => (1e3, "µs"),
        _ => (1.0, "ns"),
    };
    format!("{} {unit}", inkbench_measure::number(ns / scale))
}

/// The escaper of every template; see `askama.toml`.
#[derive(Clone, Copy)]
pub struct HtmlText;

impl Escaper for HtmlText {
    fn write_escaped_str<W: fmt::Write>(&self, page: W, text: &str) -> fmt::Result {
        match is_plain_ascii(text) {
            true => Html.write_escaped_str(page, text),
            false => Html.write_escaped_str(page, &plain(text)),
        }
    }
}

/// A sentence for each list that is not empty.
pub fn unjudged<S: std::borrow::Borrow<str>>(tests: &[S], limits: &[S]) -> Vec<String> {
    let lists = [
        (
            "These tests could not be run or resolved on this rig",
            tests,
        ),
        ("These limits of the datasheet were not judged", limits),
    ];
    let filled = lists.into_iter().filter(|(_, names)| !names.is_empty());
    let pointer = "For what those names mean, run inkbench explain with the panel's name.";
    filled
        .map(|(words, names)| format!("{words}: {}.", names.join(", ")))
        .chain((!limits.is_empty()).then(|| pointer.to_owned()))
        .collect()
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("spi/write-margin", "spi-write-margin")]
    #[case("../x", "x")]
    #[case("C:\\a b\0", "C-a-b")]
    #[case("..", "")]
    #[case(&"x".repeat(300), &"x".repeat(60))]
    fn a_name_cannot_leave_its_folder(#[case] text: &str, #[case] name: &str) {
        assert_eq!(file_safe(text), name);
    }
}
