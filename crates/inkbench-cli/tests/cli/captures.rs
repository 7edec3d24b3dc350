//! Other people's captures, against what independent tools found in them.

#![cfg(test)]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;
use sha2::{Digest, Sha256};

fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../../shared")
        .join(path)
}

fn rows(path: &str) -> Vec<BTreeMap<String, String>> {
    let text = std::fs::read_to_string(shared(path)).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header = lines.next().unwrap();
    lines
        .map(|cells| header.clone().zip(cells).collect())
        .collect()
}

fn decode(file: &Path, arguments: &[&str]) -> String {
    let run = cargo_bin_cmd!("inkbench")
        .arg("decode")
        .arg(file)
        .args(arguments)
        .assert()
        .success();
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

fn check(file: &Path, panel: &str) -> (Option<i32>, Value) {
    let output = cargo_bin_cmd!("inkbench")
        .arg("check")
        .arg(file)
        .args(["--panel", panel, "--json"])
        .output()
        .unwrap();
    (
        output.status.code(),
        serde_json::from_slice(&output.stdout).unwrap(),
    )
}

fn findings(document: &Value) -> Vec<(&str, &str)> {
    let findings = document["findings"].as_array().unwrap().iter();
    findings
        .map(|finding| {
            (
                finding["rule"].as_str().unwrap(),
                finding["level"].as_str().unwrap(),
            )
        })
        .collect()
}

fn sha256(text: &str) -> String {
    Sha256::digest(text)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn assert_matches_truth(file: &Path, row: &BTreeMap<String, String>) {
    let roles = ["sck", "sda", "cs", "dc", "busy", "rst"]
        .into_iter()
        .filter(|&role| row[role] != "-");
    let map = roles
        .map(|role| format!("{role}={}", row[role]))
        .collect::<Vec<_>>()
        .join(",");
    let wire = ["--wire", &row["wire"]];
    assert_eq!(
        sha256(&decode(
            file,
            &[wire, ["--to", "words"], ["--map", &map]].concat()
        )),
        row["sha256"],
        "{file:?}"
    );
    if row["commands"] == "-" {
        return;
    }
    assert_eq!(
        sha256(&decode(file, &[wire, ["--to", "words"]].concat())),
        row["sha256"],
        "{file:?} by name"
    );
    let trace = decode(file, &wire);
    assert_eq!(
        trace.matches(" cmd ").count().to_string(),
        row["commands"],
        "{file:?}"
    );
    let period = trace
        .split("write-period ")
        .nth(1)
        .and_then(|rest| rest.split("ns").next())
        .unwrap();
    let error = period.parse::<f64>().unwrap() - row["sck_min_period_ns"].parse::<f64>().unwrap();
    assert!(error.abs() < 0.2, "{file:?}: {period}");
}

#[test]
#[ignore = "needs ../shared/captures"]
fn every_dsl_and_vcd_matches_its_truth() {
    let mut rows = rows("captures/truth.tsv");
    rows.retain(|row| row["file"].ends_with(".dsl") || row["file"].ends_with(".vcd"));
    assert_eq!(rows.len(), 6);
    for row in &rows {
        assert_matches_truth(&shared("captures").join(&row["file"]), row);
    }
}

#[test]
#[ignore = "needs ../shared/captures and sigrok-cli"]
fn sigrok_sessions_match_their_truth_once_converted() {
    let mut rows = rows("captures/truth.tsv");
    rows.retain(|row| row["file"].ends_with(".sr"));
    assert_eq!(rows.len(), 5);
    let folder = tempfile::tempdir().unwrap();
    let vcd = folder.path().join("converted.vcd");
    for row in &rows {
        let mut convert = assert_cmd::Command::new("sigrok-cli");
        convert
            .arg("-i")
            .arg(shared("captures").join(&row["file"]))
            .args(["-O", "vcd", "-o"])
            .arg(&vcd)
            .assert()
            .success();
        assert_matches_truth(&vcd, row);
        if row["file"].contains("st7735") {
            assert_eq!(
                findings(&check(&vcd, "gde029").1),
                [("wrong-family", "error")]
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared/captures"]
fn a_real_panels_power_on_time_and_ac_rows_are_reported() {
    let file = shared("captures/chroma/Chroma29_epd_two_color.dsl");
    let (exit, document) = check(&file, "gde029");
    let unknown = ["unknown-opcode"; 4];
    let warnings: Vec<_> = ["reset-timing", "required-setting"]
        .into_iter()
        .chain(unknown)
        .map(|rule| (rule, "warning"))
        .collect();
    assert_eq!((exit, findings(&document)), (Some(0), warnings));

    // Command 04 starts at 30.6373 ms, and BUSY rises at 46.7774 ms.
    let [power_on, refresh] = [0, 1].map(|index| &document["busy"][index]);
    assert_eq!(power_on["activity"], "power-on");
    assert!((power_on["duration_ms"].as_f64().unwrap() - 16.1401).abs() < 1e-4);
    assert!(refresh["activity"] == "refresh" && refresh["cut"] == true);

    let with_status = |status: &str| {
        let rows = document["ac"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|row| row["status"] == status);
        rows.map(|row| row["symbol"].as_str().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(with_status("pass"), ["tas", "tah", "tcss", "tcsh"]);
    assert_eq!(
        with_status("inconclusive"),
        ["tcycle", "tdsw", "tdhw", "tclkl", "tclkh"]
    );

    let words = |map: &[&str]| decode(&file, &[&["--to", "words"], map].concat());
    assert_eq!(
        words(&["--map", "sck=Clk,sda=MOSI"]),
        words(&[]),
        "without chip select"
    );
}

#[test]
#[ignore = "needs ../shared/captures"]
fn a_real_command_during_a_refresh_is_found() {
    for extension in ["dsl", "vcd"] {
        let file = shared("captures/chroma/Chroma42_epd_two_color_3").with_extension(extension);
        let (exit, document) = check(&file, "gde029");
        assert_eq!(
            (exit, findings(&document)),
            (
                Some(1),
                vec![
                    ("required-setting", "error"),
                    ("required-setting", "warning"),
                    ("busy-command", "error")
                ]
            )
        );
        assert_eq!(document["findings"][2]["time_s"], 0.077_843_6);
    }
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
    let options =
        "-I vcd:downsample=125:compress=100 -P spi:clk=sck:mosi=sda:cs=cs -A spi=mosi-data -i";
    let run = assert_cmd::Command::new("sigrok-cli")
        .args(options.split(' '))
        .arg(&vcd)
        .assert()
        .success();
    let words = String::from_utf8_lossy(&run.get_output().stdout).replace("spi-1: ", "");
    assert_eq!(words, decode(&trace, &["--to", "words"]));
}
