//! `records.jsonl`: appended as a run goes, and never overwritten.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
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
        let unwritable = |error| unwritable(folder, &error);
        std::fs::create_dir_all(folder).map_err(unwritable)?;
        match File::create_new(&path) {
            Ok(file) => Ok(Self(file)),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(used(&path)),
            Err(error) => Err(unwritable(error)),
        }
    }

    /// Goes on after the folder's last whole record, if it has any, and returns those too.
    pub fn resume(folder: &Path) -> Result<(Self, Vec<Record>), InputError> {
        let path = folder.join(RECORDS_FILE);
        let unwritable = |error| unwritable(folder, &error);
        std::fs::create_dir_all(folder).map_err(unwritable)?;
        let opened = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path);
        let mut file = opened.map_err(unwritable)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(InputError::new("is being written by another command")
                .in_file(path.display())
                .with_help("wait for that one, or give --out another folder"));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(unwritable)?;
        let records = whole_records(&bytes).map_err(|error| error.in_file(path.display()))?;
        let last_line = bytes
            .iter()
            .rposition(|byte| *byte == b'\n')
            .map_or(0, |end| end + 1);
        let tail = &bytes[last_line..];
        let mended = if parse(without_bom(tail), false).is_ok() {
            file.write_all(b"\n")
        } else {
            file.set_len(last_line as u64)
                .and_then(|()| file.seek(SeekFrom::End(0)).map(drop))
        };
        mended.map_err(unwritable)?;
        Ok((Self(file), records))
    }

    /// The records that [`Self::resume`] would go on from, without touching the folder.
    pub fn earlier(folder: &Path) -> Result<Vec<Record>, InputError> {
        let path = folder.join(RECORDS_FILE);
        if !path.exists() {
            return Ok(Vec::new());
        }
        let bytes = std::fs::read(&path).map_err(unreadable);
        bytes
            .and_then(|bytes| whole_records(&bytes))
            .map_err(|error| error.in_file(path.display()))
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

/// None, if a kill came before the first line was whole.
fn whole_records(bytes: &[u8]) -> Result<Vec<Record>, InputError> {
    const OPENING: &[u8] = b"{\"record\":\"start\"";
    let unbegun =
        !bytes.contains(&b'\n') && (bytes.starts_with(OPENING) || OPENING.starts_with(bytes));
    read_lines(bytes).or_else(|error| if unbegun { Ok(Vec::new()) } else { Err(error) })
}

fn without_bom(line: &[u8]) -> &[u8] {
    line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line)
}

fn unwritable(folder: &Path, error: &io::Error) -> InputError {
    InputError::new(format!("cannot be written: {error}"))
        .in_file(folder.display())
        .with_help("give --out a folder that you may write to")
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
        let text = without_bom(&line);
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
    fn a_file_cut_at_any_byte_resumes_with_no_record_lost_or_doubled() {
        let (records, bytes) = written();
        let folder = tempfile::tempdir().unwrap();
        for length in 0..=bytes.len() {
            std::fs::write(folder.path().join(RECORDS_FILE), &bytes[..length]).unwrap();
            let (mut writer, kept) = RecordWriter::resume(folder.path()).unwrap();
            for record in &records[kept.len()..] {
                writer.append(record).unwrap();
            }
            assert_eq!(
                read_records(folder.path()).unwrap(),
                records,
                "cut at {length}"
            );
        }
    }

    #[test]
    fn resuming_spares_a_strangers_file_and_one_in_use() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(RECORDS_FILE);
        let writer = RecordWriter::resume(folder.path()).unwrap();
        assert!(
            RecordWriter::resume(folder.path())
                .unwrap_err()
                .to_string()
                .contains("another command")
        );
        drop(writer);
        std::fs::write(&path, "my notes").unwrap();
        RecordWriter::resume(folder.path()).unwrap_err();
        assert_eq!(std::fs::read(&path).unwrap(), b"my notes");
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
