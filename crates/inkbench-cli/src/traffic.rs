//! The arguments that `check` and `decode` share: a trace or a capture, and how to read it.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use inkbench_input::{InputError, printable};
use inkbench_measure::show_duration;
use inkbench_panel::Panel;
use inkbench_trace::{Capture, ChannelMap, Decoded, Protocol, Role, Trace, Wire, Wiring};

use crate::output;

#[derive(Args)]
pub struct Traffic {
    /// A trace, a VCD, or a DSView capture (.dsl)
    pub file: PathBuf,

    /// A panel's id, or the path of a panel file [default: the trace's `panel` line]
    #[arg(long)]
    panel: Option<String>,

    /// A capture's channels: sck=NAME,sda=NAME,cs=…,dc=…,busy=…,rst=… A role that is left out is
    /// absent [default: found by name]
    #[arg(long)]
    map: Option<ChannelMap>,

    /// The kind of SPI in a capture [default: 4]
    #[arg(long)]
    wire: Option<WireArg>,
}

#[derive(Clone, Copy, ValueEnum)]
enum WireArg {
    /// 9-bit words, with the D/C bit first
    #[value(name = "3")]
    Three,
    /// 8-bit words, and a D/C wire
    #[value(name = "4")]
    Four,
}

/// A trace, and what its reader should know of the capture behind it.
pub struct Reading {
    pub trace: Trace,
    pub notes: Vec<String>,
    /// Chip select cut words short, so the bytes cannot be trusted.
    pub misframed: bool,
}

impl Traffic {
    pub fn name(&self) -> String {
        printable(&self.file.display().to_string())
    }

    pub fn panel(&self) -> Result<Option<Panel>, InputError> {
        self.panel.as_deref().map(Panel::load).transpose()
    }

    fn wire(&self) -> Option<Wire> {
        self.wire.map(|wire| match wire {
            WireArg::Three => Wire::Three,
            WireArg::Four => Wire::Four,
        })
    }

    pub fn of_trace(&self, trace: Trace) -> Reading {
        if self.map.is_some() {
            output::tell("note: --map has no effect on a trace");
        }
        let trace = Trace {
            wire: self.wire().unwrap_or(trace.wire),
            ..trace
        };
        Reading {
            trace,
            notes: Vec::new(),
            misframed: false,
        }
    }

    /// Chooses the channels, and says which. D/C is needed only to tell commands from data.
    pub fn wiring(&self, capture: &Capture, wants_commands: bool) -> Result<Wiring, InputError> {
        let needs_dc = wants_commands && self.wire() != Some(Wire::Three);
        let wiring = capture.wiring(self.map.as_ref(), needs_dc)?;
        let absent: Vec<_> = Role::ALL
            .into_iter()
            .filter(|&role| !wiring.has(role))
            .map(Role::key)
            .collect();
        let absent = if absent.is_empty() {
            String::new()
        } else {
            format!(" (absent: {})", absent.join(", "))
        };
        output::tell(format_args!("channels: {wiring}{absent}"));
        Ok(wiring)
    }

    pub fn of_capture(
        &self,
        capture: Capture,
        wiring: &Wiring,
        panel: Option<&Panel>,
    ) -> Result<Reading, InputError> {
        let commands = panel
            .into_iter()
            .flat_map(|panel| panel.controller().commands());
        let protocol = Protocol {
            wire: self.wire().unwrap_or_default(),
            read_opcodes: commands
                .filter(|command| command.reads > 0)
                .map(|command| command.opcode)
                .collect(),
        };
        let decoded = capture.decode(wiring, &protocol)?;
        let notes = notes(&decoded, wiring);
        notes
            .iter()
            .for_each(|note| output::tell(format_args!("note: {note}")));
        Ok(Reading {
            misframed: decoded.framing.broken_words > 0 && wiring.has(Role::Cs),
            trace: Trace {
                panel: panel.map(|panel| panel.id.clone()),
                ..decoded.trace
            },
            notes,
        })
    }
}

fn notes(decoded: &Decoded, wiring: &Wiring) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(rate) = decoded.inferred_rate {
        notes.push(format!(
            "the file states no sample rate; its edges lie on a grid of {rate}"
        ));
    }
    if decoded.framing.starts_in_a_word {
        notes
            .push("the capture starts inside a word, so its first frame may be misread".to_owned());
    }
    if let Some(first) = decoded.framing.first_broken {
        let advice = if wiring.has(Role::Cs) {
            "check --wire, the channels, and that the sample rate is several times the clock"
        } else {
            "probe chip select to be sure of the framing"
        };
        let count = decoded.framing.broken_words;
        notes.push(format!(
            "unfinished words were dropped ({count}, the first at {}); {advice}",
            show_duration(first)
        ));
    }
    notes
}
