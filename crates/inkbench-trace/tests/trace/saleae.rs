//! Logic 2's captures and binary exports, of each version, and damaged.

use inkbench_input::InputError;
use inkbench_trace::{Protocol, Recording, Trace, Wanted};
use proptest::prelude::*;
use rstest::rstest;

use crate::bus::{NAMES, decode, zip};
use crate::readers::{WORDS, any_bus, any_damage, sample, words};
use crate::writers::Members;

fn edited(mut members: Members, index: usize, edit: impl FnOnce(&mut Vec<u8>)) -> Members {
    edit(&mut members[index].1);
    members
}

fn sal_with(edit: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    zip(&edited(sample().sal_members(2, 100, None), 0, edit))
}

fn sal_with_meta(json: &str) -> Vec<u8> {
    zip(&edited(sample().sal_members(2, 100, None), 6, |meta| {
        *meta = json.into()
    }))
}

fn channels_of(file: Vec<u8>) -> String {
    let Ok(Recording::Capture(mut capture)) = crate::bus::open(file) else {
        panic!("not a capture")
    };
    capture.wiring(&Wanted::default()).unwrap().to_string()
}

/// The trace and the notes of an export, opened by `given` inside its folder.
fn export(files: &Members, given: &str) -> Result<(Trace, String), InputError> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let Recording::Capture(mut capture) = Recording::open(&folder.path().join(given))? else {
        panic!("not a capture")
    };
    let map = "sck=Channel 0,sda=Channel 1,cs=Channel 2,dc=Channel 3,busy=Channel 4,rst=Channel 5";
    let wiring = capture.wiring(&Wanted {
        map: Some(&map.parse().unwrap()),
        ..Wanted::default()
    })?;
    let read_opcodes = vec![0x71];
    let decoded = capture.decode(&wiring, &Protocol { read_opcodes })?;
    Ok((decoded.trace, wiring.notes.join("\n")))
}

#[rstest]
fn only_the_trim_range_is_decoded_and_it_keeps_its_times(#[values(1, 2)] version: u32) {
    // The first frame ends at sample 173, and the second is over by 222.
    let trace = decode(zip(&sample().sal_members(version, 64, Some([175, 299]))))
        .unwrap()
        .trace;
    assert_eq!(words(&trace), [0x12]);
    assert_eq!(trace.events.last().unwrap().time.unwrap().as_micros(), 30);
}

#[test]
fn a_run_may_be_longer_than_32_bits() {
    // 57 91 FF FF 7F is 6,211,764,224 samples in a file that Logic 2 saved.
    let mut members = sample().sal_members(2, 10_000, None);
    for (_, file) in &mut members[..6] {
        let (level, end) = (file[file.len() - 1] & 1, sample().0.len() as u64);
        file[43] = 2;
        file.extend([end, end + 6_211_764_224].map(u64::to_le_bytes).concat());
        file.extend([
            level, 0, 5, 0, 0, 0, 0, 0, 0, 0, 0x57, 0x91, 0xFF, 0xFF, 0x7F,
        ]);
    }
    let trace = decode(zip(&members)).unwrap().trace;
    assert_eq!(
        trace.events.last().unwrap().time.unwrap().as_millis(),
        621_176
    );
}

#[test]
fn names_are_found_in_the_rows_of_2020() {
    let rows = NAMES.iter().enumerate().map(|(wire, name)| {
        format!(
            r#"{{"type":"Digital","index":{},"name":"{name}"}}"#,
            wire * 2
        )
    });
    let json = format!(
        r#"{{"data":{{"rowsSettings":[{}]}}}}"#,
        rows.collect::<Vec<_>>().join(",")
    );
    assert_eq!(
        channels_of(sal_with_meta(&json)),
        "sck=SCK,sda=MOSI,cs=nCS,dc=D/C,busy=BUSY,rst=RST"
    );
}

#[test]
fn the_roles_given_to_logics_analyser_are_taken() {
    let json = r#"{"data":{"analyzers":[{"type":"SPI","settings":[
        {"title":"MOSI","setting":{"value":6}},{"title":"MISO","setting":{"value":null}},
        {"title":"Clock","setting":{"value":0}},{"title":"Enable","setting":{"value":4}}]}]}}"#;
    let channels = channels_of(sal_with_meta(json));
    assert!(
        channels.starts_with("sck=Channel 0,sda=Channel 6,cs=Channel 4"),
        "{channels}"
    );
}

