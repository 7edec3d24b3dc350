//! No output replaces an input, or a file that inkbench did not write.

#![cfg(test)]

use std::collections::BTreeMap;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use rstest::rstest;

use crate::folder::Folder;

const RIG: &str = "adapter = 'sim'\n";
const REPORTS: &str = "report.html junit.xml measurements.csv records.jsonl plots/busy.svg";

/// Every input that a command can take. Where it can be, each is a file that inkbench wrote.
fn inputs() -> Folder {
    let folder = Folder::new();
    folder.write("panel.toml", "extends = 'ed029tc1'\n");
    folder.write("rig.toml", RIG);
    folder.write("plan.toml", "tests = ['contact']\n");
    folder.write("defects.csv", "serial,type\nA1,none\n");
    folder.write("readings.csv", "serial,white,black\nA1,40,3\n");
    folder.write("driver.sh", "exit 0\n");
    folder.write(
        "in.trace",
        "inkbench trace 1\npanel ed029tc1\ncmd 04\ncmd 12\nend\n",
    );
    folder.write("old.trace", folder.read("in.trace"));
    assert_eq!(folder.run("decode in.trace --to vcd -o in.vcd").0, 0);
    assert_eq!(folder.run("decode in.trace --to png -o in.png").0, 0);
    let lot = folder.command("lot first --panel ed029tc1 --size 1 --plan plan.toml --out first");
    assert!(
        folder
            .feeding("A1\n", lot)
            .output()
            .unwrap()
            .status
            .success()
    );
    std::fs::copy(folder.path("first/panels.csv"), folder.path("list.csv")).unwrap();
    std::fs::copy(folder.path("first/records.jsonl"), folder.path("lot.jsonl")).unwrap();
    std::fs::remove_dir_all(folder.path("first")).unwrap();
    folder
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = folder.read_dir().unwrap().map(|it| it.unwrap().path());
    let files = entries.flat_map(|path| match path.is_dir() {
        true => contents(&path),
        false => [(path.clone(), std::fs::read(path).unwrap())].into(),
    });
    files.collect()
}

/// Runs the command with `input` at `output`: as the very file, or behind a link either way round.
fn assert_spared(arguments: &str, input: &str, output: &str, stock: &Folder) {
    for way in ["itself", "output is a link", "input is a link"] {
        let folder = Folder::new();
        for (path, bytes) in contents(stock.0.path()) {
            folder.write(path.file_name().unwrap().to_str().unwrap(), bytes);
        }
        let (from, to) = (folder.path(input), folder.path(output));
        std::fs::create_dir_all(to.parent().unwrap()).unwrap();
        let mut arguments = arguments.replace("OUT", output);
        match way {
            "output is a link" => symlink(&from, &to).unwrap(),
            _ => std::fs::rename(&from, &to).unwrap(),
        }
        match way {
            "itself" => arguments = arguments.replace(input, output),
            "input is a link" => symlink(&to, &from).unwrap(),
            _ => {}
        }
        let before = contents(folder.0.path());
        let ran = folder.command(&arguments).output().unwrap();
        let after = contents(folder.0.path());
        let case = format!("{arguments}, with {input} at {output} ({way}): {ran:?}");
        assert!(
            before
                .iter()
                .all(|(path, bytes)| after.get(path) == Some(bytes)),
            "{case}"
        );
        // Records alone may be reported beside themselves.
        if input != "lot.jsonl" || !output.ends_with("records.jsonl") {
            assert_eq!(
                (ran.status.code(), after.len()),
                (Some(2), before.len()),
                "{case}"
            );
        }
    }
}

const ON_A_RIG: &str = "--panel panel.toml --rig rig.toml";
const INSPECTED: &str = "--plan plan.toml --defects defects.csv --readings readings.csv";
const JUDGED: &str = "--baseline old.trace --image in.png";

