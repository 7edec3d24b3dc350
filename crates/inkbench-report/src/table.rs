//! A table of plain text, for a page or a terminal.

use askama::Template;

#[derive(Debug, Template)]
#[template(path = "table.html")]
pub struct Table {
    pub columns: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// Leaves out each column that is empty in every row. `None` without rows.
    pub(crate) fn of<const N: usize>(
        columns: [&'static str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Option<Self> {
        let rows: Vec<_> = rows.into_iter().collect();
        let used = (0..N).filter(|column| rows.iter().any(|row| !row[*column].is_empty()));
        let used: Vec<_> = used.collect();
        let cells = |row: &[String; N]| used.iter().map(|column| row[*column].clone()).collect();
        (!rows.is_empty()).then(|| Self {
            columns: used.iter().map(|column| columns[*column]).collect(),
            rows: rows.iter().map(cells).collect(),
        })
    }
}
