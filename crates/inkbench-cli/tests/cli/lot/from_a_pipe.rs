use std::collections::BTreeSet;

use rstest::rstest;
use serde_json::json;

use super::*;

#[test]
fn a_carton_stays_open_at_49_and_one_more_accepts_it() {
    let folder = Folder::new();
    let command = format!("{CARTON} --rig sim:camera=none");
    let (code, document, _) = folder.scanned(numbers(1..=49), &command);
    assert_eq!((code, outline(&document).as_str()), (4, "open 49 0"));

    let (code, document, told) = folder.scanned("49\n50\n51\n", &command);
    assert_eq!(code, 0, "{told}");
    let expected = json!({ "format": 1, "verdict": "accept", "scope": "electrical",
        "simulated": true, "sample": 50, "accept_at_most": 1, "tested": 50, "failed": 0 });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&document[key], value, "{key}");
    }
    assert_eq!(folder.seatings().join("\n") + "\n", numbers(1..=50));

    let (code, out, _) = folder.run(&command);
    assert!(code == 0 && out.contains("SIMULATED") && out.contains("electrical only"));
    let records = folder.records();
    let tests = records.iter().filter(|it| it["id"] == "busy/power-on");
    let times = tests.map(|test| test["measurements"][0]["value"].as_f64().unwrap());
    let milliseconds: BTreeSet<_> = times.map(|time| time as u32).collect();
    assert!(milliseconds.len() > 5, "each serial number is another unit");
}

#[rstest]
#[case::one_slow("2 = 'refresh-scale=1.3'", "", 0, "accept 8 1", "1 2 3 4 5 6 7 8")]
#[case::two_slow(
    "2 = 'refresh-scale=1.3'\n7 = 'refresh-scale=1.3'",
    "",
    1,
    "reject 8 2",
    "1 2 3 4 5 6 7 8"
)]
#[case::first_and_last_dead(
    "1 = 'panel=none'\n8 = 'panel=none'",
    "",
    1,
    "reject 8 2",
    "1 +1 2 3 4 5 6 7 8 +8 ?7"
)]
#[case::dead_with_a_known_good(
    "1 = 'panel=none'\n3 = 'fault=sck-open'",
    " --known-good K",
    1,
    "reject 8 2",
    "?K 1 +1 ?K 2 3 +3 ?K 4 5 6 7 8 ?K"
)]
#[case::badly_seated(
    "2 = ['panel=none', '']\n3 = ['fault=rst-open', '']",
    "",
    0,
    "accept 8 0",
    "1 2 +2 3 +3 4 5 6 7 8"
)]
#[case::a_shorted_panel("2 = 'fault=cs-shorted'", "", 0, "accept 8 1", "1 2 +2 ?1 3 4 5 6 7 8")]
#[case::three_alike(
    "2 = 'refresh-scale=2'\n3 = 'refresh-scale=2'\n4 = 'refresh-scale=2'",
    " --known-good K",
    1,
    "reject 8 3",
    "?K 1 2 3 4 ?K 5 6 7 8 ?K"
)]
#[case::the_socket_dies(
    "3 = 'panel=none'\nK = ['', 'panel=none']",
    " --known-good K",
    3,
    "open 2 0",
    "?K 1 2 3 +3 ?K ?K"
)]
#[case::the_rig_drifts(
    "K = ['', 'refresh-scale=1.3']",
    " --known-good K",
    3,
    "open 0 0",
    "?K 1 2 3 4 5 6 7 8 ?K"
)]
fn a_dead_panel_is_a_defect_and_a_dead_rig_is_not(
    #[case] units: &str,
    #[case] flags: &str,
    #[case] exit: i32,
    #[case] expected: &str,
    #[case] seatings: &str,
) {
    let folder = Folder::with_units(units);
    let (code, document, told) = folder.scanned(numbers(1..=8), &format!("{TRAY}{flags}"));
    assert_eq!(
        (code, outline(&document).as_str()),
        (exit, expected),
        "{told}"
    );
    assert_eq!(folder.seatings().join(" "), seatings);
}

#[rstest]
#[case("sim:panel=none", "open 0 0", 6)]
#[case("sim:unplug-at=10s", "open 1 0", 2)]
fn a_broken_rig_counts_against_no_panel(
    #[case] rig: &str,
    #[case] expected: &str,
    #[case] seatings: usize,
) {
    let folder = Folder::new();
    let (code, document, _) = folder.scanned(numbers(1..=8), &format!("{TRAY} --rig {rig}"));
    assert_eq!((code, outline(&document).as_str()), (3, expected));
    assert_eq!(folder.seatings().len(), seatings);

    let mended = format!("{TRAY} --rig sim:camera=none");
    let (code, document, told) = folder.scanned(numbers(4..=20), &mended);
    assert_eq!(code, 4, "{document}");
    assert!(told.contains("no panel may replace another"));
    let (code, document, _) = folder.scanned(numbers(1..=3), &mended);
    assert_eq!((code, outline(&document).as_str()), (0, "accept 8 0"));
}

