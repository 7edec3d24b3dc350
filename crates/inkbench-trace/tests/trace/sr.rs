//! sigrok's sessions, of each version and sample size, and damaged.

use proptest::prelude::*;
use rstest::rstest;

use crate::bus::{BUSY, Bus, decode, zip};

type Members = Vec<(String, Vec<u8>)>;

fn sample() -> Bus {
    let mut bus = Bus::idle();
    bus.command(0x61, &[0x80, 0x01, 0x28])
        .set(BUSY, false, 5000)
        .set(BUSY, true, 7)
        .command(0x12, &[]);
    bus
}

/// Version 2, with the wires spread over the sample and noise in the bits that have no name.
fn session(bus: &Bus, unit: usize, member_bytes: usize) -> Members {
    let place = |wire: usize| wire * (unit * 8 - 1) / 5;
    let mut bytes = Vec::new();
    for (index, levels) in bus.0.iter().enumerate() {
        let mut sample = vec![(index * 37) as u8; unit];
        for wire in 0..6 {
            let (byte, bit) = (&mut sample[place(wire) / 8], place(wire) % 8);
            *byte = *byte & !(1 << bit) | (levels >> wire & 1) << bit;
        }
        bytes.extend(sample);
    }
    let mut metadata = format!(
        "[global]\nunitsize=99\n\n[device 1]\ncapturefile=logic-1\ntotal probes=32\nsamplerate=10 MHz\nunitsize={unit}\n"
    );
    for (wire, name) in crate::bus::NAMES.iter().enumerate() {
        metadata += &format!("probe{}={name}\n", place(wire) + 1);
    }
    let parts = (bytes.chunks(member_bytes).zip(1..))
        .map(|(part, number)| (format!("logic-1-{number}"), part.to_vec()));
    let mut members: Members = parts.collect();
    members.sort();
    members.push(("analog-1-7-1".into(), vec![1; 8]));
    members.push(("version".into(), "2".into()));
    members.push(("metadata".into(), metadata.into()));
    members
}

fn edited(mut members: Members, from: &str, to: &str) -> Members {
    let (_, metadata) = members.last_mut().unwrap();
    *metadata = String::from_utf8_lossy(metadata).replace(from, to).into();
    members
}

fn with(from: &str, to: &str) -> Vec<u8> {
    zip(&edited(session(&sample(), 2, 999), from, to))
}

fn without(name: &str) -> Members {
    let mut members = session(&sample(), 2, 999);
    members.retain(|member| member.0 != name);
    members
}

/// Ten members, of which the directory says that each inflates to `size` bytes.
fn claiming(size: u32) -> Vec<u8> {
    let mut file = zip(&session(&sample(), 2, 999));
    for at in 0..file.len() - 54 {
        if file[at..].starts_with(b"PK\x01\x02") && file[at + 46..].starts_with(b"logic") {
            file[at + 24..at + 28].copy_from_slice(&size.to_le_bytes());
        }
    }
    file
}

#[rstest]
fn any_sample_size_gives_the_trace_of_the_vcd(#[values(1, 2, 3, 4, 8, 17)] unit: usize) {
    let trace = decode(zip(&session(&sample(), unit, 401 * unit + 1)));
    assert_eq!(trace.unwrap().trace, decode(sample().vcd()).unwrap().trace);
}

#[test]
fn version_1_has_one_member_and_spaces_in_its_metadata() {
    let mut members = edited(session(&sample(), 1, usize::MAX), "=", " = ");
    members[0].0 = "logic-1".into();
    members[2].1 = "1".into();
    let trace = decode(zip(&edited(
        members,
        "\nprobe",
        "\r\n trigger3 = 1\r\nprobe",
    )));
    assert_eq!(trace.unwrap().trace, decode(sample().vcd()).unwrap().trace);
}

#[rstest]
fn with_no_rate_there_are_words_and_no_times(#[values("", "samplerate=0 Hz")] rate: &str) {
    let trace = decode(with("samplerate=10 MHz", rate)).unwrap().trace;
    assert!(trace.words().eq([0x61, 0x80, 0x01, 0x28, 0x12]));
    assert!(trace.events.iter().all(|event| event.time.is_none()));
    assert!(!trace.to_string().contains("timing"));
}

#[rstest]
#[case(with("unitsize=2", "unitsize=0"), "`unitsize`")]
#[case(with("unitsize=2", "unitsize=4000000000"), "over the limit of 128")]
#[case(with("10 MHz", "fast"), "`samplerate`")]
#[case(with("capturefile", "analog1"), "no logic channels")]
#[case(with("[global]", &" ".repeat(2 << 20)), "`metadata` is over the limit")]
#[case(zip(&without("logic-1-3")), "`logic-1-3` cannot be read")]
#[case(zip(&without("version")), "`version` cannot be read")]
#[case(zip(&[without("version"), vec![("version".into(), "3".into())]].concat()), "version 2")]
#[case(claiming(u32::MAX - 1), "over the limit of 32 GiB")]
#[case(claiming(10), "`logic-1-1` cannot be read")]
#[case(claiming(5000), "`logic-1-1` cannot be read")]
fn a_session_that_cannot_be_used_says_why(#[case] file: Vec<u8>, #[case] cause: &str) {
    let error = decode(file).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 64, ..crate::seeded() })]

    #[test]
    fn any_samples_read_as_their_vcd_does(
        samples in prop::collection::vec(0..64_u8, 1..400),
        unit in 1..6_usize,
        member_bytes in 100..900_usize,
    ) {
        let bus = Bus(samples);
        let read = |file: &[u8]| {
            let map = Some("sck=SCK,sda=MOSI,dc=D/C,busy=BUSY,rst=RST");
            crate::bus::decode_as(file, map, inkbench_trace::Wire::Four).ok().map(|it| it.trace)
        };
        prop_assert_eq!(read(&zip(&session(&bus, unit, member_bytes))), read(bus.vcd().as_bytes()));
    }

    #[test]
    fn damage_gives_an_error_or_the_same_words(place: prop::sample::Index, byte: u8) {
        let mut file = zip(&session(&sample(), 1, usize::MAX));
        *place.get_mut(&mut file) = byte;
        if let Ok(decoded) = decode(file) {
            prop_assert!(decoded.trace.words().eq([0x61, 0x80, 0x01, 0x28, 0x12]));
        }
    }
}
