//! What a long reliability row costs in time, memory and records.

use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, ensure};
use conformance::{peak_megabytes, stressed};
use inkbench_measure::{RECORDS_FILE, Verdict};
use inkbench_procedures::reliability::Request;

const MOST_SECONDS: f64 = 10.0;
const MOST_MEGABYTES: f64 = 100.0;
const MOST_GROWTH: f64 = 1.1;
/// A million would take most of an hour. So many have 4 tests of the panel, and a million have 11.
const REFRESHES: u64 = 5000;

/// The seconds; and in megabytes the peak memory so far, the records, and their log of the stress.
fn cost(panel: &str, row: &str, refreshes: Option<u64>) -> Result<[f64; 4]> {
    let (out, began) = (tempfile::tempdir()?, Instant::now());
    let run = stressed(
        panel,
        "",
        Request {
            row: row.to_owned(),
            refreshes,
            ..Request::default()
        },
        out.path(),
    );
    ensure!(run.verdict() == Verdict::Pass, "{:?}", run.stop);
    let text = std::fs::read_to_string(out.path().join(RECORDS_FILE))?;
    let exposures = text
        .lines()
        .filter(|it| it.starts_with(r#"{"record":"exposure""#));
    let [records, log] = [text.len(), exposures.map(str::len).sum()].map(|it| it as f64 / 1e6);
    let cost = [
        began.elapsed().as_secs_f64(),
        peak_megabytes().unwrap_or(f64::NAN),
        records,
        log,
    ];
    println!(
        "{}: {:.1} s, {:.0} MB of memory, {records:.1} MB of records",
        run.header.plan, cost[0], cost[1]
    );
    Ok(cost)
}

fn main() -> Result<ExitCode> {
    let [storage, operation] = [cost("epd2in9", "6", None)?, cost("epd2in9", "1", None)?];
    let folder = tempfile::tempdir()?;
    let long = folder.path().join("long.toml");
    let clause = "{ section = '1', title = 'Long', row = '1', by.stress = { kind = 'store', celsius = 60, humidity = 80, hours = 2400 } }";
    std::fs::write(&long, format!("extends = 'epd2in9'\nclauses = [{clause}]"))?;
    let longer = cost(&long.to_string_lossy(), "1", None)?;
    let [_, _, records, log] = cost("epd2in9", "life", Some(REFRESHES))?;
    let million = (records - log) * 11.0 / 4.0 + log * 1e6 / REFRESHES as f64;
    println!("at that rate, a million refreshes take {million:.0} MB of records");
    let is_met = storage[0].max(operation[0]) <= MOST_SECONDS
        && operation[1] <= MOST_MEGABYTES
        && longer[1] <= operation[1] * MOST_GROWTH
        && million <= MOST_MEGABYTES;
    if is_met {
        return Ok(ExitCode::SUCCESS);
    }
    println!(
        "missed: 240 hours in {MOST_SECONDS} s and {MOST_MEGABYTES} MB, ten times as long in {MOST_GROWTH} times the memory, \
         and a million refreshes in {MOST_MEGABYTES} MB of records"
    );
    Ok(ExitCode::FAILURE)
}
