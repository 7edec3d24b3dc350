//! CSV that a spreadsheet opens as it was meant: UTF-8, with numbers as numbers and no formulas.

use std::fmt::Display;
use std::io::{self, Write};

use crate::text::{is_plain_ascii, plain};

/// Without it, Excel reads the file in the system's legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

#[derive(Debug, Clone, Default)]
pub struct Cell(String);

impl Cell {
    pub fn text(text: impl Display) -> Self {
        let text = text.to_string();
        let is_word = text.starts_with(char::is_alphanumeric) && !text.contains(';');
        if is_word && is_plain_ascii(&text) {
            return Self(text);
        }
        // Where the list separator is a semicolon, a spreadsheet starts a cell after each one.
        let text = plain(&text);
        let parts = text.split(';').map(|part| {
            let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
            let guard = if start.starts_with(FORMULA_STARTS) {
                "'"
            } else {
                ""
            };
            format!("{guard}{part}")
        });
        Self(parts.collect::<Vec<_>>().join(";"))
    }

    /// A serial number or the like, which a spreadsheet must not turn into a number or a date.
    pub fn label(text: &str) -> Self {
        let Self(cell) = Self::text(text);
        match text.starts_with('\'') || would_be_converted(text) {
            true => Self(format!("'{cell}")),
            false => Self(cell),
        }
    }

    pub fn optional(text: Option<impl Display>) -> Self {
        text.map(Self::text).unwrap_or_default()
    }

    /// Empty unless there is a finite number.
    pub fn number(value: impl Into<Option<f64>>) -> Self {
        let finite = value.into().filter(|value| value.is_finite());
        Self(finite.map(|value| value.to_string()).unwrap_or_default())
    }
}

/// Whether a spreadsheet would show something else, as it does for `007`, `1E5`, `3-4` and `MAR1`.
fn would_be_converted(text: &str) -> bool {
    /// Excel shows a longer number with an exponent.
    const MOST_DIGITS: usize = 11;
    const WORDS: &str = "e am pm true false january february march april may june july august \
                         september sept october november december";
    let is_short_whole = |number: u64| number.to_string() == text && text.len() <= MOST_DIGITS;
    let is_known =
        |word: &str| (WORDS.split(' ')).any(|known| known == word || known.get(..3) == Some(word));
    let lowercase = text.to_lowercase();
    let words = lowercase.split(|c: char| c.is_ascii_digit() || " .,:/-+%$()".contains(c));
    !text.is_empty()
        && !text.starts_with(FORMULA_STARTS)
        && !text.parse().is_ok_and(is_short_whole)
        && words.filter(|word| !word.is_empty()).all(is_known)
}

pub struct Sheet<W: Write>(csv::Writer<W>);

impl<W: Write> Sheet<W> {
    pub fn new(mut file: W, columns: &[impl Display]) -> io::Result<Self> {
        file.write_all(BYTE_ORDER_MARK.as_bytes())?;
        let mut writer = csv::WriterBuilder::new()
            .terminator(csv::Terminator::CRLF)
            .from_writer(file);
        writer.write_record(columns.iter().map(|name| Cell::text(name).0))?;
        Ok(Self(writer))
    }

    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = &'a Cell>) -> io::Result<()> {
        Ok((self.0).write_record(cells.into_iter().map(|cell| &cell.0))?)
    }

    pub fn finish(self) -> io::Result<W> {
        self.0.into_inner().map_err(|error| error.into_error())
    }
}

pub fn table(columns: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> io::Result<Vec<u8>> {
    let mut sheet = Sheet::new(Vec::new(), columns)?;
    rows.into_iter().try_for_each(|row| sheet.row(&row))?;
    sheet.finish()
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("=1+1", "'=1+1")]
    #[case("\t@SUM(A1)", "' @SUM(A1)")]
    #[case("-5", "'-5")]
    #[case("a;+1", "a;'+1")]
    #[case("a\r\n=1", "a\\r\\n=1")]
    #[case("LOT-7; tray 2", "LOT-7; tray 2")]
    fn text_is_never_a_formula(#[case] text: &str, #[case] cell: &str) {
        assert_eq!(Cell::text(text).0, cell);
    }

    #[rstest]
    #[case("007", "'007")]
    #[case("1E5", "'1E5")]
    #[case("3-4", "'3-4")]
    #[case("Mar1", "'Mar1")]
    #[case("123456789012", "'123456789012")]
    #[case("'7", "''7")]
    #[case("-5", "'-5")]
    #[case("70", "70")]
    #[case("SN007", "SN007")]
    fn a_label_is_never_a_number_or_a_date(#[case] text: &str, #[case] cell: &str) {
        assert_eq!(Cell::label(text).0, cell);
    }
}
