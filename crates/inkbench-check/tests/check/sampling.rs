//! A logic analyser: it samples exact edges, and its file is decoded as a user's would be.

use std::collections::BTreeMap;
use std::fmt::Write;

use inkbench_input::InputError;
use inkbench_trace::{Protocol, Recording, Trace, Wanted, Wire};

/// Each channel's name and first level.
const CHANNELS: [(&str, bool); 6] = [
    ("sck", false),
    ("sda", false),
    ("cs", true),
    ("dc", true),
    ("rst", true),
    ("busy", true),
];
pub const SCK: usize = 0;
pub const SDA: usize = 1;
pub const CS: usize = 2;
pub const DC: usize = 3;
pub const RST: usize = 4;
pub const BUSY: usize = 5;
/// The one command whose data is taken to be read.
pub const READ: u8 = 0x55;

/// When, in ns, a channel takes a level.
pub type Edge = (u64, usize, bool);

#[derive(Clone, Copy, Debug)]
pub struct Analyser {
    pub sample_ns: u64,
    /// The capture begins here.
    pub start_ns: u64,
    pub states_rate: bool,
    pub map: &'static str,
    pub wire: Wire,
}

impl Analyser {
    pub fn every(sample_ns: u64) -> Self {
        Self {
            sample_ns,
            start_ns: 0,
            states_rate: true,
            map: "sck=sck,sda=sda,cs=cs,dc=dc,rst=rst",
            wire: Wire::Four,
        }
    }

    /// A sample holds each channel's last level, so a pulse between two samples is lost.
    fn vcd(self, edges: &[Edge]) -> String {
        let mut edges = edges.to_vec();
        edges.sort_by_key(|&(time, ..)| time);
        let mut levels = CHANNELS.map(|(_, high)| high);
        let mut samples = BTreeMap::from([(0, levels)]);
        for (time, channel, high) in edges {
            levels[channel] = high;
            let since_start = time.saturating_sub(self.start_ns);
            samples.insert(since_start.next_multiple_of(self.sample_ns), levels);
        }
        let mut text = "$timescale 1 ns $end\n".to_owned();
        if self.states_rate {
            let hz = 1e9 / self.sample_ns as f64;
            writeln!(text, "$comment samplerate: {hz} Hz $end").unwrap();
        }
        for (id, (name, _)) in CHANNELS.iter().enumerate() {
            writeln!(text, "$var wire 1 {id} {name} $end").unwrap();
        }
        text += "$enddefinitions $end\n";
        let mut before = [None; CHANNELS.len()];
        for (time, levels) in &samples {
            for (id, &high) in levels.iter().enumerate() {
                if before[id].replace(high) != Some(high) {
                    writeln!(text, "#{time} {}{id}", u8::from(high)).unwrap();
                }
            }
        }
        text
    }

    pub fn capture(self, edges: &[Edge]) -> Result<Trace, InputError> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, self.vcd(edges)).unwrap();
        let Ok(Recording::Capture(mut capture)) = Recording::open(file.path()) else {
            panic!("not a capture")
        };
        let wiring = capture.wiring(&Wanted {
            map: Some(&self.map.parse().unwrap()),
            wire: Some(self.wire),
            ..Wanted::default()
        })?;
        let protocol = Protocol {
            read_opcodes: vec![READ],
        };
        Ok(capture.decode(&wiring, &protocol)?.trace)
    }
}

/// A host that drives SPI mode 0 at 5 MHz.
pub struct Host {
    pub edges: Vec<Edge>,
    pub now: u64,
}

impl Host {
    pub const HALF_PERIOD_NS: u64 = 100;

    pub fn new() -> Self {
        Self {
            edges: Vec::new(),
            now: 10_000,
        }
    }

    /// Sets a level, and then waits.
    pub fn set(&mut self, channel: usize, high: bool, ns: u64) -> &mut Self {
        self.edges.push((self.now, channel, high));
        self.now += ns;
        self
    }

    /// The low `count` bits of `value`.
    pub fn bits(&mut self, value: u32, count: u32) -> &mut Self {
        for bit in (0..count).rev() {
            self.set(SDA, value >> bit & 1 == 1, Self::HALF_PERIOD_NS)
                .set(SCK, true, Self::HALF_PERIOD_NS)
                .set(SCK, false, 0);
        }
        self
    }

    pub fn select(&mut self, dc: bool) -> &mut Self {
        self.set(DC, dc, 300).set(CS, false, 500)
    }

    pub fn deselect(&mut self) -> &mut Self {
        self.set(SCK, false, 500).set(CS, true, 1100)
    }

    pub fn frame(&mut self, dc: bool, value: u32, count: u32) -> &mut Self {
        self.select(dc).bits(value, count).deselect()
    }

    /// A command and its data in one frame.
    pub fn command(&mut self, opcode: u8, data: &[u8]) -> &mut Self {
        self.select(false).bits(opcode.into(), 8).set(DC, true, 300);
        for &byte in data {
            self.bits(byte.into(), 8);
        }
        self.deselect()
    }
}
