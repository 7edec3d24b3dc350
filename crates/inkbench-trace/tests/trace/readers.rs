//! Each capture format, as its writers save it and as it gets damaged.

use inkbench_trace::{EventKind, Recording, Trace, Wire};
use proptest::prelude::*;
use rstest::rstest;

use crate::bus::{BUSY, Bus, decode, decode_as, open, zip};

pub fn sample() -> Bus {
    let mut bus = Bus::idle();
    bus.command(0x61, &[0x80, 0x01, 0x28])
        .command(0x12, &[])
        .set(BUSY, false, 500)
        .set(BUSY, true, 7);
    bus
}

pub const WORDS: [u8; 5] = [0x61, 0x80, 0x01, 0x28, 0x12];

pub fn words(trace: &Trace) -> Vec<u8> {
    trace.words().collect()
}

/// A few commands, each with BUSY low for a while after it.
pub fn any_bus() -> impl Strategy<Value = Bus> {
    let command = (
        any::<u8>(),
        prop::collection::vec(any::<u8>(), 0..4),
        1..300_usize,
    );
    prop::collection::vec(command, 1..4).prop_map(|commands| {
        let mut bus = Bus::idle();
        for (opcode, data, busy) in commands {
            bus.command(opcode, &data)
                .set(BUSY, false, busy)
                .set(BUSY, true, 3);
        }
        bus
    })
}

/// Some bytes to overwrite.
#[derive(Debug)]
pub struct Damage(Vec<(prop::sample::Index, u8)>);

impl Damage {
    pub fn apply(&self, file: &mut [u8]) {
        self.0
            .iter()
            .for_each(|(place, byte)| *place.get_mut(file) = *byte);
    }
}

pub fn any_damage() -> impl Strategy<Value = Damage> {
    prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4).prop_map(Damage)
}

#[rstest]
fn dsl_gives_the_same_trace_as_vcd_whatever_its_blocks(
    #[values(1, 5, 8, 24, 4096)] block_bytes: usize,
) {
    let trace = decode(zip(&sample().dsl_members(block_bytes)))
        .unwrap()
        .trace;
    assert_eq!(words(&trace), WORDS);
    assert_eq!(trace, decode(sample().vcd()).unwrap().trace);
}

#[rstest]
#[case::crlf(|text: &str| text.replace('\n', "\r\n").into_bytes())]
#[case::one_line(|text: &str| text.replace('\n', " ").into_bytes())]
#[case::marked(|text: &str| format!("\u{feff}{text}").into_bytes())]
#[case::utf16(|text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect())]
#[case::sigrok_meta(|text: &str| format!("META samplerate: 10000000\n{text}").into_bytes())]
#[case::unknown_at_first(|text: &str| text.replace("ions $end", "ions $end $dumpvars x0 z1 $end $comment #9 $end").into_bytes())]
#[case::one_bit_vectors(|text: &str| text.replace(" 10\n", " b1 0\n").into_bytes())]
#[case::other_signals(|text: &str| text.replace("$enddefinitions $end", "$var reg 8 # n [7:0] $end $var wire 1 0 clk $end $enddefinitions $end b101 # r1.5 $").into_bytes())]
fn a_vcd_reads_alike_however_it_was_saved(#[case] save: fn(&str) -> Vec<u8>) {
    let text = sample().vcd();
    assert_eq!(
        decode(save(&text)).unwrap().trace,
        decode(text).unwrap().trace
    );
}

#[rstest]
fn ids_of_any_length_are_told_from_those_that_look_alike(#[values(1, 7, 14, 15, 40)] more: usize) {
    let (text, tail) = (sample().vcd(), "a".repeat(more));
    let line = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        ["$var", _, _, id, name, _] => format!("$var wire 1 {id}{tail} {name} $end\n"),
        [time, change] if time.starts_with('#') => {
            let id = &change[1..];
            format!("{time}\n{change}{tail}\nx{id}\nx{id}{tail}a\n")
        }
        _ => format!("{line}\n"),
    };
    let long: String = text.lines().map(line).collect();
    assert_eq!(decode(long).unwrap().trace, decode(text).unwrap().trace);
}

