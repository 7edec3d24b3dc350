use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

use rstest::rstest;

use super::*;

/// How many runs of each sample reached their `end` with a pass or a failure in `busy/refresh`.
fn finished(folder: &Folder) -> BTreeMap<String, usize> {
    let (mut counts, mut seat, mut judged) = (BTreeMap::new(), Value::Null, false);
    for record in folder.records() {
        match record["record"].as_str().unwrap() {
            "seat" => (seat, judged) = (record, false),
            "test" => judged |= record["id"] == "busy/refresh",
            "end" if judged && seat["role"] != "known-good" => {
                let serial = seat["serial"].as_str().unwrap().to_owned();
                *counts.entry(serial).or_default() += 1;
            }
            _ => {}
        }
    }
    counts
}

/// Ten lots, each killed ten times.
#[rstest]
#[ignore = "slow: it is killed in real time"]
fn sigkill_loses_no_finished_panel_and_counts_none_twice(
    #[values(0, 1, 2, 3, 4, 5, 6, 7, 8, 9)] seed: u64,
) {
    let mut dice = fastrand::Rng::with_seed(seed);
    let folder = Folder::with_units("2 = 'refresh-scale=1.3'\n4 = 'panel=none'");
    let flags = ["", " --known-good K"][seed as usize % 2];
    let arguments = format!("lot L1 --panel gde029 --size 360 --plan quick --sampling all{flags}");
    let size = || (folder.path("reports/L1/records.jsonl").metadata()).map_or(0, |it| it.len());
    for _ in 0..10 {
        let mut command = folder.feeding(numbers(1..=360), folder.command(&arguments));
        let target = size() + dice.u64(..40_000);
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        while size() < target {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_micros(500));
        }
        std::thread::sleep(Duration::from_micros(dice.u64(..8_000)));
        child.kill().unwrap();
        let told = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        let finished = finished(&folder);
        for line in told.lines().filter(|line| line.contains("`: PASS")) {
            let serial = line.split('`').nth(1).unwrap();
            assert!(
                line.contains("Rig check") || finished.contains_key(serial),
                "{line}"
            );
        }
    }
    let drawn = folder
        .seatings()
        .iter()
        .filter_map(|it| it.parse().ok())
        .max();
    let drawn = drawn.unwrap_or(0).max(5);
    let (_, document, told) = folder.scanned(numbers(1..=drawn), &arguments);
    assert_eq!(outline(&document), format!("open {drawn} 2"), "{told}");
    assert!(finished(&folder).values().all(|runs| *runs == 1));
}

#[test]
fn a_lot_killed_after_its_last_failure_makes_the_rig_safe_when_it_resumes() {
    let folder = Folder::new();
    let rig = "sim:wiring=eight,state=rig,refresh-scale=1.3";
    let arguments =
        format!("lot L1 --panel gde029 --size 2 --plan quick --sampling all --rig {rig}");
    assert_eq!(folder.scanned(numbers(1..=2), &arguments).0, 1);

    // What a kill leaves just before the last safe state.
    let records = folder.read("reports/L1/records.jsonl");
    let cut = records.rfind("{\"record\":\"safe\"").unwrap();
    folder.write("reports/L1/records.jsonl", &records[..cut]);
    folder.write("rig/rig-.unsafe", "inkbench marker 1 wait-ms 30000");
    let state = folder.read("rig/simulator.json");
    let live = state.replace("\"booster_on\": false", "\"booster_on\": true");
    assert_ne!(live, state);
    folder.write("rig/simulator.json", live);

    let (code, _, told) = folder.scanned("", &arguments);
    assert!(code == 1 && told.contains("its stored result"), "{told}");
    assert!((folder.read("rig/simulator.json")).contains("\"booster_on\": false"));
}

#[test]
fn a_signal_at_the_prompt_ends_with_a_report() {
    let folder = Folder::with_units("");
    let mut command = folder.command(TRAY);
    command.stdin(Stdio::piped()).stdout(Stdio::null());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let _open = child.stdin.take();
    let mut told = BufReader::new(child.stderr.take().unwrap()).lines();
    told.next();
    crate::signals::send(15, &child);
    assert_eq!(child.wait().unwrap().code(), Some(143));
    assert!(folder.path("reports/L1/report.html").exists());
}

/// The limit, in blocks of 512 bytes, falls in a different record each time.
#[rstest]
fn a_full_disk_stops_the_lot(#[values(0, 1, 60, 70, 80, 90)] blocks: u32) {
    let folder = Folder::with_units("");
    let script = format!(
        "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {TRAY} --rig sim:camera=none --json"
    );
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_inkbench")]);
    command.current_dir(&folder.0);
    let output = folder.feeding(numbers(1..=8), command).output().unwrap();
    let told = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(3) && told.contains("the disk has room"),
        "{told}"
    );
    let document = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        outline(&document),
        format!("open {} 0", finished(&folder).len())
    );
    assert_eq!(
        outline(&folder.scanned(numbers(1..=8), TRAY).1),
        "accept 8 0"
    );
}

#[test]
fn so_does_one_that_cannot_write_a_trace() {
    let folder = Folder::with_units("");
    folder.scanned(numbers(1..=2), TRAY);
    std::fs::remove_dir_all(folder.path("reports/L1/traces")).unwrap();
    folder.write("reports/L1/traces", "");
    let (code, document, told) = folder.scanned(numbers(3..=8), TRAY);
    assert_eq!((code, outline(&document).as_str()), (3, "open 2 0"));
    assert!(told.contains("traces/3.trace"), "{told}");
    assert_eq!(
        outline(&folder.json("report reports/L1").1["lots"][0]),
        "open 2 0"
    );
}
