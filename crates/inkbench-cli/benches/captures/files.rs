//! Generated captures.

use std::fs::File;
use std::path::Path;

use anyhow::Result;

const NAMES: [&str; 4] = ["CLK", "MOSI", "CS", "DC"];
const WORDS: usize = 60_000;
/// The signals in a simulator's dump that are not the panel's.
const OTHER_SIGNALS: usize = 5_000;

type Writer = fn(&Bus) -> String;

pub const TEXT_FORMATS: [(&str, Writer); 5] = [
    ("sigrok's VCD", |bus| {
        bus.analyser_vcd("$comment Acquisition with 4/4 channels at 24 MHz $end")
    }),
    ("a VCD with no rate", |bus| bus.analyser_vcd("")),
    ("a simulator's VCD of 5,000 signals", Bus::simulator_vcd),
    ("Saleae's CSV", Bus::saleae_csv),
    ("sigrok's CSV", Bus::sigrok_csv),
];

/// A sigrok session of version 2, with its samples so many times over.
pub fn repeat_session(source: &Path, copies: usize, target: &Path) -> Result<()> {
    let mut source = zip::ZipArchive::new(File::open(source)?)?;
    let mut target = zip::ZipWriter::new(File::create(target)?);
    for name in ["version", "metadata"] {
        target.raw_copy_file(source.by_name(name)?)?;
    }
    let parts = source.len() - 2;
    for index in 0..parts * copies {
        let part = source.by_name(&format!("logic-1-{}", index % parts + 1))?;
        target.raw_copy_file_rename(part, format!("logic-1-{}", index + 1))?;
    }
    target.finish()?;
    Ok(())
}

/// Random bytes at 4 MHz, sampled at 24 MHz.
pub struct Bus {
    /// Each sample's levels, in the order of [`NAMES`] from bit 0.
    samples: Vec<u8>,
    /// What `decode --to words` must print.
    pub words: String,
}

impl Bus {
    pub fn random() -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut samples, mut words) = (vec![0b100; 3], String::new());
        for index in 0..WORDS {
            let (byte, dc) = (random.u8(..), u8::from(index % 100 > 0) << 3);
            for bit in (0..8).rev() {
                let low = dc | (byte >> bit & 1) << 1;
                samples.extend([low, low, low, low | 1, low | 1, low | 1]);
            }
            samples.extend(
                [dc].into_iter()
                    .chain([dc | 0b100; 4].into_iter().take(random.usize(1..5))),
            );
            words += &format!("{byte:02X}\n");
        }
        Self { samples, words }
    }

    /// Each change's time in nanoseconds, its levels, and the wires that moved.
    fn changes(&self) -> impl Iterator<Item = (u64, u8, u8)> {
        let before = [!self.samples[0]]
            .into_iter()
            .chain(self.samples.iter().copied());
        let all = (0_u64..).zip(before.zip(&self.samples));
        all.map(|(index, (before, &now))| ((index * 1000 + 12) / 24, now, before ^ now))
            .filter(|(.., moved)| *moved != 0)
    }

    fn analyser_vcd(&self, comment: &str) -> String {
        let mut text = format!("{comment}\n$timescale 1 ns $end\n");
        for (wire, name) in NAMES.iter().enumerate() {
            text += &format!("$var wire 1 {} {name} $end\n", id(wire));
        }
        text += "$enddefinitions $end";
        for (ns, levels, moved) in self.changes() {
            text += &format!("\n#{ns}");
            for wire in (0..NAMES.len()).filter(|wire| moved >> wire & 1 == 1) {
                text += &format!(" {}{}", levels >> wire & 1, id(wire));
            }
        }
        text
    }

    fn simulator_vcd(&self) -> String {
        let mut random = fastrand::Rng::with_seed(2);
        let mut text = "$timescale 1ns $end\n$scope module top $end\n".to_owned();
        let others = (0..OTHER_SIGNALS).map(|signal| format!("net{signal}"));
        for (signal, name) in others.chain(NAMES.map(str::to_owned)).enumerate() {
            text += &format!("$var wire 1 {} {name} $end\n", id(signal));
        }
        text += "$var reg 8 ~~~ count [7:0] $end\n$upscope $end\n$enddefinitions $end\n";
        for (ns, levels, moved) in self.changes() {
            text += &format!("#{ns}\nb{:b} ~~~\n", random.u8(..));
            for _ in 0..random.usize(..8) {
                text += &format!("{}{}\n", random.u8(..2), id(random.usize(..OTHER_SIGNALS)));
            }
            for wire in (0..NAMES.len()).filter(|wire| moved >> wire & 1 == 1) {
                text += &format!("{}{}\n", levels >> wire & 1, id(OTHER_SIGNALS + wire));
            }
        }
        text
    }

    fn saleae_csv(&self) -> String {
        let row = |(ns, levels, _)| format!("{:.9},{}\n", ns as f64 / 1e9, cells(levels));
        format!("Time [s],{}\n", NAMES.join(",")) + &self.changes().map(row).collect::<String>()
    }

    fn sigrok_csv(&self) -> String {
        let rows: String = (self.samples.iter().map(|&levels| cells(levels) + "\n")).collect();
        let names = NAMES.join(", ");
        format!("; Channels (4/4): {names}\n; Samplerate: 24 MHz\nlogic,logic,logic,logic\n{rows}")
    }
}

fn cells(levels: u8) -> String {
    let cell = |wire: u8| ["0", "1"][usize::from(levels >> wire & 1)];
    [0, 1, 2, 3].map(cell).join(",")
}

/// A VCD's id: a number in printable characters.
fn id(signal: usize) -> String {
    let places = std::iter::successors(Some(signal), |rest| (*rest >= 94).then_some(rest / 94));
    places
        .map(|rest| char::from(b'!' + (rest % 94) as u8))
        .collect()
}