#[test]
fn one_name_in_two_scopes_is_told_apart_by_its_path() {
    let text = sample().vcd().replace(
        "$enddefinitions",
        "$scope module sd $end $var wire 1 ! SCK $end $upscope $end $enddefinitions",
    );
    let text = text.replace(
        "$var wire 1 0 SCK $end",
        "$scope module epd $end $var wire 1 0 SCK $end $upscope $end",
    );
    assert!(
        decode_as(&text, Some("sck=SCK,sda=MOSI"), Wire::Four)
            .unwrap_err()
            .to_string()
            .contains("any of \"epd.SCK\", \"sd.SCK\"")
    );
    assert_eq!(
        words(
            &decode_as(&text, Some("sck=epd.SCK,sda=MOSI"), Wire::Four)
                .unwrap()
                .trace
        ),
        WORDS
    );
}

#[test]
fn a_fine_time_scale_is_not_taken_for_the_sample_rate() {
    let lines = sample()
        .vcd()
        .replace("100 ns", "1ns")
        .replace("at 10 MHz", "");
    let scaled = |word: &str| {
        if word.starts_with('#') {
            format!("{word}00 ")
        } else {
            format!("{word} ")
        }
    };
    let decoded = decode(lines.split_whitespace().map(scaled).collect::<String>()).unwrap();
    assert_eq!(decoded.inferred_rate.unwrap().mhz(), 10.0);
    assert_eq!(decoded.trace, decode(sample().vcd()).unwrap().trace);
}

fn dsl_with(from: &str, to: &str) -> Vec<u8> {
    let mut members = sample().dsl_members(64);
    let (_, header) = members.last_mut().unwrap();
    *header = String::from_utf8_lossy(header)
        .replace(from, to)
        .into_bytes();
    zip(&members)
}

#[rstest]
#[case(Vec::new(), "is empty")]
#[case(vec![0; 100], "neither a trace nor a capture")]
#[case(zip(&sample().dsl_members(64))[..300].to_vec(), "cut short")]
#[case(zip(&sample().dsl_members(64)[1..]), "`L-0/0` cannot be read")]
#[case(dsl_with("mode = 0", "mode = 1"), "oscilloscope")]
#[case(dsl_with("10 MHz", "0 MHz"), "`samplerate`")]
#[case(dsl_with("samples = ", "samples = 999999999"), "over the limit")]
#[case(sample().vcd()[..90].to_owned(), "ends before")]
#[case(sample().vcd() + "#3 10", "time goes back")]
#[case(sample().vcd() + "#99999999999999999999", "not a time")]
#[case(sample().vcd() + "what", "neither a time nor a value change")]
#[case(sample().vcd() + &"1".repeat(300_000), "over the limit")]
#[case(sample().vcd().replace("$timescale", "$date"), "no `$timescale`")]
#[case(Bus::idle().vcd().replace("SCK", "D0"), "suggests the clock")]
#[case(Bus::idle().vcd(), "no whole SPI word")]
fn a_file_that_cannot_be_used_is_named_with_the_cause(
    #[case] file: impl AsRef<[u8]>,
    #[case] cause: &str,
) {
    let error = decode(file).unwrap_err();
    assert!(
        error.to_string().contains("capture: ") && error.to_string().contains(cause),
        "{error}"
    );
    assert!(error.advice().is_some());
}

#[test]
fn a_trace_past_the_size_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "inkbench trace 1\n").unwrap();
    file.as_file()
        .set_len(inkbench_trace::limits::MAX_TRACE_FILE_BYTES + 1)
        .unwrap();
    assert!(
        Recording::open(file.path())
            .err()
            .unwrap()
            .to_string()
            .contains("limit of 128 MiB")
    );
}

