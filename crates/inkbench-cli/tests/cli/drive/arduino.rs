//! Sketches, built with what `inkbench generate arduino` writes.

use std::process::Command;

use serde_json::Value;

use super::{ROOT, rules};
use crate::folder::Folder;

impl Folder {
    /// Builds `./sketch` as the manual says.
    pub(super) fn build_sketch(&self, sketch: &str) {
        assert_eq!(self.run("generate arduino --out core").0, 0);
        let script = "c++ -I core -include Arduino.h core/*.cpp -x c++ \"$0\" -o sketch";
        let mut shell = Command::new("sh");
        shell.args(["-c", script, &format!("{ROOT}/{sketch}")]);
        assert!(shell.current_dir(&self.0).status().unwrap().success());
    }
}

/// One test, since building takes longer than all of its runs.
#[test]
#[ignore = "needs a C++ compiler"]
fn the_core_does_what_a_boards_does() {
    let folder = Folder::new();
    folder.build_sketch("crates/inkbench-cli/tests/cli/drive/core.ino");
    let run = |case: &str, arguments: &str| {
        let _ = std::fs::remove_dir_all(folder.path("out"));
        let drive =
            format!("drive --panel ed029tc1 --rig sim --out out --json -- ./sketch{arguments}");
        let output = folder.command(&drive).env("CASE", case).output().unwrap();
        let document: Value = serde_json::from_slice(&output.stdout).unwrap();
        let told = String::from_utf8(output.stderr).unwrap().replace('\r', "");
        (document, told.split("Report: ").next().unwrap().to_owned())
    };

    let (document, printed) = run("text", "");
    assert_eq!(rules(&document), [""; 0], "{document}");
    assert_eq!(document["verdict"], "pass");
    insta::assert_snapshot!(printed, @r"
    Panel 2.9 inch 14 7 -1
    2.900
    1
    ff -7 0.13 5
    FFFFFFFF
    101
    [   2.5] 50 3
    BEEF
    2
    ");
    assert!(
        folder
            .read("out/golden.trace")
            .contains("rst low\nrst high\n")
    );

    assert_eq!(run("reads", "").1, "2\n2\n2\n");
    run("writes", "");
    let golden = folder.read("out/golden.trace");
    for line in ["cmd 61 80 01 28 ", "cmd 06 17 16 15 ", "cmd 50 97 "] {
        assert!(golden.contains(line), "{golden}");
    }
    assert_eq!(run("loops", "").1, "x");
    assert_eq!(run("loops", " --loops 3").1, "xxx");
    assert!(run("loops", " --loops 3x").1.starts_with("usage"));

    for (case, level, message) in [
        ("interrupt", "error", "calls attachInterrupt"),
        ("mode", "error", "only SPI modes 0 and 3"),
        ("no-begin", "error", "not SPI.begin"),
        (
            "no-output",
            "warning",
            "never sets GPIO 25 (dc) as an output",
        ),
    ] {
        let first = &run(case, "").0["findings"][0];
        let says = first["message"].as_str().unwrap().contains(message);
        assert!(says && first["level"] == level, "{first}");
    }
}

#[test]
fn a_core_replaces_an_older_one_and_no_file_of_the_users() {
    let folder = Folder::new();
    for _ in 0..2 {
        assert_eq!(folder.run("generate arduino --out core").0, 0);
    }
    folder.write("SPI.h", "// mine\n");
    let (code, _, told) = folder.run("generate arduino --out .");
    assert!(code == 2 && told.contains("SPI.h"), "{told}");
    assert_eq!(folder.read("SPI.h"), "// mine\n");
    assert!(!folder.path("Arduino.h").exists());
}
