//! `check`, `decode`, `list rules` and `explain RULE`, on files that the tests write.

#![cfg(test)]

use rstest::rstest;
use serde_json::{Value, json};

use crate::folder::Folder;

const GOOD: &str = "inkbench trace 1\npanel ed029tc1\n0 cmd 50 97\n1ms cmd 12\n2ms busy low\n2s busy high\ncmd 02\n";

#[rstest]
#[case(
    "",
    "",
    "",
    0,
    "pass: 0 errors and 0 warnings in 3 commands to ed029tc1"
)]
#[case("", "", "", 0, "not run[spi-timing]")]
#[case(
    "2s busy",
    "1s cmd 50 97\n2s busy",
    "",
    1,
    "error[busy-command]: command 50 (CDI) comes 999 ms into"
)]
#[case(
    "2s busy",
    "1s cmd 50 97\n2s busy",
    " --allow busy-command",
    0,
    "not run[busy-command]: it was turned off with `allow`"
)]
#[case("2s", "9ms", "", 0, "warning[busy-duration]")]
#[case("2s", "9ms", " --deny warnings", 1, "error[busy-duration]")]
#[case("2s", "9ms", " --deny busy-duration", 1, "error[busy-duration]")]
#[case("2s", "9ms", " --deny left-powered", 0, "warning[busy-duration]")]
#[case(
    "0 cmd 50",
    "clock 5MHz\ncmd 50",
    " --panel gde029",
    0,
    "lower it to 4 MHz"
)]
#[case("0 cmd 50", "simulated\ncmd 50", "", 0, "(simulated)")]
#[case(
    "cmd",
    "data",
    "",
    4,
    "not run[every rule]: there is no command to judge"
)]
fn check_gives_a_verdict(
    #[case] from: &str,
    #[case] to: &str,
    #[case] flags: &str,
    #[case] code: i32,
    #[case] said: &str,
) {
    let (exit, out, _) = Folder::with(&GOOD.replace(from, to)).run(&format!("check t{flags}"));
    assert!(exit == code && out.contains(said), "{exit}: {out}");
}

#[test]
fn json_has_the_findings_and_what_was_not_run() {
    let (exit, out, _) =
        Folder::with(&GOOD.replace("2s busy high\n", "57ms ")).run("check t --json");
    let document: Value = serde_json::from_str(&out).unwrap();
    let finding = &document["findings"][0];
    assert_eq!(
        json!([
            exit,
            document["format"],
            document["verdict"],
            finding["rule"],
            finding["level"],
            finding["time_s"],
            finding["line"]
        ]),
        json!([1, 1, "fail", "busy-command", "error", 0.057, 6])
    );
    assert!(finding["message"].is_string() && finding["hint"].is_string());
    let not_run = document["not_run"].as_array().unwrap();
    assert!(
        not_run
            .iter()
            .any(|it| it["rule"] == "spi-timing" && it["why"].is_string())
    );
}

#[rstest]
#[case("cmd 12", "cmd 1Z", "check t", "t:4: `1Z` cannot be read")]
#[case("panel ed029tc1\n", "", "check t --baseline t", "t: names no panel")]
#[case("ed029tc1", "./t", "check t", "which is not built in")]
#[case("", "", "check t --panel gde092", "did you mean `gde029`?")]
#[case("", "", "check missing", "missing: cannot be read")]
#[case("", "", "check t --allow busy-comand", "busy-command")]
#[case("", "", "check t --map miso=D0", "not a role")]
#[case("", "", "decode t -o ./t", "is an input")]
#[case("", "", "decode t -o no/folder", "cannot be written")]
#[case(
    "cmd 02",
    "ram 13 1 bytes hash 0",
    "decode t --to words",
    "only a summary"
)]
#[case("", "", "explain busy-comand", "did you mean `busy-command`?")]
fn bad_input_gives_exit_2(
    #[case] from: &str,
    #[case] to: &str,
    #[case] arguments: &str,
    #[case] said: &str,
) {
    let (exit, out, err) = Folder::with(&GOOD.replace(from, to)).run(arguments);
    assert!(
        exit == 2 && out.is_empty() && err.contains(said),
        "{exit}: {err}"
    );
}

