//! Progress through a capture that is slow to read.

#![cfg(test)]

use std::io::Write;
use std::process::Command;

use assert_cmd::cargo::{cargo_bin, cargo_bin_cmd};

use crate::terminal::Terminal;

#[test]
fn a_slow_capture_shows_progress_on_a_terminal_and_then_its_words() {
    let folder = tempfile::tempdir().unwrap();
    let (trace, pipe) = (folder.path().join("a.trace"), folder.path().join("pipe"));
    std::fs::write(&trace, "inkbench trace 1\ncmd 10 5A*200\ncmd 12").unwrap();
    let mut draw = cargo_bin_cmd!("inkbench");
    let drawn = draw.arg("decode").arg(trace).args(["--to", "vcd"]).unwrap();
    assert!(
        Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );

    let mut decode = Command::new(cargo_bin!("inkbench"));
    decode.arg("decode").arg(&pipe).args(["--to", "words"]);
    let mut terminal = Terminal::start(decode);
    let mut writer = std::fs::File::create(pipe).unwrap();
    writer.write_all(&drawn.stdout).unwrap();
    terminal.expect("reading ");
    drop(writer);
    let (code, screen) = terminal.finish();
    assert_eq!((code, screen.matches("5A\r\n").count()), (0, 200));
    assert!(screen.ends_with("12\r\n"), "{screen}");
}
