//! `inkbench reliability`, on rows that are as the sheets' but short.

#![cfg(test)]

use rstest::rstest;
use serde_json::Value;

use crate::folder::Folder;

const PANEL: &str = "extends = 'epd2in9'
clauses = [
  { section = '1', title = 'Damp', row = 'store', by.stress = { kind = 'store', celsius = 60, humidity = 80, hours = 2 } },
  { section = '1', title = 'Cold', row = 'cold', by.stress = { kind = 'store', celsius = -25, hours = 2 } },
  { section = '1', title = 'At work', row = 'operate', by.stress = { kind = 'operate', celsius = 40, humidity = 90, hours = 1 } },
  { section = '1', title = 'Cycles', row = 'cycle', by.stress = { kind = 'cycle', celsius = [-25, 70], dwell-minutes = 30, cycles = 2 } },
  { section = '2', title = 'Stays', row = 'bistability', by.stress = { kind = 'retain', hours = 24, drift = 3, contrast = 8 } },
  { section = '2', title = 'Lasts', row = 'life', by.stress = { kind = 'endure', refreshes = 1010 } },
]";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("p.toml", PANEL);
    folder
}

fn row(folder: &Folder, arguments: &str) -> (i32, Value) {
    folder.json(&format!(
        "reliability --panel p.toml --out out --row {arguments}"
    ))
}

fn statuses(document: &Value) -> Vec<&str> {
    let all = document["clauses"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["status"].as_str().unwrap());
    all.filter(|it| *it != "not-run").collect()
}

#[rstest]
#[case("store", "fragile")]
#[case("cold", "fragile")]
#[case("operate", "fragile")]
#[case("cycle", "fragile")]
#[case("bistability", "fades")]
#[ignore = "slow: ten reliability rows, with photographs"]
fn a_good_panel_passes_and_one_that_degrades_fails(#[case] name: &str, #[case] fault: &str) {
    for (keys, exit, status) in [
        (String::new(), 0, "pass"),
        (format!(",fault={fault}"), 1, "fail"),
    ] {
        let folder = folder();
        let (code, document) = row(&folder, &format!("{name} --rig sim:state=rig{keys}"));
        assert_eq!(
            (code, statuses(&document)),
            (exit, vec![status]),
            "{document}"
        );
        let state: Value = serde_json::from_str(&folder.read("rig/simulator.json")).unwrap();
        assert_eq!(
            [
                &state["powered_in_dew"],
                &state["powered"],
                &state["chamber"]["running"]
            ],
            [false; 3],
            "{state}"
        );
    }
}

#[test]
#[ignore = "slow: a thousand refreshes"]
fn a_life_test_ends_at_the_first_check_that_fails() {
    let (code, document) = row(&folder(), "life --rig sim:fault=fragile");
    assert_eq!((code, statuses(&document)), (1, vec!["fail"]), "{document}");
    assert!(
        document
            .to_string()
            .contains("the row asks for 1010 refreshes, and the records show 1000")
    );
}

#[test]
#[ignore = "slow: it photographs several panels twice"]
fn a_storage_row_takes_many_panels_and_leaves_out_one_that_was_bad_before() {
    let folder = folder();
    folder.write("r.toml", "adapter = 'sim'\ncamera.kind = 'sim'\nchamber = { kind = 'espec', port = 'sim' }\nunits = { B = 'fault=fragile', C = 'fault=dead-line' }");
    let (code, document) = row(&folder, "store --rig r.toml --serial A,B,C");
    let verdicts = Vec::from_iter(
        document["tests"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| format!("{} {}", it["id"], it["verdict"]).replace('"', "")),
    );
    assert_eq!(
        (code, verdicts.join(", ")),
        (
            1,
            "stress pass, panel A pass, panel B fail, panel C not-run".into()
        ),
        "{document}"
    );
    let page = folder.read("out/report.html");
    assert!(
        page.contains("at least 5 % of such panels")
            && page.contains("photograph after the stress")
    );
    assert_eq!(
        folder.json("report out").1["runs"][0]["tests"],
        document["tests"]
    );
}

