//! Builds captures by hand, edge by edge, and saves them in each format.

use std::fmt::Write as _;
use std::io::{Cursor, Write};

use inkbench_input::InputError;
use inkbench_trace::{Decoded, Protocol, Recording, Wanted, Wire};
use zip::write::SimpleFileOptions;

pub const NAMES: [&str; 6] = ["SCK", "MOSI", "nCS", "D/C", "BUSY", "RST"];
pub const SCK: usize = 0;
pub const SDA: usize = 1;
pub const CS: usize = 2;
pub const DC: usize = 3;
pub const BUSY: usize = 4;
pub const RST: usize = 5;

/// The levels of the six wires, one byte for each sample at 10 MHz.
#[derive(Debug)]
pub struct Bus(pub Vec<u8>);

impl Bus {
    pub fn idle() -> Self {
        Self(vec![1 << CS | 1 << BUSY | 1 << RST; 10])
    }

    /// Changes a wire in the newest sample, then adds `samples` more.
    pub fn set(&mut self, wire: usize, high: bool, samples: usize) -> &mut Self {
        let last = self.0.pop().unwrap() & !(1 << wire) | u8::from(high) << wire;
        self.0.extend(std::iter::repeat_n(last, samples + 1));
        self
    }

    /// Clocks out bits at 2 MHz: three samples low and two high.
    pub fn bits(&mut self, value: u16, count: u32) -> &mut Self {
        for bit in (0..count).rev() {
            self.set(SDA, value >> bit & 1 == 1, 3)
                .set(SCK, true, 2)
                .set(SCK, false, 0);
        }
        self
    }

    pub fn command(&mut self, opcode: u8, data: &[u8]) -> &mut Self {
        self.set(DC, false, 1)
            .set(CS, false, 1)
            .bits(opcode.into(), 8)
            .set(DC, true, 1);
        for &byte in data {
            self.bits(byte.into(), 8);
        }
        self.set(SCK, false, 1).set(CS, true, 4)
    }

    pub fn vcd(&self) -> String {
        let mut text =
            "$comment Acquisition with 6/6 channels at 10 MHz $end\n$timescale 100 ns $end\n"
                .to_owned();
        for (wire, name) in NAMES.iter().enumerate() {
            writeln!(text, "$var wire 1 {wire} {name} $end").unwrap();
        }
        text += "$enddefinitions $end\n";
        for (index, &sample) in self.0.iter().enumerate() {
            let before = index
                .checked_sub(1)
                .map_or(!sample, |earlier| self.0[earlier]);
            for wire in (0..6).filter(|wire| (sample ^ before) >> wire & 1 == 1) {
                writeln!(text, "#{index} {}{wire}", sample >> wire & 1).unwrap();
            }
        }
        text + &format!("#{}\n", self.0.len())
    }

    /// DSView's members. Channels are numbered with gaps, as when some are switched off.
    pub fn dsl_members(&self, block_bytes: usize) -> Vec<(String, Vec<u8>)> {
        let mut header = format!(
            "[version]\nversion = 2\n[header]\ndevice mode = 0\nsamplerate = 10 MHz\ntotal samples = {}\n",
            self.0.len()
        );
        let mut members = Vec::new();
        for (wire, name) in NAMES.iter().enumerate() {
            writeln!(header, "probe{} = {name}", wire * 3).unwrap();
            let pack = |eight: &[u8]| {
                eight
                    .iter()
                    .rev()
                    .fold(0, |byte, sample| byte << 1 | sample >> wire & 1)
            };
            let bytes: Vec<u8> = self.0.chunks(8).map(pack).collect();
            for (block, bytes) in bytes.chunks(block_bytes).enumerate() {
                members.push((format!("L-{}/{block}", wire * 3), bytes.to_vec()));
            }
        }
        members.push(("header".to_owned(), header.into_bytes()));
        members
    }
}

pub fn zip(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in members {
        archive.start_file(name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn open(file: impl AsRef<[u8]>) -> Result<Recording, InputError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("capture");
    std::fs::write(&path, file).unwrap();
    Recording::open(&path)
}

/// Decodes with `71` as the one read command.
pub fn decode_as(
    file: impl AsRef<[u8]>,
    map: Option<&str>,
    wire: Wire,
) -> Result<Decoded, InputError> {
    let Recording::Capture(mut capture) = open(file)? else {
        return Err(InputError::new("a trace"));
    };
    let map = map.map(|map| map.parse().unwrap());
    let wiring = capture.wiring(&Wanted {
        map: map.as_ref(),
        wire: Some(wire),
        commands: false,
    })?;
    capture.decode(
        &wiring,
        &Protocol {
            read_opcodes: vec![0x71],
        },
    )
}

pub fn decode(file: impl AsRef<[u8]>) -> Result<Decoded, InputError> {
    decode_as(file, None, Wire::Four)
}
