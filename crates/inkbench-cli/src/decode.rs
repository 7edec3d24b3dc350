//! `inkbench decode`.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use inkbench_input::InputError;
use inkbench_trace::{Capture, EventKind, Recording, Trace, Wiring};
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::out_file;
use crate::output::{self, JSON_FORMAT};
use crate::traffic::Traffic;

#[derive(Args)]
pub struct Decode {
    #[command(flatten)]
    traffic: Traffic,

    /// What to write
    #[arg(long, default_value = "trace")]
    to: Form,

    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    /// The trace format
    Trace,
    /// Each byte as two hexadecimal digits, one a line
    Words,
    /// The pins, for a waveform viewer
    Vcd,
}

enum Content {
    Trace(Trace),
    /// A capture's own edges, which are copied as they are read.
    Edges(Box<Capture>, Wiring),
}

impl Decode {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let content = self.read()?;
        match &self.output {
            Some(path) => {
                self.write(content, out_file::create(path, Some(&self.traffic.file))?)?;
                if json {
                    output::print_json(
                        &json!({ "format": JSON_FORMAT, "output": path.display().to_string() }),
                    );
                }
            }
            None if json => {
                let mut text = Vec::new();
                self.write(content, &mut text)?;
                output::print_json(
                    &json!({ "format": JSON_FORMAT, "text": String::from_utf8_lossy(&text) }),
                );
            }
            None => self.write(content, Pipe(io::stdout().lock()))?,
        }
        Ok(Exit::Pass)
    }

    fn read(&self) -> Result<Content, InputError> {
        let traffic = &self.traffic;
        let panel = traffic.panel()?;
        let mut trace = match Recording::open(&traffic.file)? {
            Recording::Trace(trace) => traffic.of_trace(trace).trace,
            Recording::Capture(capture) => {
                let wiring = traffic.wiring(&capture, self.to == Form::Trace)?;
                if self.to == Form::Vcd {
                    return Ok(Content::Edges(capture, wiring));
                }
                traffic.of_capture(*capture, &wiring, panel.as_ref())?.trace
            }
        };
        trace.panel = panel.map(|panel| panel.id).or(trace.panel);
        let summary = trace
            .events
            .iter()
            .find(|event| matches!(event.kind, EventKind::Ram { .. }));
        match summary.and_then(|event| event.line) {
            Some(line) if self.to != Form::Trace => Err(InputError::new(
                "a `ram` line holds only a summary of its bytes",
            )
            .in_file(traffic.name())
            .at_line(line)
            .with_help("decode the full trace, not its golden")),
            _ => Ok(Content::Trace(trace)),
        }
    }

    fn write(&self, content: Content, out: impl Write) -> Result<(), InputError> {
        let mut out = BufWriter::new(out);
        let written = match (content, self.to) {
            (Content::Edges(capture, wiring), _) => return capture.write_vcd(&wiring, out),
            (Content::Trace(trace), Form::Trace) => write!(out, "{trace}"),
            (Content::Trace(trace), Form::Words) => trace
                .words()
                .try_for_each(|word| writeln!(out, "{word:02X}")),
            (Content::Trace(trace), Form::Vcd) => trace.write_vcd(&mut out),
        };
        written
            .and_then(|()| out.flush())
            .map_err(|error| self.unwritable(&error))
    }

    fn unwritable(&self, error: &io::Error) -> InputError {
        let name = self
            .output
            .as_deref()
            .unwrap_or(Path::new("standard output"));
        out_file::unwritable(name, error)
    }
}

/// A pipe whose reader may stop early, as `head` does.
struct Pipe<W>(W);

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush(), ())
    }
}

fn unless_closed<T>(result: io::Result<T>, pretended: T) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(pretended),
        other => other,
    }
}
