//! What `check`, `decode` and `diff` share: how to read a trace or a capture.

use std::path::Path;
use std::str::FromStr;

use clap::{Args, ValueEnum};
use inkbench_input::{InputError, printable};
use inkbench_measure::show_duration;
use inkbench_panel::Panel;
use inkbench_procedures::check::DecodedTraffic;
use inkbench_trace::{
    Capture, ChannelMap, Decoded, EventKind, Protocol, Recording, Role, Trace, Wanted, Wire, Wiring,
};

use crate::output;
use crate::reading_bar::with_bar;

#[derive(Args, Default)]
pub struct Traffic {
    /// A panel's id, CONTROLLER:WxH, or the path of a panel file [default: the trace's `panel` line; with
    /// neither, `check` names those that fit]
    #[arg(long)]
    pub panel: Option<String>,

    /// Which channel of a capture carries each signal:
    /// sck=NAME,sda=NAME,cs=…,dc=…,busy=…,rst=…,i2c-scl=…,i2c-sda=… A signal that you leave out is
    /// treated as absent [default: found by name, or by behaviour]
    #[arg(long)]
    map: Option<ChannelMap>,

    /// Whether a capture is 3-wire or 4-wire SPI [default: as its frames show]
    #[arg(long)]
    wire: Option<WireArg>,

    /// The I²C addresses of LM75 sensors, in hex, such as 4F or 48,49; or `none` [default: 48
    /// to 4F]
    #[arg(long, value_name = "ADDRESSES")]
    lm75: Option<Addresses>,
}

#[derive(Clone)]
struct Addresses(Vec<u8>);

impl FromStr for Addresses {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let address = |word: &str| {
            let address = u8::from_str_radix(word.trim().trim_start_matches("0x"), 16).ok();
            (address.filter(|address| *address < 0x80)).ok_or_else(|| {
                format!("{word:?} is not a 7-bit address in hexadecimal, such as 4F")
            })
        };
        let text = text.to_lowercase();
        let words = text.split(',').filter(|_| text != "none");
        words.map(address).collect::<Result<_, _>>().map(Self)
    }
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

/// D/C is needed only to tell commands from data.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Commands,
    WordsOnly,
}

impl Traffic {
    /// The traffic in a file, and the panel that it is for.
    pub fn read(&self, file: &Path) -> Result<(Panel, DecodedTraffic), InputError> {
        let (panel, recording) = self.open(file)?;
        let panel = panel.ok_or_else(|| needs_panel(file, "names no panel"))?;
        let reading = self.reading(recording, Some(&panel))?;
        Ok((panel, reading))
    }

    /// The same, where neither `--panel` nor the file has to name a panel.
    pub fn read_any(&self, file: &Path) -> Result<(Option<Panel>, DecodedTraffic), InputError> {
        let (panel, recording) = self.open(file)?;
        let reading = self.reading(recording, panel.as_ref())?;
        Ok((panel, reading))
    }

    fn open(&self, file: &Path) -> Result<(Option<Panel>, Recording), InputError> {
        let recording = Recording::open(file)?;
        let panel = match (self.panel()?, &recording) {
            (
                None,
                Recording::Trace(Trace {
                    panel: Some(id), ..
                }),
            ) => Some(named_in(file, id)?),
            (given, _) => given,
        };
        Ok((panel, recording))
    }

    /// A second file, to compare with traffic to `panel`.
    pub fn read_other(&self, file: &Path, panel: &Panel) -> Result<Trace, InputError> {
        Ok(self.reading(Recording::open(file)?, Some(panel))?.trace)
    }