#[rstest]
#[case(sal_with(|file| file[8] = 3), "version 3", "Export Data")]
#[case(sal_with(|file| file[0] = 0), "does not begin with", "again")]
#[case(sal_with(|file| file[24] = 0xFF), "sample rate", "again")]
#[case(sal_with(|file| file[23] += 1), "differ in sample rate", "again")]
#[case(sal_with(|file| file[50] = 0x7F), "cut short", "again")]
#[case(sal_with(|file| file[67] = 2), "2 as a level", "again")]
#[case(sal_with(|file| file[77] += 1), "do not add up", "again")]
#[case(sal_with(|file| file[77] -= 1), "do not add up", "again")]
#[case(sal_with(|file| file[77..90].fill(0xFF)), "do not add up", "again")]
#[case(sal_with(|file| file.truncate(90)), "cut short", "again")]
#[case(sal_with(|file| file.push(0)), "goes on after", "again")]
#[case(sal_with_meta("{"), "`meta.json` cannot be read", "again")]
#[case(zip(&[("meta.json".into(), "{}".into())]), "no digital channels", "digital")]
#[case(zip(&sample().sal_members(2, 100, Some([9, 3]))), "trim range", "again")]
fn a_damaged_sal_is_refused(#[case] file: Vec<u8>, #[case] cause: &str, #[case] advice: &str) {
    let error = decode(file).unwrap_err();
    assert!(error.to_string().contains(cause), "{error}");
    assert!(error.advice().unwrap().contains(advice));
}

#[rstest]
fn an_export_opens_by_its_folder_or_any_file(#[values("", "digital_3.bin")] given: &str) {
    let mut files = sample().binary_files(0, -0.25);
    files.push(("analog_0.bin".into(), b"<SALEAE>\0\0\0\0\x01\0\0\0".into()));
    files.push(("firmware.bin".into(), vec![0; 99]));
    let (trace, notes) = export(&files, given).unwrap();
    assert_eq!(words(&trace), WORDS);
    assert!(
        notes.contains("digital_0.bin, digital_1.bin, ") && notes.contains("250"),
        "{notes}"
    );
}

#[rstest]
#[case(|file: &mut Vec<u8>| file[8] = 2, "version 2")]
#[case(|file: &mut Vec<u8>| file[12] = 1, "analog")]
#[case(|file: &mut Vec<u8>| file[12] = 100, "unpacked from a .sal")]
#[case(|file: &mut Vec<u8>| file[34] += 1, "not of one capture")]
#[case(|file: &mut Vec<u8>| file[36..44].fill(0xFF), "cut short")]
#[case(|file: &mut Vec<u8>| file[44..52].fill(0xFF), "NaN s as a time")]
#[case(|file: &mut Vec<u8>| file[52..60].fill(0), "go back")]
#[case(|file: &mut Vec<u8>| file.clear(), "cut short")]
fn a_damaged_export_is_refused(#[case] edit: fn(&mut Vec<u8>), #[case] cause: &str) {
    let error = export(&edited(sample().binary_files(0, 0.0), 1, edit), "").unwrap_err();
    let error = error.to_string();
    assert!(
        error.contains(cause) && error.contains("digital_1.bin"),
        "{error}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..crate::seeded() })]

    #[test]
    fn a_sal_gives_the_same_trace_as_a_vcd(bus in any_bus(), version in 1..3_u32, chunk in 1..3000_usize) {
        let sal = zip(&bus.sal_members(version, chunk, None));
        prop_assert_eq!(decode(sal).unwrap().trace, decode(bus.vcd()).unwrap().trace);
    }

    #[test]
    fn an_export_gives_the_same_trace_as_a_vcd(bus in any_bus(), version in 0..2_u32, begin in -99.0..0.0) {
        let (trace, _) = export(&bus.binary_files(version, begin), "").unwrap();
        prop_assert_eq!(trace, decode(bus.vcd()).unwrap().trace);
    }

    #[test]
    fn damage_gives_a_trace_or_advice(version in 0..4_u32, member in 0..6_usize, damage in any_damage()) {
        let read = match version {
            0 | 1 => export(&edited(sample().binary_files(version, 0.0), member, |it| damage.apply(it)), "").map(drop),
            _ => decode(zip(&edited(sample().sal_members(version - 1, 100, None), member, |it| damage.apply(it)))).map(drop),
        };
        prop_assert!(read.err().is_none_or(|error| error.advice().is_some()));
    }
}
