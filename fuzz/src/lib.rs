//! Takes a fuzzer's bytes the way that the command takes a file: open, find the channels, decode.

use std::io::{Cursor, Write};
use std::path::Path;

use inkbench_trace::{Protocol, Recording, Trace, Wanted};
use zip::write::SimpleFileOptions;

/// Each of several files is this mark, a name, a line feed and the contents.
pub const MARK: &[u8] = b"\n==> ";

pub fn file(data: &[u8]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, data).unwrap();
    read(file.path());
}

/// Builds the zip around the members, so that checksums do not stop the fuzzer.
pub fn archive(data: &[u8]) {
    if data.starts_with(b"PK") {
        return file(data);
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in members(data) {
        if archive.start_file(name, stored).is_ok() {
            archive.write_all(bytes).unwrap();
        }
    }
    file(archive.finish().unwrap().get_ref());
}

/// The names are not the fuzzer's to choose, so nothing is written outside the folder.
pub fn folder(data: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    for (number, (_, bytes)) in members(data).enumerate() {
        std::fs::write(folder.path().join(format!("digital_{number}.bin")), bytes).unwrap();
    }
    read(folder.path());
}

fn members(mut data: &[u8]) -> impl Iterator<Item = (String, &[u8])> {
    std::iter::from_fn(move || {
        let rest = data.strip_prefix(MARK)?;
        let end = rest.windows(MARK.len()).position(|it| it == MARK);
        let member;
        (member, data) = rest.split_at(end.unwrap_or(rest.len()));
        let mut parts = member.splitn(2, |byte| *byte == b'\n');
        let name = String::from_utf8_lossy(parts.next()?).into_owned();
        Some((name, parts.next().unwrap_or_default()))
    })
}

fn read(path: &Path) {
    match Recording::open(path) {
        Err(error) => assert!(error.advice().is_some(), "{error}"),
        Ok(Recording::Trace(trace)) => reads_back(&trace),
        Ok(Recording::Capture(mut capture)) => {
            let protocol = Protocol {
                read_opcodes: vec![0x71],
            };
            let Ok(wiring) = capture.wiring(&Wanted::default()) else {
                return;
            };
            if let Ok(decoded) = capture.decode(&wiring, &protocol) {
                reads_back(&decoded.trace);
            }
        }
    }
}

/// Whatever is accepted must print as a trace with the same words.
fn reads_back(trace: &Trace) {
    // A short run such as `FF*9999999` would slow the fuzzer to a crawl.
    if trace.words().nth(100_000).is_none() {
        let text = trace.to_string();
        let again: Trace = text
            .parse()
            .unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert!(again.words().eq(trace.words()), "{text}");
    }
}
