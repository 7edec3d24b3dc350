//! CSV that a spreadsheet opens as it was meant: UTF-8, with numbers as numbers and no formulas.

use std::fmt::Display;

use crate::text::plain;

/// Without it, Excel reads the file in the system's legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

#[derive(Debug, Clone, Default)]
pub struct Cell(String);

impl Cell {
    pub fn text(text: impl Display) -> Self {
        // Where the list separator is a semicolon, a spreadsheet starts a cell after each one.
        let text = plain(&text.to_string());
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

    pub fn optional(text: Option<impl Display>) -> Self {
        text.map(Self::text).unwrap_or_default()
    }

    /// Empty unless there is a finite number.
    pub fn number(value: impl Into<Option<f64>>) -> Self {
        let finite = value.into().filter(|value| value.is_finite());
        Self(finite.map(|value| value.to_string()).unwrap_or_default())
    }
}

pub fn table(columns: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> csv::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    writer.write_record(columns)?;
    for row in rows {
        writer.write_record(row.iter().map(|cell| &cell.0))?;
    }
    writer
        .into_inner()
        .map_err(|error| error.into_error().into())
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
}
