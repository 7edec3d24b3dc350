//! However a command ends, its exit code, the terminal, JSON, HTML and JUnit say the same.

#![cfg(test)]

use std::process::{Output, Stdio};
use std::time::Duration;

use rstest::rstest;
use serde_json::Value;

use crate::folder::Folder;
use crate::signals::send;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Ending {
    Pass,
    Fail,
    Inconclusive,
    RigFault,
    Signal,
    UnsafeBench,
}

use Ending::*;

impl Ending {
    fn code(self) -> i32 {
        match self {
            Pass => 0,
            Fail => 1,
            RigFault | UnsafeBench => 3,
            Inconclusive => 4,
            Signal => 143,
        }
    }

    /// A run's word, and a lot's.
    fn words(self) -> [&'static str; 2] {
        match self {
            Pass => ["pass", "accept"],
            Fail => ["fail", "reject"],
            Inconclusive | RigFault | Signal | UnsafeBench => ["inconclusive", "open"],
        }
    }

    fn stop(self) -> Option<&'static str> {
        match self {
            Pass | Fail | Inconclusive => None,
            RigFault | UnsafeBench => Some("rig-fault"),
            Signal => Some("signal"),
        }
    }
}

/// The command, what follows its flags, and the simulator's keys.
fn staged(command: &str, ending: Ending) -> (String, &'static str, &'static str) {
    let mut flags = match command {
        "run" => "--plan quick --out out",
        "lot" => "L --size 1 --plan quick --out out",
        "sweep" => "--forced --from 24 --to 25 --out out",
        "drive" => "--out out",
        _ => "",
    };
    let mut program = if command == "drive" {
        " -- ./driver"
    } else {
        ""
    };
    let keys = match (ending, command) {
        (Pass, _) => "",
        (Fail, "doctor") => "panel=epd2in9",
        (Fail, "lot") => "refresh-scale=1.3",
        (Fail, _) => "fault=refresh-hangs",
        (Inconclusive, "run") => {
            flags = "--only power/sleep --out out";
            "wiring=eight"
        }
        (Inconclusive, "lot") => {
            flags = "L --size 2 --plan quick --out out";
            ""
        }
        (Inconclusive, "sweep") => {
            flags = "--from 10 --to 10 --repeats 1 --out out";
            "chamber-floor=20"
        }
        (Inconclusive, _) => {
            program = " -- true";
            ""
        }
        (RigFault, _) => "unplug-at=600ms",
        (Signal, _) => "speed=1,state=rig",
        (UnsafeBench, _) => "fault=supply-stays-on",
    };
    (
        format!("{command} {flags}").trim().to_owned(),
        program,
        keys,
    )
}

fn ended(command: &str, ending: Ending, json: &str) -> (Folder, Output) {
    let folder = match command {
        "drive" => Folder::with_c_driver("int main", "int main"),
        _ => Folder::new(),
    };
    let (start, program, keys) = staged(command, ending);
    let line = format!("{start} --panel ed029tc1 --rig sim:camera=none,{keys}{json}{program}");
    let mut command = folder.feeding("A1\n", folder.command(&line));
    let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    if ending == Signal {
        while !folder.path("rig/rig-SIM00001.unsafe").exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(2));
        }
        send(15, &child);
    }
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(ending.code()), "{output:?}");
    (folder, output)
}

fn assert_reports_say(folder: &Folder, word: &str, ending: Ending) {
    let title = format!("<title>{}: ", word.to_uppercase());
    assert!(folder.read("out/report.html").contains(&title), "{title}");
    let junit = folder.read("out/junit.xml");
    assert!(
        junit.contains(&format!("name=\"verdict\" value=\"{word}\"")),
        "{junit}"
    );
    assert_eq!(junit.contains("<failure"), ending == Fail, "{junit}");
    if ending != Fail {
        assert_eq!(junit.contains("<error"), ending != Pass, "{junit}");
    }
}

fn last_line(output: &Output) -> String {
    let text = String::from_utf8_lossy(&output.stdout).to_lowercase();
    text.lines().last().unwrap_or_default().to_owned()
}

#[rstest]
#[ignore = "slow: it runs each procedure to each ending"]
fn a_procedure_says_one_thing_everywhere(
    #[values("run", "lot", "sweep", "drive")] command: &str,
    #[values(Pass, Fail, Inconclusive, RigFault, Signal, UnsafeBench)] ending: Ending,
) {
    let word = ending.words()[usize::from(command == "lot")];
    let (folder, output) = ended(command, ending, "");
    assert!(last_line(&output).starts_with(word), "{output:?}");
    assert_reports_say(&folder, word, ending);

    let (folder, output) = ended(command, ending, " --json");
    let document: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(document["verdict"], word);
    assert_eq!(document["stop"]["cause"].as_str(), ending.stop());
    // The records alone give the same.
    assert_eq!(folder.run("report out").0, 0);
    assert_reports_say(&folder, word, ending);
}

/// No fault of the simulator leaves these two without a verdict and without a stop.
#[rstest]
fn a_command_without_a_folder_ends_alike(
    #[values("doctor", "show")] command: &str,
    #[values(Pass, Fail, RigFault, Signal, UnsafeBench)] ending: Ending,
) {
    let said = last_line(&ended(command, ending, "").1);
    let is_well = said.starts_with("the rig is ready") || said.starts_with("sent ");
    assert_eq!(is_well, ending == Pass, "{said}");
    let output = ended(command, ending, " --json").1;
    let document: Value = serde_json::from_slice(&output.stdout).unwrap();
    match command {
        "doctor" => {
            assert_eq!(document["verdict"], ending.words()[0]);
            assert_eq!(document["stop"]["cause"].as_str(), ending.stop());
        }
        _ => assert_eq!(
            document["exit_code"].as_i64().unwrap_or(0),
            i64::from(ending.code())
        ),
    }
}

#[rstest]
#[case("cmd 04\ncmd 02\nend", "", Pass)]
#[case("cmd A0\nend", "", Fail)]
#[case::undersampled("undersampled\nclock 40MHz\ncmd 04\ncmd 02\nend", "", Inconclusive)]
#[case::no_command("end", "", Inconclusive)]
#[case::no_refresh_to_compare("cmd 04\ncmd 02\ncut", " --image p.png", Inconclusive)]
fn check_says_one_thing_everywhere(
    #[case] lines: &str,
    #[case] flags: &str,
    #[case] ending: Ending,
) {
    let folder = Folder::with(&format!("inkbench trace 1\npanel ed029tc1\n{lines}\n"));
    folder.run("show --panel ed029tc1 --rig sim:camera=none --save p.png");
    let word = ending.words()[0];
    let (code, out, _) = folder.run(&format!("check t --out out{flags}"));
    assert_eq!(code, ending.code(), "{out}");
    assert!(out.lines().last().unwrap().starts_with(word), "{out}");
    assert_reports_say(&folder, word, ending);
    let (code, document) = folder.json(&format!("check t{flags}"));
    assert_eq!((code, &document["verdict"]), (ending.code(), &word.into()));
}

#[cfg(target_os = "linux")]
#[rstest]
fn output_that_cannot_be_written_is_no_success(
    #[values(
        "list panels",
        "generate c-header",
        "run --panel gde029 --plan quick --rig sim:camera=none --json"
    )]
    arguments: &str,
) {
    let full = std::fs::File::options().write(true).open("/dev/full");
    let folder = Folder::new();
    let output = folder.command(arguments).stdout(full.unwrap()).output();
    assert_eq!(output.unwrap().status.code(), Some(3));
}
