//! `run` with an inspector's findings, from files and at a terminal.

use rstest::rstest;

use crate::folder::Folder;

const RUN: &str = "run --panel epd2in9 --rig sim:camera=none --only contact --out o";

#[rstest]
#[case("serial,type\n007,none\n8,wrong\n", 0, "visual")]
#[case("serial,type\n7,none\n", 4, "electrical")]
#[case(
    "\u{feff}Lot 5;;\r\nS/N;Defect;Size (µm)\r\n007;Spot;400\r\n",
    0,
    "visual"
)]
#[case(
    "S/N;Defect;Length [mm];Width [mm]\n007;none;;\n007;spot;0,41;0,4\n",
    1,
    "visual"
)]
#[case("serial,type,length,height\n007,spot,0.2,3\n", 1, "visual")]
#[case("serial,type,size\n,,(µm)\n007,spot,300\n", 0, "visual")]
#[case("serial,type,size\n,,mm\n007,spot,3\n", 1, "visual")]
fn defects_are_judged_by_serial_number(#[case] file: &str, #[case] code: i32, #[case] scope: &str) {
    let (exit, document) = Folder::with(file).json(&format!("{RUN} --serial 007 --defects t"));
    assert_eq!(
        (exit, document["scope"].as_str()),
        (code, Some(scope)),
        "{document:#}"
    );
}

#[test]
fn the_report_lists_each_defect_and_the_reading_that_decided() {
    let folder = Folder::with("serial,type,size,x,y\nA,bubble,0.35,12,40\n");
    assert_eq!(folder.run(&format!("{RUN} --serial A --defects t")).0, 0);
    let page = folder.read("o/report.html");
    assert!(
        page.contains("bubble 0.35 mm at 12, 40: counted")
            && page.contains("exactly 0.35 mm counts")
    );
    assert!(!page.contains("The picture was not judged"));
}

#[test]
fn a_sheet_without_a_table_passes_no_defect() {
    let folder = Folder::with("serial,type,size\nA,spot,0.1\n");
    let (code, out, _) = folder
        .run("run --panel ed029tc1 --rig sim:camera=none --only contact --serial A --defects t");
    assert!(code == 4 && out.contains("no cosmetic limit"), "{out}");
}

#[rstest]
#[case("serial,white,black\nA,34,3.4\n", 0)]
#[case("Serial;White (%);Dark (%)\nA;33,9;3,4\n", 1)]
#[case("serial,white,black,uncertainty\nA,34.2,3.4,0.5\n", 4)]
#[case("serial,white,black\nA,,\nB,40,4\n", 4)]
#[case("serial,white,black,±\nA,34.1,3,2\n", 4)]
#[case("serial,white,black,+/-\nA,34.1,3,2\n", 4)]
#[case("serial,white,black,U95\nA,34.1,3,2\n", 4)]
#[case("serial,white,black,tolerance\nA,34.1,3,2\n", 4)]
#[case("serial,white,black\n,%,%\nA,34,3.4\n", 0)]
fn readings_are_judged_by_serial_number(#[case] file: &str, #[case] code: i32) {
    let (exit, out, err) = Folder::with(file).run(&format!("{RUN} --serial A --readings t"));
    assert_eq!(exit, code, "{out}{err}");
}

#[rstest]
#[case("epd2in9 --image", "", "nobody to ask")]
#[case("epd2in9 --readings", "", "nobody to ask")]
#[case("gde029 --defects t", "", "never guesses")]
#[case("epd2in9-v2 --readings t", "", "no optical limits")]
#[case("epd2in9 --defects t", "serial,type\nA,none", "--serial")]
#[case(
    "epd2in9 --defects t",
    "serial,type,size\nA,spot,0,3",
    "t:2: this row has more cells"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,l,w\nA,spot,0,3",
    "t:2: a spot cannot have a size of 0"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,size\nA,none,3",
    "t:2: this row has a size"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,size\nA,,",
    "t:2: this row has no type"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,size (in)\nA,spot,0.1",
    "neither mm nor µm"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,size,qty\nA,spot,0.3,9",
    "its own row"
)]
#[case(
    "epd2in9 --readings t",
    "serial,white,black\nA,35,0.035",
    "looks like a fraction"
)]
#[case("epd2in9 --readings t", "serial,white,black\nA,3.5,35", "swapped")]
#[case(
    "epd2in9 --readings t",
    "serial,white (L*),black\nA,65,4",
    "is in `l*`"
)]
#[case(
    "epd2in9 --readings t",
    "serial,white,black\nA,30,3\nA,40,3",
    "again on line 3"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type\nA1,crack\n\nserial,type,l,w\nA1,spot,0.1,0.1",
    "t:2: this row may be"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,size,pcs\nA,spot,0.3,5",
    "its own row"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,size,No. of defects\nA,spot,0.3,5",
    "its own row"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,size,No.\nA,spot,0.3,5",
    "would not be read"
)]
#[case(
    "epd2in9 --defects t",
    "serial,defect,defect 2\nA,none,crack",
    "would not be read"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,result\nA,none,FAIL",
    "would not be read"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type,cracked\nA,none,yes",
    "would not be read"
)]
#[case(
    "epd2in9 --defects t",
    "serial,type\nA1,none\na1,crack",
    "differ only in"
)]
#[case(
    "epd2in9 --readings t",
    "serial,white,white ±,black\nA,34.1,2,3",
    "would not be read"
)]
#[case(
    "epd2in9 --readings t",
    "serial,white,black\n,mm,%\nA,35,3",
    "is in `mm`"
)]
fn what_cannot_work_is_refused_before_the_rig_is_opened(
    #[case] arguments: &str,
    #[case] file: &str,
    #[case] cause: &str,
) {
    let folder = Folder::with(file);
    let (code, _, err) = folder.run(&format!(
        "run --rig sim:camera=none,log=l.trace --panel {arguments}"
    ));
    assert!(code == 2 && err.contains(cause), "{err}");
    assert!(!folder.path("l.trace").exists());
}

#[test]
fn harmless_columns_are_passed_over_and_named() {
    let folder = Folder::with(
        "#,SN,Type,Test date,Tray no.,Note: depth,Mood\n1,A,none,2026-01-05,3,4,calm\n",
    );
    let (code, _, err) = folder.run(&format!("{RUN} --serial A --defects t"));
    let said =
        "t: read `SN`, `Type`; did not read `#`, `Test date`, `Tray no.`, `Note: depth`, `Mood`.";
    assert!(code == 0 && err.contains(said), "{err}");
}

#[test]
fn a_pipe_is_never_asked() {
    let folder = Folder::with(&"\n".repeat(9));
    let mut command = folder.command(&format!("{RUN} --only image/*"));
    let output = command
        .stdin(std::fs::File::open(folder.path("t")).unwrap())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(4));
    assert!(String::from_utf8_lossy(&output.stdout).contains("no terminal"));
}
