//! Tells a trace from a capture, and one capture format from another, by content.

use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use inkbench_input::{InputError, Source};

use crate::Trace;
use crate::capture::{Archive, Capture, Fault};
use crate::limits::MAX_TRACE_FILE_BYTES;

const HEAD_BYTES: u64 = 8192;
const EXPORT: &str = "inkbench reads traces, VCD and DSView .dsl: export the capture as VCD";

/// A file of a panel's traffic.
pub enum Recording {
    Trace(Trace),
    Capture(Box<Capture>),
}

enum Content {
    Trace(Source),
    Capture(Box<Capture>),
}

impl Recording {
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let name = path.display().to_string();
        match recognise(path, &name).map_err(|fault| fault.in_file(&name))? {
            Content::Trace(source) => Trace::parse(&source).map(Self::Trace),
            Content::Capture(capture) => Ok(Self::Capture(capture)),
        }
    }
}

fn recognise(path: &Path, name: &str) -> Result<Content, Fault> {
    let mut file = File::open(path)?;
    let mut head = Vec::new();
    file.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    if head.starts_with(b"PK") {
        return archive(file, name).map(|capture| Content::Capture(capture.into()));
    }
    if head.starts_with(b"<SALEAE>") {
        return Err(unsupported("a Saleae binary export"));
    }
    let start = Source::decode(name, &head);
    let lines = || {
        start
            .text()
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
    };
    if lines().any(|line| line.to_lowercase().starts_with("inkbench")) && !lines().any(opens_vcd) {
        return trace(head, file, name);
    }
    if lines().any(opens_vcd) {
        // PowerShell saves redirected output as UTF-16.
        let text = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(head).chain(file));
        return Capture::vcd(name, Box::new(text)).map(|capture| Content::Capture(capture.into()));
    }
    if start.text().contains('\0') {
        return Err(Fault::new(
            "is neither a trace nor a capture of a known format",
            EXPORT,
        ));
    }
    if lines()
        .next()
        .is_some_and(|line| line.contains([',', ';', '\t']) && !line.contains("cmd"))
    {
        return Err(unsupported("a table (CSV)"));
    }
    trace(head, file, name)
}

fn opens_vcd(line: &str) -> bool {
    [
        "$date",
        "$version",
        "$comment",
        "$timescale",
        "$scope",
        "$var",
    ]
    .iter()
    .any(|keyword| line.starts_with(keyword))
}

fn trace(mut bytes: Vec<u8>, file: File, name: &str) -> Result<Content, Fault> {
    let stated = file.metadata()?.len();
    if stated <= MAX_TRACE_FILE_BYTES {
        file.take(MAX_TRACE_FILE_BYTES).read_to_end(&mut bytes)?;
    }
    if stated.max(bytes.len() as u64) > MAX_TRACE_FILE_BYTES {
        return Err(Fault::new(
            format!(
                "is larger than a trace's limit of {} MiB",
                MAX_TRACE_FILE_BYTES >> 20
            ),
            "split the trace, and check each part",
        ));
    }
    Ok(Content::Trace(Source::decode(name, &bytes)))
}

fn archive(file: File, name: &str) -> Result<Capture, Fault> {
    let archive = Archive::new(BufReader::new(file)).map_err(|error| {
        Fault::new(
            format!("this archive is cut short or damaged ({error})"),
            "copy or save it again; it cannot come through a pipe",
        )
    })?;
    let has = |member| archive.index_for_name(member).is_some();
    if has("header") {
        Capture::dsl(name, archive)
    } else if has("metadata") {
        Err(Fault::new(
            "is a sigrok session, which inkbench does not read",
            "convert it: sigrok-cli -i FILE.sr -O vcd -o FILE.vcd",
        ))
    } else if has("meta.json") {
        Err(unsupported("a Saleae Logic 2 capture"))
    } else {
        Err(Fault::new(
            "is an archive, but not a capture of a known format",
            EXPORT,
        ))
    }
}

fn unsupported(what: &str) -> Fault {
    Fault::new(format!("is {what}, which inkbench does not read"), EXPORT)
}
