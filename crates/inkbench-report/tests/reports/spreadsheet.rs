use std::collections::HashMap;

use crate::{read, sample, written};

#[test]
fn numbers_stay_numbers_and_text_stays_text() {
    let mut run = sample("passing");
    run.header.serial = Some("=1+1,\"B\"".into());
    let text = read(&written(&[run]), "measurements.csv");
    let reader = csv::Reader::from_reader(text.strip_prefix('\u{feff}').unwrap().as_bytes());
    let rows: Vec<HashMap<String, String>> =
        reader.into_deserialize().map(Result::unwrap).collect();
    let row = |column: &str, value| rows.iter().find(|row| row[column] == value).unwrap();

    let error = row("measurement", "error");
    let cells =
        ["serial", "source", "value", "unit", "min", "section"].map(|column| &error[column]);
    assert_eq!(
        cells,
        ["'=1+1,\"B\"", "SIMULATED", "-0.5", "°C", "-2", "§9-1"]
    );
    assert_eq!(row("repeat", "2")["value"], "1540.9");
    assert_eq!(row("test", "wire/three")["test_verdict"], "not-run");
    assert_eq!(row("measurement", "tcss")["value"], "250");
    assert_eq!(row("measurement", "tacc")["value"], "");
}
