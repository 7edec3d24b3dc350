//! Other people's captures, decoded, against what independent tools found in them.

#![cfg(test)]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::cargo::cargo_bin_cmd;
use inkbench_measure::{AcRole, Level};
use inkbench_trace::{Bytes, EventKind, Protocol, Recording, Timing, Trace, Wanted, Wire};
use sha2::{Digest, Sha256};

/// A row of `truth.tsv`, by column.
pub type Row = BTreeMap<String, String>;

pub fn capture(name: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    root.join("../../../shared/captures").join(name)
}

pub fn rows() -> Vec<Row> {
    let text = std::fs::read_to_string(capture("truth.tsv")).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header = lines.next().unwrap();
    let rows: Vec<Row> = lines
        .map(|cells| header.clone().zip(cells).collect())
        .collect();
    assert!(rows.len() >= 16);
    rows
}

fn map(row: &Row) -> String {
    let roles = ["sck", "sda", "cs", "dc", "busy", "rst"].into_iter();
    let pairs = roles.filter(|&role| row[role] != "-");
    let pairs: Vec<_> = pairs.map(|role| format!("{role}={}", row[role])).collect();
    pairs.join(",")
}

pub fn decode(file: &Path, arguments: &[&str]) -> String {
    let mut command = cargo_bin_cmd!("inkbench");
    let run = command
        .arg("decode")
        .arg(file)
        .args(arguments)
        .assert()
        .success();
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

pub fn sha256(text: &str) -> String {
    let digest = Sha256::digest(text);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Through the library, since the command gives no trace of a bus with no D/C.
fn trace(row: &Row) -> Trace {
    let Ok(Recording::Capture(mut file)) = Recording::open(&capture(&row["file"])) else {
        panic!("{row:?}")
    };
    let wanted = Wanted {
        map: Some(&map(row).parse().unwrap()),
        wire: Some(if row["wire"] == "3" {
            Wire::Three
        } else {
            Wire::Four
        }),
        ..Wanted::default()
    };
    let wiring = file.wiring(&wanted).unwrap();
    file.decode(&wiring, &Protocol::default()).unwrap().trace
}

fn timing(trace: &Trace, role: AcRole) -> Timing {
    let worst = trace.events.iter().find_map(|event| match event.kind {
        EventKind::Timing(timing) if timing.role == role => Some(timing),
        _ => None,
    });
    worst.unwrap()
}

fn ms(time: Duration) -> String {
    format!("{:.4}", time.as_secs_f64() * 1e3)
}

/// The longest stretch between two edges of BUSY, and its level.
fn longest_busy(trace: &Trace) -> [String; 2] {
    let levels = trace.events.iter().filter_map(|event| match event.kind {
        EventKind::Busy { level, .. } => Some((event.time?, level)),
        _ => None,
    });
    let edges: Vec<_> = levels.skip(1).collect();
    let stretches = edges
        .windows(2)
        .map(|pair| (pair[1].0 - pair[0].0, pair[0].1));
    let longest = stretches.max_by_key(|&(length, _)| length);
    longest.map_or(["-", "-"].map(str::to_owned), |(length, level)| {
        let length = ms(length).trim_end_matches('0').to_owned();
        [length, level.to_string()]
    })
}

/// The commands, as a `.truth.txt` file lists them.
fn command_list(trace: &Trace) -> Vec<String> {
    let mut commands: Vec<(Duration, String, Level, Vec<u8>)> = Vec::new();
    let mut busy = Level::Low;
    for event in &trace.events {
        let time = event.time.unwrap();
        match (&event.kind, commands.last_mut()) {
            (EventKind::Busy { level, .. }, _) => busy = *level,
            (EventKind::Command { opcode, data }, _) => {
                commands.push((time, format!("{opcode:02X}"), busy, data.clone()));
            }
            (EventKind::Data(more), Some((.., data))) => data.extend(more),
            (EventKind::Data(data), None) => commands.push((time, "-".into(), busy, data.clone())),
            _ => {}
        }
    }
    let line = |(time, opcode, busy, data): (_, String, Level, Vec<u8>)| {
        let first: Vec<_> = data
            .iter()
            .take(15)
            .map(|&byte| Bytes(&[byte]).to_string())
            .collect();
        let shown = match data.len() {
            0 => "-".to_owned(),
            1..=15 => first.join(" "),
            _ => first.join(" ") + " ...",
        };
        format!("{}\t{opcode}\t{busy}\t{}\t{shown}", ms(time), data.len())
    };
    commands.into_iter().map(line).collect()
}

#[test]
#[ignore = "needs ../shared/captures"]
fn every_capture_gives_its_true_words() {
    for row in rows() {
        let flags = ["--to", "words", "--wire", &row["wire"], "--map", &map(&row)];
        let digest = sha256(&decode(&capture(&row["file"]), &flags));
        assert_eq!(digest, row["sha256"], "{}", row["file"]);
    }
}

#[test]
#[ignore = "needs ../shared/captures"]
fn every_capture_gives_its_true_commands_busy_time_and_clock() {
    let mut lists = 0;
    for row in rows() {
        let (file, trace) = (&row["file"], trace(&row));
        let period = timing(&trace, AcRole::WritePeriod).ns;
        let error = period - row["sck_min_period_ns"].parse::<f64>().unwrap();
        assert!(error.abs() < 0.05, "{file}: {period}");
        assert_eq!(
            longest_busy(&trace),
            ["busy_longest_ms", "busy_level"].map(|key| row[key].clone()),
            "{file}"
        );
        if row["commands"] == "-" {
            continue;
        }
        let is_command = |kind: &&EventKind| matches!(kind, EventKind::Command { .. });
        let commands = trace
            .events
            .iter()
            .map(|event| &event.kind)
            .filter(is_command);
        assert_eq!(commands.count().to_string(), row["commands"], "{file}");
        if row["busy"] != "-" {
            let truth = std::fs::read_to_string(capture(file).with_extension("truth.txt")).unwrap();
            let table = truth
                .lines()
                .skip_while(|line| !line.starts_with("first_edge_ms"));
            assert_eq!(
                command_list(&trace),
                table.skip(1).collect::<Vec<_>>(),
                "{file}"
            );
            lists += 1;
        }
    }
    assert_eq!(lists, 7);
}

#[test]
#[ignore = "needs ../shared/captures"]
fn a_real_bridges_chip_select_setup_is_measured_and_its_cut_frames_are_no_fault() {
    let cut = [
        "mx25l1605d_probe.sr",
        "clk_rising_incomplete.sr",
        "ssd1306-spi.sr",
    ];
    let traces = cut.map(|name| {
        trace(
            rows()
                .iter()
                .find(|row| row["file"].ends_with(name))
                .unwrap(),
        )
    });
    let setup = timing(&traces[0], AcRole::CsSetup);
    assert_eq!((setup.ns, setup.uncertainty_ns), (360.0, 40.0));
    for event in traces.iter().flat_map(|trace| &trace.events) {
        assert!(
            !matches!(
                event.kind,
                EventKind::Misframed { .. } | EventKind::Undersampled
            ),
            "{event}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/captures"]
fn a_real_capture_gives_the_same_words_without_its_chip_select() {
    let file = capture("chroma/Chroma29_epd_two_color.dsl");
    let words = |map: &[&str]| decode(&file, &[&["--to", "words"], map].concat());
    assert_eq!(words(&["--map", "sck=Clk,sda=MOSI"]), words(&[]));
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_reads_the_words_from_a_drawn_trace() {
    let (trace, folder) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/traces/picture-faint.trace"),
        tempfile::tempdir().unwrap(),
    );
    let vcd = folder.path().join("drawn.vcd");
    std::fs::write(&vcd, decode(&trace, &["--to", "vcd"])).unwrap();
    let options = "-I vcd:compress=100 -P spi:clk=sck:mosi=sda:cs=cs -A spi=mosi-data -i";
    let run = assert_cmd::Command::new("sigrok-cli")
        .args(options.split(' '))
        .arg(&vcd)
        .assert()
        .success();
    let words = String::from_utf8_lossy(&run.get_output().stdout).replace("spi-1: ", "");
    assert_eq!(words, decode(&trace, &["--to", "words"]));
}

#[test]
#[ignore = "needs ../shared/captures"]
fn a_sal_has_the_edges_of_logics_own_exports() {
    let edges = |name: &str| {
        let map = ["--to", "vcd", "--map", "sck=Channel 0,sda=Channel 1"];
        let vcd = decode(&capture("saleae").join(name), &map);
        // The exports stop just short of the last edge.
        let (start, end) = (vcd.find("$enddefinitions"), vcd.find("#14987477"));
        vcd[start.unwrap()..end.unwrap()].to_owned()
    };
    for export in ["cap1", "cap1/digital.csv", "cap1/digital_iso.csv"] {
        assert_eq!(edges(export), edges("cap1.sal"), "{export}");
    }
}