#[rstest]
#[case::run(format!("run {ON_A_RIG} {INSPECTED} --serial A1 --out o"), "run.trace")]
#[case::lot(
    format!("lot L {ON_A_RIG} {INSPECTED} --packing-list list.csv --out o"),
    "panels.csv panels/page-1.html traces/1.trace"
)]
#[case::sweep(format!("sweep {ON_A_RIG} --out o -- sh driver.sh"), "traces/contact.trace")]
#[case::drive(format!("drive {ON_A_RIG} {JUDGED} --out o -- sh driver.sh"), "run.trace golden.trace")]
#[case::check(format!("check in.vcd --panel panel.toml {JUDGED} --out o"), "decoded.trace")]
#[case::report("report lot.jsonl --out o".to_owned(), "panels.csv")]
#[ignore = "slow: it runs each command for each pair of input and output"]
fn no_file_of_a_folder_replaces_an_input(#[case] arguments: String, #[case] own: &str) {
    let stock = inputs();
    for input in arguments.split(' ').filter(|word| word.contains('.')) {
        for name in REPORTS.split(' ').chain(own.split(' ')) {
            assert_spared(&arguments, input, &format!("o/{name}"), &stock);
        }
    }
}

#[rstest]
#[case("decode in.trace --panel panel.toml -o OUT")]
#[case("decode in.vcd --panel panel.toml --to vcd -o OUT")]
#[case("show in.png --panel panel.toml --rig rig.toml --save OUT")]
#[case("baseline lot.jsonl --force -o OUT")]
#[case("show in.png --panel panel.toml --rig sim:camera=none,log=OUT")]
#[case(
    "drive --panel panel.toml --baseline old.trace --rig sim:camera=none,log=OUT -- sh driver.sh"
)]
fn no_named_file_replaces_an_input(#[case] arguments: &str) {
    let stock = inputs();
    for input in arguments.split(' ').filter(|word| word.contains('.')) {
        assert_spared(arguments, input, "out.trace", &stock);
    }
}

#[rstest]
#[case("run --panel gde029 --out o", "o/measurements.csv")]
#[case("report lot.jsonl --out o", "o/junit.xml")]
#[case("report lot.jsonl --out o", "o/plots/histogram-1-of-mine.svg")]
#[case("decode in.trace -o notes.txt", "notes.txt")]
#[case("generate man --out o", "o/inkbench-run.1")]
fn a_strangers_file_stops_the_command(#[case] arguments: &str, #[case] file: &str) {
    let folder = inputs();
    std::fs::create_dir_all(folder.path(file).parent().unwrap()).unwrap();
    folder.write(file, "mine");
    let before = contents(folder.0.path());
    let (code, _, told) = folder.run(arguments);
    assert!(code == 2 && told.contains(file), "{told}");
    assert_eq!(contents(folder.0.path()), before);
}

#[test]
fn a_report_removes_only_its_own_old_pages() {
    let folder = inputs();
    assert_eq!(folder.run("report lot.jsonl --out site").0, 0);
    std::fs::create_dir(folder.path("site/panels")).unwrap();
    folder.write("site/panels/page-1.pdf", "mine");
    folder.write("site/panels/page-2.html", folder.read("site/report.html"));
    assert_eq!(folder.run("report lot.jsonl --out site").0, 0);
    assert_eq!(folder.read("site/panels/page-1.pdf"), "mine");
    assert!(!folder.path("site/panels/page-2.html").exists());
}

#[rstest]
fn an_earlier_output_is_replaced_but_no_runs_evidence(
    #[values("trace", "words", "vcd", "png")] form: &str,
) {
    let folder = inputs();
    for _ in 0..2 {
        assert_eq!(
            folder
                .run(&format!("decode in.trace --to {form} -o again"))
                .0,
            0
        );
    }
    assert_eq!(
        folder.run("run --panel gde029 --plan plan.toml --out o").0,
        0
    );
    for file in ["o/run.trace", "o/records.jsonl"] {
        assert_eq!(
            folder
                .run(&format!("decode in.trace --to {form} -o {file}"))
                .0,
            2
        );
    }
}
