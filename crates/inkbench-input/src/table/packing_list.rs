//! The serial numbers of a delivery.

use std::collections::HashSet;
use std::path::Path;

use super::records::{self, Text};
use super::serial::look_alike;
use super::{Heading, Row, Table, TableChoices, TableKind, decimal};
use crate::{InputError, Source};

const NAME_THE_COLUMN: &str = "say which column has the serial numbers, with `--column NAME`";

/// The serial numbers as text, in the file's order. They are in the column of this name, or else in
/// one with a usual name, or else the file has one column and no header.
pub fn packing_list(
    path: &Path,
    column: Option<&str>,
    choices: &TableChoices,
) -> Result<Vec<String>, InputError> {
    parse(&records::read(path, choices)?, column, choices)
}

pub(super) fn parse(
    source: &Source,
    column: Option<&str>,
    choices: &TableChoices,
) -> Result<Vec<String>, InputError> {
    let text = &Text::of(source, TableKind::PackingList, choices);
    let table = match column {
        Some(name) => named(text, name)?,
        None => match Table::headed(text, &Heading::is_serial, NAME_THE_COLUMN)? {
            Some(table) => refuse_row_numbers(table)?,
            None => bare(text)?,
        },
    };
    refuse_odd_rows(&table, &choices.kept)?;
    table.refuse_duplicates()?;
    if table.rows.is_empty() {
        let error = source.error("has no serial numbers");
        return Err(error.with_help("check that it is the right file"));
    }
    Ok(table.rows().map(|(serial, _)| serial.to_owned()).collect())
}

/// On many lists `S/N` heads the row numbers.
fn refuse_row_numbers(table: Table) -> Result<Table, InputError> {
    if table.rows.is_empty() || !table.counts_rows(table.serial_column) {
        return Ok(table);
    }
    let names_each_row = |column: &usize| {
        let mut seen = HashSet::new();
        let mut cells = table.rows.iter().map(|row| row.cell(*column));
        // A short number is a tray or a weight; a long one may be a barcode.
        cells.all(|cell| {
            !cell.is_empty() && (cell.len() > 4 || decimal(cell).is_err()) && seen.insert(cell)
        })
    };
    let Some(other) = table.other_columns().find(names_each_row) else {
        return Ok(table);
    };
    let (serial, other) = (table.serial_title(), table.title(other));
    let cause =
        format!("`{serial}` only counts the rows, and `{other}` may hold the serial numbers");
    Err(table.header_error(cause, NAME_THE_COLUMN))
}

fn named(text: &Text<'_>, name: &str) -> Result<Table, InputError> {
    let wanted = Heading::new(name);
    let is_wanted = |heading: &Heading| {
        !heading.name.is_empty()
            && heading.name == wanted.name
            && (wanted.unit.is_empty() || heading.unit == wanted.unit)
    };
    Table::headed(text, &is_wanted, "rename one of them")?.ok_or_else(|| {
        let error = InputError::new(format!("has no column `{name}`")).in_file(text.name());
        error.with_help("give `--column` a name from the header row")
    })
}

fn bare(text: &Text<'_>) -> Result<Table, InputError> {
    let separator = text.separators()[0];
    let rows = text.all_rows(separator)?;
    text.refuse_columns(&rows)?;
    let table = Table {
        file: text.name(),
        ..Table::default()
    };
    table.fill(rows, separator)
}

/// Whether a row is a heading, a total or a panel shows only in how it differs from the others, so
/// one that differs is put to the user.
fn refuse_odd_rows(table: &Table, kept: &[usize]) -> Result<(), InputError> {
    let rows = Vec::from_iter(table.rows());
    let count = |is: &dyn Fn(&str) -> bool| rows.iter().filter(|(serial, _)| is(serial)).count();
    let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    let is_word = |text: &str| {
        text.chars()
            .all(|c| c.is_ascii_alphabetic() || ".:-_#".contains(c))
    };
    let is_spaced = |text: &str| text.contains(char::is_whitespace);
    let [few_words, few_spaced] =
        [count(&is_word), count(&is_spaced)].map(|it| 2 * it <= rows.len());
    let few_without_digits = 3 * count(&|it| !has_digit(it)) <= rows.len();
    let is_odd = |place: usize| {
        let (serial, row) = rows[place];
        let others = || rows.iter().filter(|(_, other)| other.line != row.line);
        let is_alone = || !others().any(|(other, _)| look_alike(serial, other));
        // In the other rows this column is empty or a number, as that of the cartons is.
        let is_a_label = |column: usize| {
            let is_text = |cell: &str| !cell.is_empty() && !has_digit(cell);
            is_text(row.cell(column)) && !others().any(|(_, other)| is_text(other.cell(column)))
        };
        let is_unlike_all = || {
            let lengths = others().map(|(other, _)| other.len());
            let (least, most) = (
                lengths.clone().min().unwrap_or(0),
                lengths.max().unwrap_or(0),
            );
            rows.len() > 2 && least == most && serial.len() != most && is_alone()
        };
        few_words && is_word(serial)
            || few_spaced && is_spaced(serial)
            || few_without_digits
                && !has_digit(serial)
                && serial.chars().any(|c| c.is_alphabetic() && !c.is_ascii())
            || place == 0
                && table.header.cells.is_empty()
                && rows.len() > 1
                && (is_unlike_all() || (!has_digit(serial) || !serial.is_ascii()) && is_alone())
            || place > 0
                && place + 1 == rows.len()
                && (is_unlike_all() || (0..table.serial_column).any(is_a_label))
    };
    let is_settled = |(serial, row): (&str, &Row)| {
        kept.contains(&row.line) || serial != row.cell(table.serial_column)
    };
    let Some(place) = (0..rows.len()).find(|place| !is_settled(rows[*place]) && is_odd(*place))
    else {
        return Ok(());
    };
    let (serial, row) = rows[place];
    let heading = if place == 0 && table.header.cells.is_empty() {
        "if it is a heading, name it with `--column`; "
    } else {
        ""
    };
    Err(table.doubt(
        row,
        format!("the row of `{serial}` does not look like the other panels' rows"),
        format!("{heading}if it is a panel, give `--keep-row {}`", row.line),
    ))
}
