//! Tables with a row for each serial number, as spreadsheets save them.

mod choices;
mod heading;
mod number;
mod packing_list;
mod records;
mod sections;
mod serial;
#[cfg(test)]
mod tests;
mod workbook;

use std::fmt::Display;
use std::path::Path;

pub use choices::{RowChoice, TableChoices, TableKind};
pub use heading::Heading;
pub use number::{decimal, split_unit};
pub use packing_list::packing_list;
pub use records::Row;
pub use serial::visible_serial;

use crate::InputError;
use records::{MAX_TITLE_ROWS, Text};

#[derive(Debug, Default)]
pub struct Table {
    file: String,
    kind: TableKind,
    header: Row,
    /// From a row of units under the header.
    units: Vec<String>,
    serial_column: usize,
    rows: Vec<Row>,
}

impl Table {
    /// The header is the row that names a column of serial numbers.
    pub fn read(path: &Path, kind: TableKind, choices: &TableChoices) -> Result<Self, InputError> {
        let source = &records::read(path, choices)?;
        let table = Self::headed(
            &Text::of(source, kind, choices),
            &Heading::is_serial,
            "rename all but one",
        )?;
        table.ok_or_else(|| {
            source
                .error("has no header that names a column of serial numbers")
                .with_help("head that column `serial`")
        })
    }

    fn headed(
        text: &Text<'_>,
        is_serial: &dyn Fn(&Heading) -> bool,
        if_several: &str,
    ) -> Result<Option<Self>, InputError> {
        let names_serial = |cell: &String| is_serial(&Heading::new(cell));
        // A title may name the column too, but has fewer cells than the header.
        let headers = text.separators().into_iter().flat_map(|separator| {
            let rows = text.rows(separator).take(MAX_TITLE_ROWS);
            rows.filter(|row| row.cells.iter().any(names_serial))
                .map(move |row| (separator, row))
        });
        let widest =
            headers.min_by_key(|(_, row)| std::cmp::Reverse((row.filled(), row.cells.len())));
        let Some((separator, header)) = widest else {
            return Ok(None);
        };
        let mut table = Self {
            file: text.name(),
            kind: text.kind,
            serial_column: header.cells.iter().position(names_serial).unwrap_or(0),
            header,
            ..Self::default()
        };
        table.only_column(is_serial, if_several)?;
        let mut rows = text.all_rows(separator)?;
        // The header comes again on each page of a printed list.
        rows.retain(|row| row.line > table.header.line && row.cells != table.header.cells);
        if table.header.cells.len() == 1 {
            text.refuse_columns(&rows)?;
        }
        table.refuse_another_header(&rows, is_serial)?;
        table.take_units(&mut rows)?;
        let table = table.fill(rows, separator)?;
        table.refuse_panels_above(text, separator, is_serial)?;
        Ok(Some(table))
    }

    /// Every row must be a panel's.
    fn fill(mut self, rows: Vec<Row>, separator: u8) -> Result<Self, InputError> {
        for row in &rows {
            self.check_shape(row, separator)?;
            serial::check(row.cell(self.serial_column))
                .map_err(|(cause, help)| self.doubt(row, cause, help))?;
        }
        self.rows = rows;
        self.refuse_twins()?;
        Ok(self)
    }

    /// If `A1` and `a01` are one panel, it would be judged by only some of its rows.
    fn refuse_twins(&self) -> Result<(), InputError> {
        let mut seen = std::collections::HashMap::new();
        for (serial, row) in self.rows() {
            let (twin, line) = *seen
                .entry(serial::essence(serial))
                .or_insert((serial, row.line));
            if twin != serial {
                let cause = format!(
                    "`{serial}` and `{twin}` on line {line} differ only in case, punctuation or leading zeros"
                );
                let help = "if they are one panel, spell its serial number the same way in both rows; if they are two, put them in separate files";
                return Err(self.error(row, cause, help));
            }
        }
        Ok(())
    }

