//! Reads records as a stream, up to the last whole line.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use inkbench_input::InputError;
use serde::Deserialize;

use super::RECORDS_FILE;
use crate::{RECORDS_FORMAT, Record};

/// No record comes near this; a file that does is something else.
const MAX_LINE_BYTES: u64 = 64 << 20;

/// How much of a file is whole records.
#[derive(Default)]
pub(super) struct Whole {
    records: usize,
    pub bytes: u64,
    pub lacks_newline: bool,
}

/// Whether a kill could have left this of a first line.
fn could_open_records(line: &[u8]) -> bool {
    let openings: [&[u8]; 2] = [b"{\"record\":\"start\"", b"{\"record\":\"lot\""];
    (openings.iter()).any(|opening| line.starts_with(opening) || opening.starts_with(line))
}

fn without_bom(line: &[u8]) -> &[u8] {
    line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line)
}

/// Reads a run's folder, or the file itself, up to its last whole line.
pub fn read_records(place: &Path) -> Result<Vec<Record>, InputError> {
    let mut records = Vec::new();
    visit_records(place, keep_in(&mut records))?;
    Ok(records)
}

pub(super) fn keep_in(records: &mut Vec<Record>) -> impl FnMut(Record) -> Result<(), InputError> {
    |record| {
        records.push(record);
        Ok(())
    }
}

/// As [`read_records`], one record at a time. An error of `each` gets the file and the line.
pub(crate) fn visit_records(
    place: &Path,
    each: impl FnMut(Record) -> Result<(), InputError>,
) -> Result<(), InputError> {
    let path = if place.is_dir() {
        place.join(RECORDS_FILE)
    } else {
        place.to_owned()
    };
    if read_file(&path, each)?.records == 0 {
        return Err(InputError::new("has no records")
            .in_file(path.display())
            .with_help("the run ended before it began; run it again in a new folder"));
    }
    Ok(())
}

pub(super) fn read_file(
    path: &Path,
    each: impl FnMut(Record) -> Result<(), InputError>,
) -> Result<Whole, InputError> {
    File::open(path)
        .map_err(unreadable)
        .and_then(|file| read_lines(BufReader::new(file), each))
        .map_err(|error| error.in_file(path.display()))
}

fn unreadable(error: io::Error) -> InputError {
    InputError::new(format!("cannot be read: {error}"))
        .with_help("give the folder that a run wrote, as named by its --out")
}

pub(super) fn read_lines(
    mut reader: impl BufRead,
    mut each: impl FnMut(Record) -> Result<(), InputError>,
) -> Result<Whole, InputError> {
    let mut whole = Whole::default();
    let mut line = Vec::new();
    for number in 1.. {
        line.clear();
        let mut bounded = reader.by_ref().take(MAX_LINE_BYTES);
        let length = bounded.read_until(b'\n', &mut line).map_err(unreadable)? as u64;
        let cut_off = line.last() != Some(&b'\n') && length < MAX_LINE_BYTES;
        let text = without_bom(&line);
        if !text.trim_ascii().is_empty() {
            match parse(text, whole.records == 0) {
                Err(_) if cut_off && (whole.records > 0 || could_open_records(text)) => break,
                record => (record.and_then(&mut each)).map_err(|error| error.at_line(number))?,
            }
            whole.records += 1;
        }
        whole.bytes += length;
        if cut_off {
            whole.lacks_newline = length > 0;
            break;
        }
    }
    Ok(whole)
}

fn parse(line: &[u8], first: bool) -> Result<Record, InputError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }

    let damaged = |cause: &dyn std::fmt::Display| {
        InputError::new(format!("this is not an inkbench record: {cause}"))
            .with_help("restore the file as inkbench wrote it")
    };
    let record = parse_as_written(line).map_or_else(|| serde_json::from_slice(line), Ok);
    let format = match &record {
        Ok(Record::Start(header)) => Some(header.format),
        Ok(Record::Lot(lot)) => Some(lot.format),
        Ok(_) => None,
        Err(_) => (serde_json::from_slice(line).ok()).map(|Versioned { format }| format),
    };
    if let Some(format) = format.filter(|format| *format > RECORDS_FORMAT) {
        return Err(InputError::new(format!(
            "these records are format {format}, and this inkbench reads up to {RECORDS_FORMAT}"
        ))
        .with_help("upgrade inkbench"));
    }
    match record.map_err(|error| damaged(&error))? {
        record if first && !matches!(record, Record::Start(_) | Record::Lot(_)) => {
            Err(damaged(&"the `start` record is missing"))
        }
        record => Ok(record),
    }
}

/// The bulk of the records, without the copy of each line in which serde would look for its tag.
fn parse_as_written(line: &[u8]) -> Option<Record> {
    let line = str::from_utf8(line).ok()?;
    let (tag, _) = line.strip_prefix("{\"record\":\"")?.split_once('"')?;
    match tag {
        "test" => serde_json::from_str(line).map(Record::Test).ok(),
        "start" => serde_json::from_str(line).map(Record::Start).ok(),
        _ => None,
    }
}
