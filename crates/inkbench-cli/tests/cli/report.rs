use std::path::Path;

use assert_cmd::Command;

fn report(folder: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_inkbench"));
    command.current_dir(folder).arg("report").args(args);
    command
}

#[test]
fn a_failed_run_is_rebuilt_in_place_and_several_runs_in_a_new_folder() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    report(here, &["."]).assert().code(2);

    let records = include_str!("../../../../fixtures/records/failing/records.jsonl");
    std::fs::write(here.join("records.jsonl"), records).unwrap();
    report(here, &["."]).assert().code(0);
    assert!(here.join("report.html").is_file());
    report(here, &[".", "--out", "records.jsonl"])
        .assert()
        .code(2);

    let both = report(here, &[".", "records.jsonl", "--json"])
        .assert()
        .code(0);
    let document: serde_json::Value = serde_json::from_slice(&both.get_output().stdout).unwrap();
    assert_eq!(document["runs"][1]["verdict"], "fail");
    let out = Path::new(document["out"].as_str().unwrap());
    assert!(out.starts_with("reports") && here.join(out).join("junit.xml").is_file());
}
