//! Rows of text, aligned for a terminal.

use anstyle::Style;

/// One line a row, under a bold header, with two spaces between columns.
pub fn columns<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let header = header.map(str::to_owned);
    let widths: [usize; N] = std::array::from_fn(|column| {
        let cells = rows
            .iter()
            .chain([&header])
            .map(|row| row[column].chars().count());
        cells.max().unwrap_or_default()
    });
    let line = |row: &[String; N]| {
        let cells: Vec<_> = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}"))
            .collect();
        cells.join("  ").trim_end().to_owned()
    };
    let bold = Style::new().bold();
    let body: String = rows.iter().map(|row| line(row) + "\n").collect();
    format!("{bold}{}{bold:#}\n{body}", line(&header))
}
