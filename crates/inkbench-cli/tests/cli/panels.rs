//! `list panels`, `explain PANEL`, and the examples in the manual's page on panels.

use assert_cmd::cargo::cargo_bin_cmd;
use rstest::rstest;
use serde_json::{Value, json};

fn explained(arguments: &[&str]) -> String {
    let run = cargo_bin_cmd!("inkbench")
        .args(arguments)
        .assert()
        .success();
    String::from_utf8_lossy(&run.get_output().stdout).into_owned()
}

#[test]
fn every_listed_panel_can_be_explained() {
    let list: Value = serde_json::from_str(&explained(&["list", "panels", "--json"])).unwrap();
    let ids: Vec<_> = list["panels"]
        .as_array()
        .unwrap()
        .iter()
        .map(|panel| panel["id"].as_str().unwrap())
        .collect();
    assert_eq!(ids.len(), 15);
    assert_eq!(
        ids[..6],
        [
            "ed029tc1",
            "ed013tc1",
            "gde029",
            "epd2in9",
            "tink-epd29a01",
            "epd2in9-v2"
        ]
    );
    let table = explained(&["list", "panels"]);
    for id in ids {
        assert!(table.contains(&format!("\n{id} ")));
        assert!(explained(&["explain", id]).starts_with(&format!("{id}: ")));
    }
}

#[test]
fn a_limit_is_named_by_the_sheets_symbol() {
    let panel: Value =
        serde_json::from_str(&explained(&["explain", "ed029tc1", "--json"])).unwrap();
    let row = json!({
        "name": "tscycw", "parameter": "clock cycle, writing", "min": 100.0, "typ": null, "max": null,
        "unit": "ns", "origin": "sheet", "section": "7-3",
    });
    assert_eq!(panel["format"], 1);
    assert!(panel["limits"].as_array().unwrap().contains(&row));
}

#[rstest]
#[case("tcycle clock cycle 250 - - ns sheet §10")]
#[case("30 PROGRAM_WAVEFORM 0 program waveforms into OTP refused; not in the sheet's table")]
#[case("sleep 22 C3; 20; wait; 10 01")]
#[case("lasts 1517.3 ms")]
#[case("Rules a refresh should take 50 ms to 6000 ms; BUSY is stuck after 30 s")]
#[case("1 240 h of operation at 50 °C and 30 %RH")]
#[case("Claim BUSY is low while the panel works.")]
#[case("BUSY high while working; timeout 30 s")]
fn the_text_has(#[case] expected: &str) {
    let text = explained(&["explain", "tink-epd29a01"]);
    assert!(
        text.lines()
            .any(|line| line.split_whitespace().eq(expected.split(' '))),
        "{text}"
    );
}

#[test]
fn an_unknown_panel_is_bad_input() {
    let run = cargo_bin_cmd!("inkbench")
        .args(["explain", "gde29"])
        .assert()
        .code(2);
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("did you mean `gde029`?"));
}

#[test]
fn the_manuals_panel_files_load() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("example.toml");
    let manual = include_str!("../../../../docs/panels.md");
    let examples: Vec<_> = manual
        .split("```")
        .filter_map(|block| block.strip_prefix("toml"))
        .collect();
    assert_eq!(examples.len(), 3);
    for example in examples {
        std::fs::write(&path, example).unwrap();
        explained(&["explain", path.to_str().unwrap()]);
    }
}
