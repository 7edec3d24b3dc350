//! A capture's copy as a VCD has a step for each sample, and decodes as the capture does.

use inkbench_trace::{Recording, Wanted};
use rstest::rstest;

use crate::bus::{Bus, decode, open, zip};

fn bus() -> Bus {
    let mut bus = Bus::idle();
    bus.command(0x61, &[0x80, 0x01, 0x28]).command(0x12, &[]);
    bus
}

fn copy(file: &[u8]) -> String {
    let Ok(Recording::Capture(mut capture)) = open(file) else {
        panic!("not a capture");
    };
    let wiring = capture.wiring(&Wanted::default()).unwrap();
    let mut copy = Vec::new();
    capture.write_vcd(&wiring, &mut copy).unwrap();
    String::from_utf8(copy).unwrap()
}

/// The bus in ticks of 1 ns.
fn fine(comment: &str, period_ns: f64) -> String {
    let vcd = bus().vcd().replace("100 ns", "1 ns");
    let vcd = vcd.replace("Acquisition with 6/6 channels at 10 MHz", comment);
    let stretched = vcd.split_inclusive([' ', '\n']).map(|word| {
        match word
            .strip_prefix('#')
            .map(|tick| tick.trim().parse::<f64>())
        {
            Some(tick) => format!("#{} ", (tick.unwrap() * period_ns).round()),
            None => word.to_owned(),
        }
    });
    stretched.collect()
}

fn dsl(rate: &str) -> Vec<u8> {
    let mut members = bus().dsl_members(64);
    let header = &mut members.last_mut().unwrap().1;
    let text = String::from_utf8_lossy(header).replace("10 MHz", rate);
    *header = text.into_bytes();
    zip(&members)
}

#[rstest]
#[case(dsl("125 MHz"), "8 ns")]
#[case(dsl("24 MHz"), "41666666 fs")]
#[case(fine("samplerate: 10 MHz", 100.0).into_bytes(), "100 ns")]
#[case(fine("samplerate: 10 MHz", 200.0).into_bytes(), "100 ns")]
#[case(fine("samplerate: 10 MHz", 130.0).into_bytes(), "1 ns")]
#[case(fine("no rate", 2000.0).into_bytes(), "2 us")]
fn the_copy_gives_the_same_trace(#[case] file: Vec<u8>, #[case] timescale: &str) {
    let copy = copy(&file);
    assert!(
        copy.contains(&format!("$timescale {timescale} $")),
        "{copy}"
    );
    assert_eq!(decode(copy).unwrap().trace, decode(file).unwrap().trace);
}

#[rstest]
fn rounded_times_go_back_on_their_samples(
    #[values("samplerate: 24 MHz", "no rate")] comment: &str,
) {
    let copy = copy(fine(comment, 1e3 / 24.0).as_bytes());
    let original = decode(dsl("24 MHz")).unwrap().trace;
    assert_eq!(decode(copy).unwrap().trace, original);
}