#[test]
fn an_exported_capture_keeps_its_edges_and_its_sample_rate() {
    let Ok(Recording::Capture(mut capture)) = open(zip(&sample().dsl_members(64))) else {
        panic!("not a capture")
    };
    let (wiring, mut vcd) = (capture.wiring(&Default::default()).unwrap(), Vec::new());
    capture.write_vcd(&wiring, &mut vcd).unwrap();
    assert_eq!(
        decode(vcd).unwrap().trace,
        decode(sample().vcd()).unwrap().trace
    );
}

#[rstest]
fn a_drawn_trace_keeps_its_words_and_claims_no_timing(
    #[values(Wire::Three, Wire::Four)] wire: Wire,
) {
    let trace = Trace {
        wire,
        .."inkbench trace 1\ncmd 61 80 01\ndata 28\n1ms cmd 12"
            .parse()
            .unwrap()
    };
    let mut vcd = Vec::new();
    trace.write_vcd(&mut vcd).unwrap();
    let read = decode_as(vcd, None, wire).unwrap().trace;
    assert_eq!(words(&read), WORDS);
    assert!(
        read.to_string()
            .contains("cmd 61 80 01 28\n1.000125ms    cmd 12\n"),
        "{read}"
    );
    assert!(
        !read
            .events
            .iter()
            .any(|event| matches!(event.kind, EventKind::Timing(_)))
    );
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn damage_gives_an_error_or_a_trace_that_reads_back(as_dsl: bool, damage in any_damage()) {
        let mut file = if as_dsl { zip(&sample().dsl_members(64)) } else { sample().vcd().into_bytes() };
        damage.apply(&mut file);
        if let Ok(decoded) = decode(file) {
            prop_assert_eq!(words(&decoded.trace.to_string().parse().unwrap()), words(&decoded.trace));
        }
    }

    #[test]
    fn leaving_edges_untimed_changes_nothing_else(samples in prop::collection::vec(0..64_u8, 1..400)) {
        let read = |timed: bool| {
            let Ok(Recording::Capture(mut capture)) = open(Bus(samples.clone()).vcd()) else { return None };
            let map = "sck=SCK,sda=MOSI,dc=D/C,busy=BUSY".parse().unwrap();
            let wiring = capture.wiring(&inkbench_trace::Wanted { map: Some(&map), ..Default::default() }).unwrap();
            if !timed {
                capture.leave_edges_untimed();
            }
            let mut events = capture.decode(&wiring, &Default::default()).ok()?.trace.events;
            events.retain(|event| !timed || !matches!(event.kind, EventKind::Timing(_) | EventKind::Undersampled));
            Some(events)
        };
        prop_assert_eq!(read(false), read(true));
    }

    #[test]
    fn noise_on_every_wire_decodes_in_order(samples in prop::collection::vec(0..64_u8, 1..400)) {
        if let Ok(decoded) = decode_as(Bus(samples).vcd(), Some("sck=SCK,sda=MOSI,dc=D/C,busy=BUSY,rst=RST"), Wire::Four) {
            prop_assert!(decoded.trace.events.is_sorted_by_key(|event| event.time));
        }
    }
}

#[test]
fn a_vcd_rounded_from_an_unknown_rate_claims_no_finer_sample_than_it_had() {
    // 7 MHz is on no list of usual rates, and its times are rounded to nanoseconds.
    let vcd = sample().vcd().replace("100 ns", "1 ns");
    let rounded = vcd
        .lines()
        .skip(1)
        .map(|line| match line.strip_prefix('#') {
            Some(rest) => {
                let (tick, change) = rest.split_once(' ').unwrap_or((rest, ""));
                format!(
                    "#{:.0} {change}\n",
                    tick.parse::<f64>().unwrap() * 1e3 / 7.0
                )
            }
            None => format!("{line}\n"),
        });
    let sampled = decode(rounded.collect::<String>()).unwrap().trace.sampled;
    assert!(
        (143..150).contains(&sampled.unwrap().as_nanos()),
        "{sampled:?}"
    );
}
