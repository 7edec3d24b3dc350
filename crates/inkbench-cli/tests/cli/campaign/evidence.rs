//! What a process left behind, read without any of inkbench's code.

use std::process::ExitStatus;

use serde_json::Value;

use crate::folder::Folder;

/// The kinds of step that the simulator takes.
pub const ON_THE_BENCH: [char; 2] = ['b', 'B'];

pub struct Evidence {
    pub status: ExitStatus,
    /// Standard output, or null.
    pub document: Value,
    pub told: String,
    /// The whole lines of the records.
    pub records: Vec<Value>,
    pub junit: String,
    /// The simulator's log and state.
    pub seen: String,
    pub bench: Value,
    /// This process's entries in the saboteur's journal.
    pub steps: String,
}

/// A test or a point that has its verdict.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    pub serial: String,
    pub id: String,
    pub verdict: String,
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn read(folder: &Folder, name: &str) -> String {
    String::from_utf8_lossy(&std::fs::read(folder.path(name)).unwrap_or_default()).into_owned()
}

fn seconds(time: &str) -> f64 {
    let units = [("ns", 1e-9), ("us", 1e-6), ("ms", 1e-3), ("s", 1.0)];
    let read = |(unit, scale)| Some(time.strip_suffix(unit)?.parse::<f64>().ok()? * scale);
    units.into_iter().find_map(read).expect(time)
}

/// Who took each step, and its kind.
pub fn journal(folder: &Folder) -> Vec<(char, char)> {
    let journal = read(folder, "journal");
    let entries = journal.as_bytes().chunks_exact(2);
    entries.map(|it| (it[0].into(), it[1].into())).collect()
}

impl Evidence {
    pub fn gather(folder: &Folder, who: char, out: &str, status: ExitStatus) -> Self {
        let json = |name: &str| serde_json::from_str(&read(folder, name)).unwrap_or_default();
        let records = read(folder, &format!("{out}/records.jsonl"));
        let own = journal(folder).into_iter().filter(|entry| entry.0 == who);
        Self {
            status,
            document: json(&format!("{who}.stdout")),
            told: read(folder, &format!("{who}.stderr")),
            records: (records
                .lines()
                .map_while(|line| serde_json::from_str(line).ok()))
            .collect(),
            junit: read(folder, &format!("{out}/junit.xml")),
            seen: read(folder, &format!("seen-{who}.trace")),
            bench: json("rig/simulator.json"),
            steps: own.map(|entry| entry.1).collect(),
        }
    }

    pub fn count(&self, kind: &str) -> usize {
        self.records
            .iter()
            .filter(|it| it["record"] == kind)
            .count()
    }

    pub fn outcomes(&self) -> Vec<Outcome> {
        let (mut outcomes, mut serial) = (Vec::new(), "");
        for record in &self.records {
            let result = match text(&record["record"]) {
                "seat" => {
                    serial = text(&record["serial"]);
                    continue;
                }
                "test" => record,
                "point" => &record["result"],
                _ => continue,
            };
            outcomes.push(Outcome {
                serial: serial.to_owned(),
                id: text(&result["id"]).to_owned(),
                verdict: text(&result["verdict"]).to_owned(),
            });
        }
        outcomes
    }

    /// Each serial number that a lot seated, and what the records make of that seating.
    pub fn seatings(&self) -> Vec<(&str, &str)> {
        let mut seatings = Vec::new();
        for record in &self.records {
            match (text(&record["record"]), seatings.last_mut()) {
                ("seat", _) => seatings.push((text(&record["serial"]), "begun")),
                ("test", Some((_, so_far))) if record["verdict"] == "fail" => *so_far = "fail",
                ("stop", Some((_, so_far))) if *so_far == "begun" => *so_far = "stopped",
                ("end", Some((_, so_far))) if *so_far == "begun" => *so_far = "pass",
                _ => {}
            }
        }
        seatings
    }

    /// When the panel took each command, in simulated seconds.
    pub fn command_times(&self) -> Vec<f64> {
        let times = self
            .seen
            .lines()
            .filter_map(|line| line.split_once(" cmd "));
        times.map(|(time, _)| seconds(time.trim())).collect()
    }

    pub fn boosts(&self) -> usize {
        self.seen.matches("# booster on").count()
    }

    /// As a CI server would read it: a file that is cut off is no pass.
    pub fn junit_verdict(&self) -> &'static str {
        match &self.junit {
            junit if junit.contains("<failure") => "fail",
            junit if junit.contains("</testsuites>") && !junit.contains("<error") => "pass",
            _ => "none",
        }
    }

    /// What must come out the same, however often the job was resumed.
    pub fn result(&self) -> String {
        let document = &self.document;
        let points = items(&document["points"]).iter();
        let points: Vec<_> = points
            .map(|it| format!("{} {}", it["set_c"], it["verdict"]))
            .collect();
        let keys = ["verdict", "tested", "bad", "unresolved"].map(|key| document[key].to_string());
        format!("{}: {keys:?} {points:?}", self.status)
    }
}
