//! Rows of text, aligned for a terminal.

use anstyle::Style;
use inkbench_input::printable;
use inkbench_report::Table;

/// One line a row, under a bold header, with two spaces between columns.
pub fn columns<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    aligned(&header, rows.into_iter().map(Vec::from).collect())
}

/// A report's table, whose cells may hold users' text.
pub fn table(table: &Table) -> String {
    let cells = |row: &Vec<String>| row.iter().map(|cell| printable(cell)).collect();
    aligned(&table.columns, table.rows.iter().map(cells).collect())
}

fn aligned(header: &[&str], rows: Vec<Vec<String>>) -> String {
    let header: Vec<_> = header.iter().map(|name| (*name).to_owned()).collect();
    let widths = (0..header.len()).map(|column| {
        let cells = rows
            .iter()
            .chain([&header])
            .map(|row| row[column].chars().count());
        cells.max().unwrap_or_default()
    });
    let widths: Vec<_> = widths.collect();
    let line = |row: &[String]| {
        let cells: Vec<_> = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}"))
            .collect();
        cells.join("  ").trim_end().to_owned()
    };
    let bold = Style::new().bold();
    let body: String = rows.iter().map(|row| line(row) + "\n").collect();
    format!("{bold}{}{bold:#}\n{body}", line(&header))
}