#[rstest]
#[case("cold --rig sim:chamber-floor=-10", 3, "cannot hold -25 °C")]
#[case("store --rig sim:fault=chamber-undried", 3, "chamber")]
#[case("store --rig sim:camera=none", 2, "the picture would not be judged")]
#[case(
    "store --rig sim:wiring=eight,camera=good",
    2,
    "cannot switch the panel off"
)]
#[case(
    "operate --rig sim --serial A,B",
    2,
    "the socket, which holds only one"
)]
#[case("store --rig sim --serial A,A", 2, "twice")]
#[case("9 --rig sim", 2, "the rows are store, cold, operate, cycle,")]
#[case(
    "life --rig sim --refreshes 3",
    0,
    r#""status":"inconclusive","title":"Lasts""#
)]
fn what_does_not_pass_the_row(#[case] arguments: &str, #[case] exit: i32, #[case] words: &str) {
    let (code, document) = row(&folder(), arguments);
    assert!(
        code == exit && document.to_string().contains(words),
        "{code}: {document}"
    );
}

#[test]
fn a_panel_that_draws_nothing_passes_no_row() {
    let (code, _, told) = Folder::new().run("reliability --panel gde029 --row 1 --rig sim");
    assert!(
        code == 2 && told.contains("no waveform that can draw"),
        "{told}"
    );
}

#[test]
fn a_stress_elsewhere_is_never_taken_as_done_in_the_sitting_that_began_it() {
    let folder = folder();
    let exits = [" --returned", "", " --returned"]
        .map(|flag| row(&folder, &format!("elsewhere --rig sim{flag}")).0);
    assert_eq!(exits, [4, 4, 0]);
}

/// A kill leaves some first part of the records, and the chamber as it was.
#[rstest]
#[ignore = "slow: a reliability row for each cut"]
fn a_row_that_is_cut_anywhere_resumes_with_no_hour_lost_or_doubled(
    #[values(0.05, 0.5, 0.7)] share: f64,
) {
    let folder = folder();
    assert_eq!(row(&folder, "store --rig sim").0, 0);
    let whole = folder.read("out/records.jsonl");
    let lines = Vec::from_iter(whole.split_inclusive('\n'));
    let kept = lines[..(lines.len() as f64 * share) as usize].concat();
    folder.write("out/records.jsonl", kept.clone() + "{\"rec");
    let (code, document) = row(&folder, "store --rig sim");
    let records = folder.read("out/records.jsonl");
    let counted = records
        .lines()
        .map(|it| serde_json::from_str::<Value>(it).unwrap())
        .filter(|it| it["condition"] == "within");
    let minutes: f64 = counted
        .map(|it| it["seconds"].as_f64().unwrap() / 60.0)
        .sum();
    assert!(
        code == 0 && records.starts_with(&kept) && (120.0..121.1).contains(&minutes),
        "{minutes} {document}"
    );
}

#[cfg(unix)]
#[test]
#[ignore = "slow: it is killed in real time"]
fn a_row_that_is_killed_again_and_again_never_powers_the_panel_in_dew() {
    let (folder, mut dice) = (folder(), fastrand::Rng::with_seed(1));
    for _ in 0..12 {
        let mut command = folder.command(
            "reliability --panel p.toml --out out --row operate --rig sim:state=rig,speed=3000",
        );
        let mut child = command
            .stdout(std::process::Stdio::null())
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(std::time::Duration::from_millis(dice.u64(300..2500)));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let (code, document) = row(&folder, "operate --rig sim:state=rig");
    assert_eq!(code, 0, "{document}");
    assert!(
        folder
            .read("out/report.html")
            .contains("show 1 h within tolerance")
    );
    assert!(
        folder
            .read("rig/simulator.json")
            .replace(' ', "")
            .contains("\"powered_in_dew\":false")
    );
}
