//! The table of a sheet's clauses, over several kinds of evidence.

#![cfg(test)]

use rstest::rstest;
use serde_json::Value;

use crate::folder::Folder;

fn status(clauses: &Value, title: &str) -> String {
    let mut all = clauses.as_array().unwrap().iter();
    all.find(|it| it["title"] == title).unwrap()["status"]
        .as_str()
        .unwrap()
        .to_owned()
}

#[test]
fn a_report_gathers_runs_sweeps_and_results_from_elsewhere() {
    let folder = Folder::new();
    let alone = folder.json("run --panel ed029tc1 --rig sim --out run").1;
    let titles = [
        "Module deep sleep current",
        "Reflectance",
        "Operating Temp. range",
        "Weight",
        "Power Consumption",
    ];
    assert_eq!(
        titles.map(|it| status(&alone["clauses"], it)),
        ["pass", "pass", "not-run", "not-run", "out-of-reach"]
    );
    assert_eq!(
        folder
            .run("sweep --panel ed029tc1 --rig sim --step 50 --repeats 1 --out sweep")
            .0,
        0
    );
    folder.write("lab.csv", "Serial;Section;Clause;Result;Source;Note\nA1;3;weight;Pass;Lab <b>;4,1 g\nA1;;Reflectance;fail;Lab;\n");
    let all = folder
        .json("report run sweep --results lab.csv --out all")
        .1;
    assert_eq!(
        titles.map(|it| status(&all["first_articles"][0]["clauses"], it)),
        ["pass", "fail", "pass", "pass", "out-of-reach"]
    );
    let page = folder.read("all/report.html");
    for words in [
        "From elsewhere:</b> Lab &#60;b&#62;, on A1. 4,1 g",
        "href=\"#run-2\">run 2",
        "inkbench reliability --panel ed029tc1 --row 7",
    ] {
        assert!(page.contains(words), "{words}");
    }
}

#[rstest]
#[case("A1,Wieght,pass,Lab", "lab.csv:2")]
#[case("A1,Weight,4 g,Lab", "is no result")]
#[case("A1,Weight,pass,", "no source")]
fn a_result_that_could_be_misread_is_refused(#[case] row: &str, #[case] words: &str) {
    let folder = Folder::new();
    folder.run("run --panel ed029tc1 --rig sim --only contact --out run");
    folder.write("lab.csv", format!("serial,clause,result,source\n{row}\n"));
    let (code, _, told) = folder.run("report run --results lab.csv");
    assert!(code == 2 && told.contains(words), "{told}");
}

#[test]
fn a_limit_of_the_users_settles_no_clause_of_the_sheet() {
    let folder = Folder::with("tests = ['power/sleep']\nlimits.'power/sleep'.current.max = 100");
    folder.write("p.toml", folder.read("t"));
    let (code, run) = folder.json("run --panel ed029tc1 --rig sim:fault=sleep-leak --plan p.toml");
    assert_eq!(
        (code, status(&run["clauses"], "Module deep sleep current")),
        (0, "inconclusive".into())
    );
}

const SHORT_SHEET: &str = "extends = 'ed029tc1'
clauses = [
  { section = '1', title = 'Operating', by.sweep = [20, 30] },
  { section = '1', title = 'Storage', by.rows = ['cold'] },
  { section = '2', title = 'Cold', row = 'cold', by.stress = { kind = 'store', celsius = -25, hours = 2 } },
  { section = '3', title = 'Reflectance', by.tests = ['image/optical:reflectance'] },
]";

#[rstest]
#[case(
    "sweep --from 20 --to 30 --step 10 --repeats 1 --rig sim:fault=busy-stuck",
    "Operating"
)]
#[case("reliability --row cold --rig sim:fault=fragile", "Storage")]
#[case(
    "run --serial A --readings dull.csv --rig sim:camera=none",
    "Reflectance"
)]
fn each_kind_of_evidence_can_fail_its_clause(#[case] command: &str, #[case] title: &str) {
    let folder = Folder::new();
    folder.write("p.toml", SHORT_SHEET);
    folder.write("dull.csv", "serial,white,black\nA,20,2\n");
    let (code, _, told) = folder.run(&format!("{command} --panel p.toml --out out"));
    assert_eq!(code, 1, "{told}");
    folder.run("run --panel p.toml --rig sim --only contact --out good");
    let all = folder.json("report out good --out all").1;
    assert_eq!(status(&all["first_articles"][0]["clauses"], title), "fail");
}
