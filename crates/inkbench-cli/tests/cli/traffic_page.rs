//! The page of checked traffic, and the temperatures in it.

#![cfg(test)]

use serde_json::{Value, json};

use crate::folder::Folder;

/// The reset pulse is 20 µs, and 50 µs are advised.
const SHORT_RESET: &str = "inkbench trace 1
panel gde029
1ms rst low
1.02ms rst high
20ms cmd 61 80 01 28
21ms i2c 48 read 19 00 nack
22ms i2c 49 read 7F FF nack
23ms i2c 48 read FF 80 nack
30ms cut";

fn captured() -> Folder {
    let folder = Folder::with(SHORT_RESET);
    assert_eq!(folder.run("decode t --to vcd -o bus.vcd").0, 0);
    folder
}

fn overview(folder: &Folder) -> Value {
    let records = folder.read("out/records.jsonl");
    let mut records = records.lines().map(|line| line.parse::<Value>().unwrap());
    records.find(|it| it["record"] == "traffic").unwrap()
}

#[test]
fn a_timing_finding_is_drawn_from_the_edges_and_the_page_is_rebuilt() {
    let folder = captured();
    folder.run("check bus.vcd --panel gde029 --out out");
    let window = &overview(&folder)["windows"][0];
    assert_eq!(window["span_ns"], json!([1e6, 1.02e6]));
    assert_eq!(window["min_ns"], 50e3);
    let reset = json!({ "name": "rst", "starts_high": true, "edges_ns": [1e6, 1.02e6] });
    assert!(window["wires"].as_array().unwrap().contains(&reset));
    let plot = folder.read("out/plots/edges-1-reset-timing.svg");
    assert!(plot.contains("20 µs ±") && plot.contains("at least 50 µs"));
    assert!(folder.read("out/decoded.trace").contains("cmd 61 80 01 28"));

    assert_eq!(folder.run("report out --out again").0, 0);
    let page = folder.read("out/report.html");
    assert!(page.contains("TRES, resolution") && page.contains("LM75 readings"));
    assert_eq!(page, folder.read("again/report.html"));
}

#[test]
fn only_the_named_sensor_gives_temperatures() {
    let folder = captured();
    let seen = |option| folder.json(&format!("check bus.vcd{option}")).1["temperatures"].clone();
    let sensor =
        json!({ "address": 0x48, "readings": 2, "min_c": -0.5, "max_c": 25.0, "last_c": -0.5 });
    assert_eq!(seen(" --lm75 0x48"), json!([sensor]));
    assert_eq!(seen("")[1]["address"], 0x49);
    assert_eq!(seen(" --lm75 none"), json!([]));
    assert_eq!(folder.run("check bus.vcd --lm75 90").0, 2);
}

#[test]
fn i2c_changes_neither_a_judgement_nor_a_diff() {
    let with = "inkbench trace 1\npanel gde029\ncmd 61 80\ni2c 48 read 19 00\nlm75 48 25C\ndata 01 28\nend";
    let folder = Folder::with(with);
    folder.write(
        "plain",
        "inkbench trace 1\npanel gde029\ncmd 61 80 01 28\nend",
    );
    assert_eq!(folder.run("diff t plain").0, 0);
    let [mixed, plain] = ["check t", "check plain"].map(|command| folder.json(command).1);
    for key in ["verdict", "findings", "not_run"] {
        assert_eq!(mixed[key], plain[key]);
    }
}

#[test]
fn a_long_trace_is_cut_down_and_says_so() {
    let commands = (0..1000).map(|n| format!("{n}ms cmd 50 {:02X}\n", n % 256));
    let trace = format!("inkbench trace 1\n{}", String::from_iter(commands));
    let folder = Folder::with(&(trace + &"cmd 71\n".repeat(50)));
    folder.run("check t --panel gde029 --out out");
    let page = folder.read("out/report.html");
    for words in ["801 rows left out", "1001 (× 50)", "a trace holds none"] {
        assert!(page.contains(words), "{words}");
    }
}
