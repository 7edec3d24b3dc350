//! Tells a trace from a capture, and one capture format from another, by content.

use std::io::{BufReader, Read};
use std::path::Path;

use inkbench_input::{InputError, Source};

use crate::Trace;
use crate::capture::archive::Archive;
use crate::capture::dsl::Dsl;
use crate::capture::sr::Sr;
use crate::capture::vcd::Vcd;
use crate::capture::{Capture, Fault, Input};
use crate::limits::MAX_TRACE_FILE_BYTES;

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
    let input = Input::open(path)?;
    let head = input.head();
    if head.starts_with(b"PK") {
        return archive(&input, name).map(Content::Capture);
    }
    if head.starts_with(b"<SALEAE>") {
        return Err(unsupported("a Saleae binary export"));
    }
    let start = Source::decode(name, head);
    let lines = || {
        start
            .text()
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
    };
    if lines().any(|line| line.to_lowercase().starts_with("inkbench")) && !lines().any(opens_vcd) {
        return trace(input, name);
    }
    if lines().any(opens_vcd) {
        let vcd = Vcd::open(input.clone())?;
        return Ok(Content::Capture(Capture::new(name, &input, vcd)));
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
    trace(input, name)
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

fn trace(input: Input, name: &str) -> Result<Content, Fault> {
    let stated = input.progress().length().unwrap_or(0);
    let mut bytes = Vec::new();
    if stated <= MAX_TRACE_FILE_BYTES {
        input
            .take(MAX_TRACE_FILE_BYTES + 1)
            .read_to_end(&mut bytes)?;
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

fn archive(input: &Input, name: &str) -> Result<Box<Capture>, Fault> {
    let archive = Archive::new(BufReader::new(input.clone())).map_err(|error| {
        Fault::new(
            format!("this archive is cut short or damaged ({error})"),
            "copy or save it again; it cannot come through a pipe",
        )
    })?;
    let has = |member| archive.index_for_name(member).is_some();
    if has("header") {
        Ok(Capture::new(name, input, Dsl::open(archive)?))
    } else if has("metadata") {
        Ok(Capture::new(name, input, Sr::open(archive)?))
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
