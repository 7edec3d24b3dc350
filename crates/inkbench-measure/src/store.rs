//! `records.jsonl`: appended as a run goes, and never overwritten.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use inkbench_input::InputError;
use serde::Deserialize;

use crate::{RECORDS_FORMAT, Record};

pub const RECORDS_FILE: &str = "records.jsonl";

/// No record comes near this; a file that does is something else.
const MAX_LINE_BYTES: u64 = 64 << 20;

#[derive(Debug)]
pub struct RecordWriter(File);

impl RecordWriter {
    /// Creates the folder if need be, and refuses one that has records.
    pub fn create(folder: &Path) -> Result<Self, InputError> {
        let path = folder.join(RECORDS_FILE);
        let unwritable = |error: io::Error| {
            InputError::new(format!("cannot be written: {error}"))
                .in_file(folder.display())
                .with_help("give --out a folder that you may write to")
        };
        std::fs::create_dir_all(folder).map_err(unwritable)?;
        match File::create_new(&path) {
            Ok(file) => Ok(Self(file)),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(used(&path)),
            Err(error) => Err(unwritable(error)),
        }
    }

    /// Refuses a folder that has records, without touching one that has none.
    pub fn refuse_used(folder: &Path) -> Result<(), InputError> {
        let path = folder.join(RECORDS_FILE);
        if path.exists() {
            Err(used(&path))
        } else {
            Ok(())
        }
    }

    /// Returns once the line is on the disk.
    pub fn append(&mut self, record: &Record) -> io::Result<()> {
        let mut line = serde_json::to_vec(record)?;
        line.push(b'\n');
        self.0.write_all(&line)?;
        self.0.sync_data()
    }
}

fn used(path: &Path) -> InputError {
    InputError::new("holds the records of an earlier run")
        .in_file(path.display())
        .with_help("records are never overwritten: give --out another folder")
}

/// Reads a run's folder, or the file itself, up to its last whole line.
pub fn read_records(place: &Path) -> Result<Vec<Record>, InputError> {
    let path = if place.is_dir() {
        place.join(RECORDS_FILE)
    } else {
        place.to_owned()
    };
    File::open(&path)
        .map_err(unreadable)
        .and_then(|file| read_lines(BufReader::new(file)))
        .map_err(|error| error.in_file(path.display()))
}

fn unreadable(error: io::Error) -> InputError {
    InputError::new(format!("cannot be read: {error}"))
        .with_help("give the folder that a run wrote, as named by its --out")
}

fn read_lines(mut reader: impl BufRead) -> Result<Vec<Record>, InputError> {
    let mut records = Vec::new();
    let mut line = Vec::new();
    for number in 1.. {
        line.clear();
        let mut bounded = reader.by_ref().take(MAX_LINE_BYTES);
        let length = bounded.read_until(b'\n', &mut line).map_err(unreadable)?;
        let cut_off = line.last() != Some(&b'\n') && (length as u64) < MAX_LINE_BYTES;
        let text = line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&line);
        if !text.trim_ascii().is_empty() {
            match parse(text, records.is_empty()) {
                Ok(record) => records.push(record),
                Err(_) if cut_off && !records.is_empty() => {}
                Err(error) => return Err(error.at_line(number)),
            }
        }
        if cut_off {
            break;
        }
    }
    if records.is_empty() {
        return Err(InputError::new("has no records")
            .with_help("the run ended before it began; run it again in a new folder"));
    }
    Ok(records)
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
    let record = serde_json::from_slice(line);
    if !matches!(record, Ok(Record::Test(_)))
        && let Ok(Versioned { format }) = serde_json::from_slice(line)
        && format > RECORDS_FORMAT
    {
        return Err(InputError::new(format!(
            "these records are format {format}, and this inkbench reads up to {RECORDS_FORMAT}"
        ))
        .with_help("upgrade inkbench"));
    }
    match record.map_err(|error| damaged(&error))? {
        record if first && !matches!(record, Record::Start(_)) => {
            Err(damaged(&"the `start` record is missing"))
        }
        record => Ok(record),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{TestResult, Verdict};

    fn written() -> (Vec<Record>, Vec<u8>) {
        let records = vec![
            Record::Start(Box::new(crate::run::tests::header())),
            Record::Test(Box::new(TestResult::new("a", Verdict::Fail))),
            Record::End { elapsed_s: 0.1 },
        ];
        let folder = tempfile::tempdir().unwrap();
        let mut writer = RecordWriter::create(folder.path()).unwrap();
        for record in &records {
            writer.append(record).unwrap();
        }
        assert_eq!(read_records(folder.path()).unwrap(), records);
        let bytes = std::fs::read(folder.path().join(RECORDS_FILE)).unwrap();
        (records, bytes)
    }

    #[test]
    fn a_file_cut_at_any_byte_reads_up_to_its_last_whole_line() {
        let (records, bytes) = written();
        for length in 0..bytes.len() {
            // A line whose last brace is there is whole, with or without its newline.
            let whole = bytes[..=length].iter().filter(|b| **b == b'\n').count();
            let read = read_lines(&bytes[..length]).unwrap_or_default();
            assert_eq!(read, records[..whole], "cut at {length}");
        }
    }

    #[test]
    fn damage_in_the_middle_is_an_error() {
        let text = String::from_utf8(written().1).unwrap();
        let error = read_lines(text.replace("\"fail\"", "fail").as_bytes()).unwrap_err();
        assert_eq!(error.line(), Some(2));
    }

    #[test]
    fn a_later_format_is_refused() {
        let error = read_lines(&b"{\"record\":\"start\",\"format\":2}\n"[..]).unwrap_err();
        assert_eq!(error.advice(), Some("upgrade inkbench"));
    }

    #[test]
    fn records_are_never_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        RecordWriter::create(folder.path()).unwrap();
        let error = RecordWriter::create(folder.path()).unwrap_err();
        assert!(error.to_string().contains("earlier run"));
    }
}