    fn reading(
        &self,
        recording: Recording,
        panel: Option<&Panel>,
    ) -> Result<DecodedTraffic, InputError> {
        match recording {
            Recording::Trace(trace) => Ok(self.of_trace(trace)),
            Recording::Capture(mut capture) => {
                let wiring = self.wiring(&mut capture, Need::Commands)?;
                self.of_capture(capture, wiring, panel)
            }
        }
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

    pub fn of_trace(&self, trace: Trace) -> DecodedTraffic {
        if self.map.is_some() {
            output::tell("note: --map has no effect on a trace");
        }
        let trace = Trace {
            wire: self.wire().unwrap_or(trace.wire),
            ..trace
        };
        DecodedTraffic {
            trace: self.with_sensors(trace),
            notes: Vec::new(),
            source: None,
        }
    }

    fn with_sensors(&self, mut trace: Trace) -> Trace {
        let Some(Addresses(addresses)) = &self.lm75 else {
            return trace;
        };
        trace.read_lm75s(addresses);
        let sensors = inkbench_check::sensors(&trace);
        let is_silent = |address: &&u8| sensors.iter().all(|it| it.address != **address);
        for address in addresses.iter().filter(is_silent) {
            output::tell(format_args!(
                "note: no temperature is read from {address:02X}"
            ));
        }
        trace
    }

    /// Chooses the channels, and says which.
    pub fn wiring(&self, capture: &mut Capture, need: Need) -> Result<Wiring, InputError> {
        let wanted = Wanted {
            map: self.map.as_ref(),
            wire: self.wire(),
            commands: need == Need::Commands,
        };
        let wiring = with_bar(capture, |capture| capture.wiring(&wanted))?;
        let absent: Vec<_> = Role::PANEL
            .into_iter()
            .filter(|&role| wiring.has(Role::Sck) && !wiring.has(role))
            .map(Role::key)
            .collect();
        let absent = if absent.is_empty() {
            String::new()
        } else {
            format!(" (absent: {})", absent.join(", "))
        };
        output::tell(format_args!("channels: {wiring}{absent}"));
        for note in &wiring.notes {
            output::tell(printable(&format!("note: {note}")));
        }
        Ok(wiring)
    }

    pub fn of_capture(
        &self,
        mut capture: Box<Capture>,
        wiring: Wiring,
        panel: Option<&Panel>,
    ) -> Result<DecodedTraffic, InputError> {
        let commands = panel
            .into_iter()
            .flat_map(|panel| panel.controller().commands());
        let protocol = Protocol {
            read_opcodes: commands
                .filter(|command| command.reads > 0)
                .map(|command| command.opcode)
                .collect(),
        };
        let decoded = with_bar(&mut capture, |capture| capture.decode(&wiring, &protocol))?;
        let notes = notes(&decoded, &wiring);
        notes
            .iter()
            .for_each(|note| output::tell(format_args!("note: {note}")));
        Ok(DecodedTraffic {
            trace: Trace {
                panel: panel.map(|panel| panel.id.clone()),
                ..self.with_sensors(decoded.trace)
            },
            notes,
            source: Some((capture, wiring)),
        })
    }
}

/// A trace may come from anyone, so it can name a built-in panel or a controller, but never a file.
fn named_in(file: &Path, id: &str) -> Result<Panel, InputError> {
    let found = Panel::built_in().find(|panel| id.eq_ignore_ascii_case(&panel.id));
    let cause = || format!("names the panel `{id}`, which is not built in");
    found
        .cloned()
        .or_else(|| Panel::bare(id))
        .ok_or_else(|| needs_panel(file, &cause()))
}

fn needs_panel(file: &Path, cause: &str) -> InputError {
    let ids: Vec<_> = Panel::built_in().map(|panel| panel.id.as_str()).collect();
    InputError::new(cause.to_owned())
        .in_file(file.display())
        .with_help(format!(
            "give --panel with CONTROLLER:WxH, a panel file, or one of: {}",
            ids.join(", ")
        ))
}

fn notes(decoded: &Decoded, wiring: &Wiring) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(rate) = decoded.inferred_rate {
        notes.push(format!(
            "the file states no sample rate; its edges lie on a grid of {rate}"
        ));
    }
    if decoded.trace.sampled.is_none() {
        notes.push("the file states no sample rate, so no time is given or judged".to_owned());
    }
    if (decoded.trace.events.iter()).any(|event| event.kind == EventKind::Undersampled) {
        notes.push("the sample rate is too low for this bus, so the words may be wrong".to_owned());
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
