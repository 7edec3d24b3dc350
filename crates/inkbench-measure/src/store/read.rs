//! Reads records as a stream, up to the last whole line.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use inkbench_input::InputError;
use inkbench_input::utf8_line;
use serde::Deserialize;

use super::audit::Audit;
use crate::{RECORDS_FORMAT, Record};

pub const RECORDS_FILE: &str = "records.jsonl";
/// No record comes near this; a file that does is something else.
const MAX_LINE_BYTES: u64 = 64 << 20;

/// Meets each record with its line. An error that it returns gets the file and the line.
pub trait RecordVisitor {
    fn record(&mut self, line: usize, record: Record) -> Result<(), InputError>;

    /// Meets a line that is no record, or that contradicts the others.
    fn damaged(&mut self, _line: usize, error: InputError) -> Result<(), InputError> {
        Err(error)
    }
}

impl RecordVisitor for Vec<Record> {
    fn record(&mut self, _: usize, record: Record) -> Result<(), InputError> {
        self.push(record);
        Ok(())
    }
}

/// How much of a file is whole records.
#[derive(Debug, Default)]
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

/// Reads a run's folder, or the file itself, up to its last whole line.
pub fn read_records(place: &Path) -> Result<Vec<Record>, InputError> {
    let mut records = Vec::new();
    visit_records(place, &mut records)?;
    Ok(records)
}

/// As [`read_records`], one record at a time.
pub fn visit_records(place: &Path, visitor: &mut dyn RecordVisitor) -> Result<(), InputError> {
    let path = if place.is_dir() {
        place.join(RECORDS_FILE)
    } else {
        place.to_owned()
    };
    let file = File::open(&path).map_err(unreadable);
    let whole = file.and_then(|file| read_lines(BufReader::new(file), visitor));
    if whole
        .map_err(|error| error.in_file(path.display()))?
        .records
        == 0
    {
        return Err(InputError::new("has no records")
            .in_file(path.display())
            .with_help("the run ended before it began; run it again in a new folder"));
    }
    Ok(())
}

fn unreadable(error: io::Error) -> InputError {
    InputError::new(format!("cannot be read: {error}"))
        .with_help("give the folder that a run wrote, as named by its --out")
}

pub(super) fn read_lines(
    mut reader: impl BufRead,
    visitor: &mut dyn RecordVisitor,
) -> Result<Whole, InputError> {
    let mut whole = Whole::default();
    let (mut line, mut audit) = (Vec::new(), Audit::default());
    for number in 1.. {
        line.clear();
        let mut bounded = reader.by_ref().take(MAX_LINE_BYTES);
        let length = bounded.read_until(b'\n', &mut line).map_err(unreadable)? as u64;
        let cut_off = line.last() != Some(&b'\n') && length < MAX_LINE_BYTES;
        let (text, first) = (utf8_line(&line), whole.records == 0);
        if !text.trim_ascii().is_empty() {
            let met = match parse(&text) {
                Err(_) if cut_off && (!first || could_open_records(text.as_bytes())) => break,
                Ok(record) if first && !matches!(record, Record::Start(_) | Record::Lot(_)) => {
                    Err(no_record("the `start` record is missing"))
                }
                Err(error) if first => Err(error),
                Err(error) => visitor.damaged(number, error),
                Ok(_) if matches!(text, Cow::Owned(_)) => {
                    visitor.damaged(number, no_record("it is not UTF-8"))
                }
                Ok(record) => match audit.follow(&record) {
                    Some(cause) => visitor.damaged(number, edited(cause)),
                    None => visitor.record(number, record),
                },
            };
            met.map_err(|error| error.at_line(number))?;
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

fn edited(cause: impl Display) -> InputError {
    InputError::new(cause).with_help("restore the file as inkbench wrote it")
}

fn no_record(why: impl Display) -> InputError {
    edited(format!("this is not an inkbench record: {why}"))
}

fn parse(line: &str) -> Result<Record, InputError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }

    let record = Record::parse(line);
    let format = match &record {
        Ok(Record::Start(header)) => Some(header.format),
        Ok(Record::Lot(lot)) => Some(lot.format),
        Ok(_) => None,
        Err(_) => (serde_json::from_str(line).ok()).map(|Versioned { format }| format),
    };
    if let Some(format) = format.filter(|format| *format > RECORDS_FORMAT) {
        return Err(InputError::new(format!(
            "these records are format {format}, and this inkbench reads up to {RECORDS_FORMAT}"
        ))
        .with_help("upgrade inkbench"));
    }
    record.map_err(no_record)
}
