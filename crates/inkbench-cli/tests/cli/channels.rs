//! Captures whose channels were left as D0 to D7.

#![cfg(test)]

use rstest::rstest;

use crate::folder::Folder;

const WIRES: [&str; 6] = ["sck", "sda", "cs", "dc", "busy", "rst"];
const LABELS: [&str; 6] = ["D4", "D2", "D5", "D0", "D1", "D3"];

/// The simulator's pins through a whole picture, as `named.vcd` and, renamed, as `bare.vcd`.
fn captured(panel: &str, unprobed: &str) -> Folder {
    let folder = Folder::new();
    let command = format!(
        "run --panel {panel} --only busy/refresh --rig sim:camera=none,wiring=eight,log=named.vcd"
    );
    assert_eq!(folder.run(&command).0, 0);
    let mut vcd = folder.read("named.vcd");
    for (wire, label) in WIRES.into_iter().zip(LABELS) {
        let label = if wire == unprobed { "VCC" } else { label };
        vcd = vcd.replacen(&format!(" {wire} $end"), &format!(" {label} $end"), 1);
    }
    folder.write("bare.vcd", vcd);
    folder
}

#[rstest]
#[ignore = "slow: it captures a refresh of five panels, edge by edge"]
fn each_wire_is_found_by_what_it_does(
    #[values("ed029tc1", "ed013tc1", "gde029", "epd2in9", "epd2in9-v2")] panel: &str,
) {
    let folder = captured(panel, "");
    let (code, trace, told) = folder.run("decode bare.vcd");
    assert!(
        told.contains("channels: sck=D4,sda=D2,cs=D5,dc=D0,busy=D1,rst=D3\n"),
        "{told}"
    );
    assert!(told.contains("identified by their signals"));
    assert_eq!((code, trace), (0, folder.run("decode named.vcd").1));
}

/// A Solomon controller's BUSY is low for every word too.
#[rstest]
#[case("epd2in9", "cs", 2, "\"D1\" could be chip select or BUSY")]
#[case(
    "epd2in9",
    "busy",
    0,
    "sck=D4,sda=D2,cs=D5,dc=D0,rst=D3 (absent: busy)"
)]
#[case(
    "ed029tc1",
    "rst",
    0,
    "sck=D4,sda=D2,cs=D5,dc=D0,busy=D1 (absent: rst)"
)]
#[case("ed029tc1", "sck", 2, "--map 'sck=NAME,")]
fn no_other_wire_stands_in_for_one_that_was_not_probed(
    #[case] panel: &str,
    #[case] unprobed: &str,
    #[case] exit: i32,
    #[case] expected: &str,
) {
    let (code, _, told) = captured(panel, unprobed).run("decode bare.vcd");
    assert!(code == exit && told.contains(expected), "{told}");
}

#[test]
fn a_dead_busy_on_an_unnamed_channel_is_not_taken_for_one_that_was_not_probed() {
    let folder = Folder::new();
    folder.run("show --panel ed029tc1 --rig sim:camera=none,wiring=eight,log=named.vcd");
    let mut vcd = folder.read("named.vcd");
    let declaration = vcd.lines().find(|line| line.contains(" busy ")).unwrap();
    let id = declaration.split(' ').nth(3).unwrap().to_owned();
    vcd = vcd.replace(&format!("\n0{id}\n"), &format!("\n1{id}\n"));
    for (wire, label) in WIRES.into_iter().zip(LABELS) {
        vcd = vcd.replacen(&format!(" {wire} $end"), &format!(" {label} $end"), 1);
    }
    folder.write("bare.vcd", vcd);
    let (_, document) = folder.json("check bare.vcd --panel ed029tc1 --out out");
    let doubts = document["inconclusive"].to_string();
    assert!(doubts.contains("busy=NAME"), "{document}");
    assert_ne!(document["verdict"], "pass");
    assert!(folder.read("out/junit.xml").contains("<error"));
}