#[rstest]
fn a_trace_drawn_as_vcd_decodes_and_is_judged_alike(#[values("3", "4")] wire: &str) {
    let folder = Folder::with(&GOOD.replace("2s busy", "1s cmd 71\nread 02\ncmd 04\n2s busy"));
    assert_eq!(
        folder
            .run(&format!("decode t --wire {wire} --to vcd -o v"))
            .0,
        0
    );
    let (_, words, told) = folder.run(&format!("decode v --wire {wire} --to words"));
    assert_eq!(words, "50\n97\n12\n71\n02\n04\n02\n");
    assert!(
        told.starts_with("channels: sck=sck,sda=sda,cs=cs,"),
        "{told}"
    );
    assert!(
        folder
            .run(&format!("decode v --wire {wire} --panel ed029tc1"))
            .1
            .contains("read 02")
    );
    let (exit, out, _) = folder.run(&format!("check v --wire {wire} --panel ed029tc1"));
    assert!(
        exit == 1 && out.contains("command 04 (PON)") && out.contains("not run[spi-timing]"),
        "{out}"
    );
}

#[test]
fn a_capture_read_with_the_wrong_word_size_never_passes() {
    let folder = Folder::with("inkbench trace 1\ncmd 04\n");
    folder.run("decode t --to vcd -o four");
    assert_eq!(folder.run("check four --panel gde029 --wire 3").0, 1);
    folder.run("decode t --wire 3 --to vcd -o three");
    let (exit, _, told) = folder.run("check three --panel gde029 --wire 4");
    assert!(exit == 2 && told.contains("give --wire 3"), "{told}");

    let folder = Folder::with("inkbench trace 1\ncmd 04 00\n");
    folder.run("decode t --to vcd -o four");
    let (exit, _, told) = folder.run("check four --panel gde029 --wire 3");
    assert!(
        exit == 1 && told.contains("unfinished words"),
        "{exit}: {told}"
    );
}

#[test]
fn with_no_panel_the_families_are_named_and_their_rules_are_not_run() {
    let unnamed = GOOD.replace("panel ed029tc1\n", "");
    let folder = Folder::with(&unnamed.replace("2s busy", "1s cmd 07 A5\n2s busy"));
    let (exit, out, _) = folder.run("check t");
    let last = "the panel's own rules were not judged: name it, as with --panel ed029tc1\n";
    assert!(
        exit == 0 && out.contains("UC8151      4 of 4") && out.ends_with(last),
        "{out}"
    );
    assert_eq!(folder.run("check t --panel ed029tc1").0, 1);

    let (_, document) = folder.json("check t --out o");
    assert_eq!(
        json!([
            document["verdict"],
            document["panel"],
            document["findings"],
            document["fits"][0]["panels"],
            document["not_run"][0]
        ]),
        json!(["pass", null, [], ["ed029tc1", "uc8151:WxH"], { "rule": "busy-command", "why": "no panel was named" }])
    );
    assert!(folder.read("o/report.html").contains("no panel was named"));
}

#[test]
fn every_listed_rule_is_explained_and_in_the_manual() {
    let folder = Folder::with("");
    let list: Value = serde_json::from_str(&folder.run("list rules --json").1).unwrap();
    let rules = list["rules"].as_array().unwrap();
    assert!(!rules.is_empty());
    for id in rules.iter().map(|rule| rule["id"].as_str().unwrap()) {
        let (exit, out, _) = folder.run(&format!("explain {id}"));
        assert!(
            exit == 0 && out.starts_with(id) && out.contains("Trigger"),
            "{out}"
        );
        assert!(MANUAL.contains(&format!("| `{id}` |")), "{id}");
    }
}

const MANUAL: &str = include_str!("../../../../docs/rules.md");

#[test]
fn the_manuals_trace_gives_the_manuals_output() {
    let manual = MANUAL.replace('\r', "");
    let block = |start: &str| {
        manual
            .split("```")
            .find_map(|block| block.strip_prefix(start))
            .unwrap()
    };
    let (exit, out, _) = Folder::with(block("trace\n")).run("check t");
    assert_eq!(
        (exit, out.replace("--> t:", "--> faint.trace:").as_str()),
        (1, block("text\n"))
    );
}