#[test]
fn duplicates_and_strays_are_not_panels() {
    let folder = Folder::with_units("");
    let long = "A".repeat(10_000);
    let lines = format!("\u{feff}A1\r\n\r\n A1 \nB7\nA2\tA3\n{long}\nA4\nquit\nA1\nA");
    let lines = [lines.as_bytes(), b"\xFF\nA5"].concat();
    let (_, document, told) = folder.scanned(lines, &format!("{TRAY} --pattern A*"));
    assert_eq!(outline(&document), "open 3 0");
    assert_eq!(folder.seatings(), ["A1", "A4", "A5"]);
    assert_eq!(told.matches("Ignored").count(), 7, "{told}");
}

#[test]
fn serial_numbers_stay_text() {
    let serials = ["007", "7", "=1+1", "../x", "<b>", "A,B", "Ünï", "a\x1b[2Jb"];
    let folder = Folder::with_units("\"a\\u001b[2Jb\" = 'refresh-scale=2'");
    let command = folder.command(TRAY);
    let output = folder
        .feeding(serials.join("\n"), command)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(folder.seatings(), serials);
    assert!(![output.stdout, output.stderr].concat().contains(&0x1B));
    let mut folders = vec![folder.path("reports")];
    while let Some(path) = folders.pop() {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(
            name != "x"
                && name
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || ".-".contains(c))
        );
        if path.is_dir() {
            folders.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            assert!(!std::fs::read(&path).unwrap().contains(&0x1B), "{name}");
        }
    }
    assert!(!folder.read("reports/L1/junit.xml").contains("<b>"));
    assert!(
        folder
            .read("reports/L1/report.html")
            .contains("&#60;b&#62;")
    );
}

#[test]
fn a_lots_name_cannot_leave_the_reports_folder() {
    let folder = Folder::with_units("");
    folder.scanned("", "lot ../L1 --panel gde029 --size 9");
    assert_eq!(folder.records()[0]["name"], "../L1");
}

fn with_packing_list() -> Folder {
    let folder = Folder::with_units("");
    let rows: String = (1..=30).map(|n| format!("{n};{n:03};0,5\r\n")).collect();
    let heading = "\u{feff}Lieferschein 17;;\r\n;;\r\nPos;Seriennummer;Gewicht\r\n";
    folder.write("list.csv", format!("{heading}{rows}"));
    folder
}

#[test]
fn a_packing_list_gives_the_size_and_refuses_other_panels() {
    let folder = with_packing_list();
    let command = "lot L1 --panel gde029 --aql 6.5 --plan quick --packing-list list.csv";
    let (_, document, told) = folder.scanned("7\n007\n031\n", command);
    assert_eq!(
        (&document["sample"], folder.seatings()),
        (&json!(8), vec!["007".into()])
    );
    assert_eq!(told.matches("not on the packing list").count(), 2);
    let (code, _, told) = folder.scanned("031\n", TRAY);
    assert!(
        code == 2 && told.contains("--packing-list is `list.csv`"),
        "{told}"
    );
}

#[test]
fn a_drawn_sample_outlives_its_sitting() {
    let folder = with_packing_list();
    let command = format!("{TRAY} --packing-list list.csv --draw");
    assert_eq!(
        folder
            .scanned(
                "",
                &format!("{command} --rig sim:camera=none,unplug-at=10s")
            )
            .0,
        3
    );
    assert_eq!(outline(&folder.scanned("", &command).1), "accept 8 0");
    let seated: BTreeSet<_> = folder.seatings().into_iter().collect();
    assert_eq!(json!(seated), folder.records()[0]["picked"]);
}

#[rstest]
#[case("--panel epd2in9 --size 30 --aql 6.5", "panel is `gde029`")]
#[case("--panel gde029 --size 31 --aql 6.5", "size is `30`")]
#[case("--panel gde029 --size 30", "AQL 6.5")]
#[case("--panel gde029 --size 30 --aql 6.5 --plan standard", "plan is `quick")]
#[case(
    "--panel gde029 --size 30 --aql 6.5 --rig ft232h",
    "rig is `simulated`"
)]
#[case("--panel gde029 --size 30 --aql 6.5 --order 7", "order is")]
#[case("--panel gde029 --size 30 --aql 6.5 --known-good 1", "has not passed")]
fn a_lot_resumes_only_as_it_began(#[case] flags: &str, #[case] cause: &str) {
    let folder = Folder::with_units("1 = 'refresh-scale=2'");
    folder.scanned("1\n", TRAY);
    let before = folder.records();
    let (code, _, told) = folder.scanned("2\n", &format!("lot L1 {flags}"));
    assert!(code == 2 && told.contains(cause), "{told}");
    assert_eq!(folder.records(), before);
}

#[rstest]
#[case("7 = 'temp=5'", "move it to `adapter`")]
#[case("7 = ['', 'fault=busy-stuk']", "did you mean `busy-stuck`?")]
#[case("7 = 3", "fault=busy-stuck")]
fn a_wrong_unit_names_its_line(#[case] units: &str, #[case] help: &str) {
    let (code, _, told) = Folder::with_units(units).scanned("", TRAY);
    assert!(
        code == 2 && told.contains("rig.toml:3") && told.contains(help),
        "{told}"
    );
}