    fn check_shape(&self, row: &Row, separator: u8) -> Result<(), InputError> {
        let (has, wanted) = (row.cells.len(), self.header.cells.len());
        let headed = self.header.cells.iter().rposition(|cell| !cell.is_empty());
        let mut unheaded = row.cells.iter().skip(headed.map_or(1, |last| last + 1));
        // With commas, even an empty cell too many may have been pushed out by a decimal comma.
        if unheaded.any(|cell| !cell.is_empty()) || (has > wanted && separator == b',') {
            let help = "write decimals with a point, and put quotes around a cell that holds the separator";
            return Err(self.error(
                row,
                "this row has more cells than the header has names",
                help,
            ));
        }
        // A row such as `A1,none` has no number that could be in the wrong column.
        let mut cells = row.cells.iter().enumerate();
        let only_words = has > 1
            && cells.all(|(column, cell)| {
                column == self.serial_column || !cell.contains(|c: char| c.is_ascii_digit())
            });
        if headed.is_some_and(|last| has <= last) && !only_words {
            let cause = format!("this row has {has} of the header's {wanted} cells");
            return Err(self.doubt(row, cause, "add a separator for each empty cell"));
        }
        let mut later_lines = row.cells.iter().flat_map(|cell| cell.lines().skip(1));
        if later_lines.any(|line| line.matches(char::from(separator)).count() + 1 >= wanted) {
            return Err(self.error(
                row,
                "a quotation mark in this row joins it to the rows below",
                "remove the quote, or the line break in the cell",
            ));
        }
        Ok(())
    }

    fn only_column(
        &self,
        is_wanted: &dyn Fn(&Heading) -> bool,
        if_several: &str,
    ) -> Result<Option<usize>, InputError> {
        let cells = self.header.cells.iter().enumerate();
        let mut found = cells.filter(|(_, cell)| is_wanted(&Heading::new(cell)));
        match (found.next(), found.next()) {
            (Some((_, one)), Some((_, other))) => {
                let cause =
                    format!("the columns `{one}` and `{other}` seem to hold the same thing");
                Err(self.header_error(cause, if_several))
            }
            (first, _) => Ok(first.map(|(column, _)| column)),
        }
    }

    /// The column with one of these names, which are in lower case with only letters and digits.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>, InputError> {
        let is_wanted = |heading: &Heading| names.contains(&heading.name.as_str());
        self.only_column(&is_wanted, "rename one of them")
    }

    /// Every column but that of the serial numbers.
    pub fn other_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.header.cells.len()).filter(|column| *column != self.serial_column)
    }

    /// A column's heading as it is written.
    pub fn title(&self, column: usize) -> &str {
        self.header.cell(column)
    }

    pub fn serial_title(&self) -> &str {
        self.title(self.serial_column)
    }

    pub fn heading(&self, column: usize) -> Heading {
        let mut heading = Heading::new(self.title(column));
        if let Some(unit) = self.units.get(column).filter(|_| heading.unit.is_empty()) {
            heading.unit.clone_from(unit);
        }
        heading
    }

    /// Whether a column holds 1, 2, 3 and so on.
    pub fn counts_rows(&self, column: usize) -> bool {
        let mut rows = (1_usize..).zip(&self.rows);
        rows.all(|(number, row)| row.cell(column).trim_end_matches('.') == number.to_string())
    }

    /// Each row with its serial number.
    pub fn rows(&self) -> impl Iterator<Item = (&str, &Row)> {
        let rows = self.rows.iter();
        rows.map(|row| (serial::text(row.cell(self.serial_column)), row))
    }

    pub fn error(&self, row: &Row, cause: impl Display, help: impl Display) -> InputError {
        let error = InputError::new(cause).in_file(&self.file);
        error.at_line(row.line).with_help(help)
    }

    /// For a row that may be no panel's at all, such as a total.
    pub fn doubt(&self, row: &Row, cause: impl Display, help: impl Display) -> InputError {
        let choice = RowChoice(self.kind, row.line);
        self.error(
            row,
            cause,
            format!("{help}; if this row is not about a panel, give `--skip-row {choice}`"),
        )
    }

    pub fn header_error(&self, cause: impl Display, help: impl Display) -> InputError {
        self.error(&self.header, cause, help)
    }

    /// For a table in which each panel has one row.
    pub fn refuse_duplicates(&self) -> Result<(), InputError> {
        let mut lines = std::collections::HashMap::new();
        for (serial, row) in self.rows() {
            if let Some(first) = lines.insert(serial, row.line) {
                let cause = format!(
                    "`{serial}` is on line {first} and again on line {}",
                    row.line
                );
                return Err(self.error(row, cause, "keep one row for each panel"));
            }
        }
        Ok(())
    }
}
