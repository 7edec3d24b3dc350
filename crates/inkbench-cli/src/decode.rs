//! `inkbench decode`.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use inkbench_input::InputError;
use inkbench_panel::Ink;
use inkbench_procedures::{Outputs, unwritable};
use inkbench_trace::{Capture, EventKind, Recording, Trace, Wiring};
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, Format, JSON_FORMAT};
use crate::reading_bar::with_bar;
use crate::traffic::{Need, Traffic};

/// As much as a pipe takes at once.
const OUTPUT_BUFFER_BYTES: usize = 64 << 10;

#[derive(Args)]
pub struct Decode {
    /// A trace, or a capture: .sr, .dsl, .sal, VCD, CSV, or the folder of Logic 2's binary export
    file: PathBuf,
    #[command(flatten)]
    traffic: Traffic,

    /// What to write
    #[arg(long, default_value = "trace")]
    to: Form,

    /// With --to png, draw the picture after this refresh; the first is 1 [default: the last]
    #[arg(long, value_name = "N")]
    refresh: Option<usize>,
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
    /// The picture that a refresh shows
    Png,
}

enum Content {
    Trace(Trace),
    /// A capture's own edges, which are copied as they are read.
    Edges(Box<Capture>, Wiring),
    Png(Vec<u8>),
}

impl Decode {
    pub fn run(self, format: Format) -> Result<Exit, Failure> {
        if self.refresh.is_some() && self.to != Form::Png {
            return Err(InputError::new("--refresh chooses a picture")
                .with_help("add --to png")
                .into());
        }
        if let Some(path) = &self.output {
            Outputs::default()
                .sparing([&self.file])
                .sparing(&self.traffic.panel)
                .file(path)?;
        }
        let content = if self.to == Form::Png {
            self.picture(format)?
        } else {
            self.read()?
        };
        match &self.output {
            Some(path) => {
                self.write(
                    content,
                    File::create(path).map_err(|error| unwritable(path, &error))?,
                )?;
                if format == Format::Json {
                    output::print_json(
                        &json!({ "format": JSON_FORMAT, "output": path.display().to_string() }),
                    );
                }
            }
            None if format == Format::Json => {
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

    fn picture(&self, format: Format) -> Result<Content, InputError> {
        if self.output.is_none() && (format == Format::Json || io::stdout().is_terminal()) {
            return Err(InputError::new("a PNG is not text").with_help("give it a file, with -o"));
        }
        let (panel, reading) = self.traffic.read(&self.file)?;
        let (mut refreshes, mut chosen) = (0, None);
        inkbench_check::each_picture(&reading.trace, &panel, |_, picture| {
            refreshes += 1;
            if self.refresh.is_none_or(|wanted| wanted == refreshes) {
                chosen = Some(picture.clone());
            }
        });
        let picture = chosen.ok_or_else(|| {
            let (cause, help) = match refreshes {
                0 => (
                    "has no refresh, so it shows no picture".to_owned(),
                    "check the panel, and that the recording is whole",
                ),
                _ => (
                    format!("has refreshes 1 to {refreshes}"),
                    "give --refresh one of those",
                ),
            };
            InputError::new(cause)
                .in_file(self.file.display())
                .with_help(help)
        })?;
        if refreshes > 1 && self.refresh.is_none() {
            output::tell(format_args!(
                "note: this is the last of {refreshes} refreshes; --refresh chooses another"
            ));
        }
        if picture.has(Ink::Unknown) {
            output::tell("note: the grey pixels are those that the trace does not give");
        }
        Ok(Content::Png(picture.to_png()))
    }

    fn read(&self) -> Result<Content, InputError> {
        let traffic = &self.traffic;
        let panel = traffic.panel()?;
        let mut trace = match Recording::open(&self.file)? {
            Recording::Trace(trace) => traffic.of_trace(trace).trace,
            Recording::Capture(mut capture) => {
                let wiring = traffic.wiring(
                    &mut capture,
                    if self.to == Form::Trace {
                        Need::Commands
                    } else {
                        Need::WordsOnly
                    },
                )?;
                if self.to == Form::Vcd {
                    return Ok(Content::Edges(capture, wiring));
                }
                if self.to == Form::Words {
                    capture.leave_edges_untimed();
                }
                traffic.of_capture(capture, wiring, panel.as_ref())?.trace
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
            .in_file(self.file.display())
            .at_line(line)
            .with_help("decode the full trace, not its golden")),
            _ => Ok(Content::Trace(trace)),
        }
    }

    fn write(&self, content: Content, out: impl Write) -> Result<(), InputError> {
        let mut out = BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, out);
        let written = match (content, self.to) {
            (Content::Edges(mut capture, wiring), _) => {
                let copy = |capture: &mut Capture| capture.write_vcd(&wiring, out);
                // A bar would overwrite the text.
                return match self.output.is_none() && io::stdout().is_terminal() {
                    true => copy(&mut capture),
                    false => with_bar(&mut capture, copy),
                };
            }
            (Content::Png(bytes), _) => out.write_all(&bytes),
            (Content::Trace(trace), Form::Trace | Form::Png) => write!(out, "{trace}"),
            (Content::Trace(trace), Form::Words) => trace.write_words(&mut out),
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
        unwritable(name, error)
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
