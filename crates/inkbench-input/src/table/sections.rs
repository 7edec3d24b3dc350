//! The rows around a header that are no panel's: titles, units and other headers.

use super::records::Text;
use super::{Heading, MAX_TITLE_ROWS, Row, Table, heading, serial};
use crate::InputError;

const ONE_HEADER: &str = "put one header above all the panels";

impl Table {
    /// What stands above the header is taken for a title, so none of it may be a panel's row.
    pub(super) fn refuse_panels_above(
        &self,
        text: &Text<'_>,
        separator: u8,
        is_serial: &dyn Fn(&Heading) -> bool,
    ) -> Result<(), InputError> {
        let above = |separator| {
            let rows = text.rows(separator).take(MAX_TITLE_ROWS);
            rows.take_while(|row| row.line < self.header.line)
        };
        let under_another_header = text.separators().into_iter().find_map(|separator| {
            let mut rows = above(separator);
            let (column, filled) = rows.find_map(|row| {
                let mut cells = row.cells.iter();
                let column = cells.position(|cell| is_serial(&Heading::new(cell)))?;
                Some((column, row.filled()))
            })?;
            // One cell alone, such as `Serial numbers`, may be a title, with `Order 17` below it.
            let is_code = |cell: &str| {
                cell.contains(|c: char| c.is_ascii_digit())
                    && !cell.contains([' ', '\t', ';', ',', '|'])
            };
            rows.find(|row| filled > 1 || is_code(row.cell(column)))
        });
        let like_a_panel = |row: &Row| {
            let cell = serial::text(row.cell(self.serial_column));
            !is_serial(&Heading::new(cell))
                && self
                    .rows()
                    .any(|(below, _)| serial::look_alike(cell, below))
        };
        match under_another_header.or_else(|| above(separator).find(like_a_panel)) {
            Some(row) => {
                let line = self.header.line;
                let cause = format!(
                    "this row may be about a panel, but is above the header on line {line}"
                );
                Err(self.doubt(&row, cause, ONE_HEADER))
            }
            None => Ok(()),
        }
    }

    pub(super) fn refuse_another_header(
        &self,
        rows: &[Row],
        is_serial: &dyn Fn(&Heading) -> bool,
    ) -> Result<(), InputError> {
        let is_header = |row: &&Row| {
            let cell = row.cell(self.serial_column);
            !cell.contains(|c: char| c.is_ascii_digit() || c == '=')
                && is_serial(&Heading::new(cell))
        };
        rows.iter().find(is_header).map_or(Ok(()), |row| {
            let cause = format!("this header differs from that on line {}", self.header.line);
            Err(self.doubt(row, cause, ONE_HEADER))
        })
    }

    /// Takes a first row of nothing but units, and its repeats, out of `rows`.
    pub(super) fn take_units(&mut self, rows: &mut Vec<Row>) -> Result<(), InputError> {
        let Some(first) = rows.first().cloned() else {
            return Ok(());
        };
        let unit = |(column, cell): (usize, &String)| match column == self.serial_column {
            true => matches!(&*cell.to_lowercase(), "" | "-" | "unit" | "units").then(String::new),
            false => heading::unit(cell),
        };
        let units: Option<Vec<_>> = first.cells.iter().enumerate().map(unit).collect();
        let Some(units) = units.filter(|units| units.len() <= self.header.cells.len()) else {
            return Ok(());
        };
        for (column, below) in units.iter().enumerate() {
            let above = heading::unit(&self.heading(column).unit).unwrap_or_default();
            if !above.is_empty() && !below.is_empty() && above != *below {
                let cause = format!("`{}` has the unit `{below}` here", self.title(column));
                return Err(self.error(&first, cause, "give each column one unit"));
            }
        }
        self.units = units;
        rows.retain(|row| row.cells != first.cells);
        Ok(())
    }
}
