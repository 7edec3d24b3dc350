//! A sheet of an `.xlsx` workbook, as the text that saving it would give, row for row.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use super::records::{MAX_COLUMNS, MAX_TABLE_BYTES};
use crate::{InputError, Source};

/// A sheet's XML is about ten times as long as its text.
const MOST_UNPACKED: u128 = 12 * MAX_TABLE_BYTES as u128;
/// A spreadsheet keeps 15 digits of a number.
const EXACT_BELOW: f64 = 1e15;

type Cells = BTreeMap<u32, Vec<(u32, String)>>;

pub fn sheet(name: &str, bytes: &[u8], wanted: &[String]) -> Result<Source, InputError> {
    let mistake = |cause: String, help: &str| InputError::new(cause).in_file(name).with_help(help);
    let unreadable = |why: &dyn Display| {
        mistake(
            format!("cannot be read as a workbook: {why}"),
            "save it as .xlsx or CSV",
        )
    };
    let too_large = || {
        mistake(
            format!("holds more than the limit of {} MiB", MAX_TABLE_BYTES >> 20),
            "save only the rows and columns of the table",
        )
    };
    let archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| unreadable(&error))?;
    if archive
        .decompressed_size()
        .is_some_and(|size| size > MOST_UNPACKED)
    {
        return Err(too_large());
    }
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(&error))?;
    let mut titles = book.sheet_names();
    let is_wanted = |title: &String| {
        wanted
            .iter()
            .any(|it| it.trim().to_lowercase() == title.trim().to_lowercase())
    };
    if titles.iter().any(is_wanted) {
        titles.retain(is_wanted);
    }
    let (mut filled, mut room) = (Vec::new(), MAX_TABLE_BYTES as usize);
    for title in titles {
        let mut reader = match book.worksheet_cells_reader(&title) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            reader => reader.map_err(|error| unreadable(&error))?,
        };
        let mut cells = Cells::new();
        while let Some(cell) = reader.next_cell().map_err(|error| unreadable(&error))? {
            let ((row, column), text) =
                (cell.get_position(), text(cell.get_value().clone().into()));
            if !text.trim().is_empty() {
                room = room.checked_sub(text.len() + 1).ok_or_else(too_large)?;
                cells.entry(row).or_default().push((column, text));
            }
        }
        filled.extend((!cells.is_empty()).then_some((title, cells)));
    }
    if filled.len() > 1 {
        let titles = Vec::from_iter(filled.iter().map(|(title, _)| format!("`{title}`")));
        let cause = format!("has the sheets {}", titles.join(", "));
        return Err(mistake(
            cause,
            "choose a worksheet with `--sheet NAME`; if the table is spread over several, first copy it into one",
        ));
    }
    let cells = filled.pop().unwrap_or_default().1;
    as_csv(&cells)
        .map(|text| Source::new(name, &text))
        .ok_or_else(too_large)
}

/// What a spreadsheet has made of a code is written so that it is refused as a serial number.
fn text(data: Data) -> String {
    match data {
        Data::Float(number) if number.abs() >= EXACT_BELOW => {
            format!("{number:E}").replace('E', "E+")
        }
        Data::Float(number) => format!("{number:.14e}")
            .parse()
            .unwrap_or(number)
            .to_string(),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "###date".to_owned(),
        other => other.to_string().replace(['\r', '\n'], " "),
    }
}

fn as_csv(cells: &Cells) -> Option<String> {
    let columns = || cells.values().flatten().map(|(column, _)| *column as usize);
    let first = columns().min().unwrap_or(0);
    let width = columns().max().unwrap_or(0) + 1 - first;
    let height = cells.keys().last().map_or(0, |row| *row as usize);
    if width > MAX_COLUMNS || width * cells.len() + height > MAX_TABLE_BYTES as usize {
        return None;
    }
    let mut lines = vec![String::new(); height + 1];
    for (row, filled) in cells {
        let mut line = vec![String::new(); width];
        for (column, text) in filled {
            line[*column as usize - first] = format!("\"{}\"", text.replace('"', "\"\""));
        }
        lines[*row as usize] = line.join("\t");
    }
    Some(lines.join("\n"))
}
