//! `records.jsonl`: appended as a run goes, and never overwritten.

mod audit;
mod read;

use std::fs::{File, TryLockError};
use std::io::{self, BufReader, Seek, SeekFrom, Write};
use std::path::Path;

use inkbench_input::InputError;

pub use self::read::{RECORDS_FILE, RecordVisitor, read_records, visit_records};
use self::read::{Whole, read_lines};
use crate::Record;

#[derive(Debug)]
pub struct RecordWriter {
    file: File,
    /// Where a resumed file is mended, before the first record is added.
    whole: Option<Whole>,
    /// Nothing may follow a record that was lost: without a failed test, a run would read as a pass.
    failed: Option<(io::ErrorKind, String)>,
}

impl RecordWriter {
    /// Creates the folder if need be, and refuses one that has records.
    pub fn create(folder: &Path) -> Result<Self, InputError> {
        let path = folder.join(RECORDS_FILE);
        let unwritable = |error| unwritable(folder, &error);
        std::fs::create_dir_all(folder).map_err(unwritable)?;
        match File::create_new(&path) {
            Ok(file) => Self::holding(file, &path),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(used(&path)),
            Err(error) => Err(unwritable(error)),
        }
    }

    /// Gives `visitor` the folder's records, and goes on after the last whole one. `None` if there
    /// is no file of records.
    pub fn resume(
        folder: &Path,
        visitor: &mut dyn RecordVisitor,
    ) -> Result<Option<Self>, InputError> {
        let path = folder.join(RECORDS_FILE);
        if !path.exists() {
            return Ok(None);
        }
        let opened = File::options().read(true).write(true).open(&path);
        let mut writer = Self::holding(opened.map_err(|error| unwritable(folder, &error))?, &path)?;
        let whole = read_lines(BufReader::new(&writer.file), visitor);
        writer.whole = Some(whole.map_err(|error| error.in_file(path.display()))?);
        Ok(Some(writer))
    }

    fn holding(file: File, path: &Path) -> Result<Self, InputError> {
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(InputError::new("is being written by another command")
                .in_file(path.display())
                .with_help("wait for that one, or give --out another folder"));
        }
        Ok(Self {
            file,
            whole: None,
            failed: None,
        })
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

    /// Returns once the line is on the disk. After one failure, it writes nothing more.
    // Inline, so that serde's bulky code is compiled in the caller's crate, which is not optimised.
    #[inline]
    pub fn append(&mut self, record: &Record) -> io::Result<()> {
        if let Some((kind, cause)) = &self.failed {
            return Err(io::Error::new(*kind, cause.clone()));
        }
        let mut line = serde_json::to_vec(record)?;
        line.push(b'\n');
        let written = self.write(&line);
        written.inspect_err(|error| self.failed = Some((error.kind(), error.to_string())))
    }

    fn write(&mut self, line: &[u8]) -> io::Result<()> {
        if let Some(whole) = self.whole.take() {
            self.file.set_len(whole.bytes)?;
            self.file.seek(SeekFrom::End(0))?;
            self.file
                .write_all(if whole.lacks_newline { b"\n" } else { b"" })?;
        }
        self.file.write_all(line)?;
        self.file.sync_data()
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{TestResult, Verdict};

    fn read(bytes: &[u8]) -> Result<Vec<Record>, InputError> {
        let mut records = Vec::new();
        read_lines(bytes, &mut records)?;
        Ok(records)
    }

    fn written() -> (Vec<Record>, Vec<u8>) {
        let records = vec![
            Record::Start(Box::new(crate::run::tests::header())),
            Record::Test(Box::new(TestResult::new("a", Verdict::Fail))),
            Record::Approach { index: 0 },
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
            let read = read(&bytes[..length]).unwrap();
            assert_eq!(read, records[..whole], "cut at {length}");
        }
    }

    #[test]
    fn a_file_cut_at_any_byte_resumes_with_no_record_lost_or_doubled() {
        let (records, bytes) = written();
        let folder = tempfile::tempdir().unwrap();
        for length in 0..=bytes.len() {
            std::fs::write(folder.path().join(RECORDS_FILE), &bytes[..length]).unwrap();
            let mut kept = Vec::new();
            let mut writer = RecordWriter::resume(folder.path(), &mut kept)
                .unwrap()
                .unwrap();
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
        let writer = RecordWriter::create(folder.path()).unwrap();
        assert!(
            RecordWriter::resume(folder.path(), &mut Vec::new())
                .unwrap_err()
                .to_string()
                .contains("another command")
        );
        drop(writer);
        std::fs::write(&path, "my notes").unwrap();
        RecordWriter::resume(folder.path(), &mut Vec::new()).unwrap_err();
        assert_eq!(std::fs::read(&path).unwrap(), b"my notes");
    }

    #[test]
    fn nothing_follows_a_record_that_was_lost() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(RECORDS_FILE);
        let mut writer = RecordWriter::create(folder.path()).unwrap();
        let end = Record::End { elapsed_s: 0.1 };
        let writable = std::mem::replace(&mut writer.file, File::open(&path).unwrap());
        writer.append(&end).unwrap_err();
        writer.file = writable;
        writer.append(&end).unwrap_err();
        assert_eq!(std::fs::read(&path).unwrap(), b"");
    }

    #[test]
    fn damage_in_the_middle_is_an_error() {
        let text = String::from_utf8(written().1).unwrap();
        let error = read(text.replace("\"fail\"", "fail").as_bytes()).unwrap_err();
        assert_eq!(error.line(), Some(2));
    }

    #[test]
    fn records_whose_keys_were_sorted_read_the_same() {
        let (records, _) = written();
        let sorted = |record| serde_json::to_value(record).unwrap().to_string() + "\n";
        let text: String = records.iter().map(sorted).collect();
        assert_eq!(read(text.as_bytes()).unwrap(), records);
    }

    #[test]
    fn a_later_format_is_refused() {
        let text = String::from_utf8(written().1).unwrap();
        let whole = read(text.replace("\"format\":2", "\"format\":3").as_bytes());
        assert_eq!(whole.unwrap_err().advice(), Some("upgrade inkbench"));
        let error = read(&b"{\"record\":\"start\",\"format\":3}\n"[..]).unwrap_err();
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
