//! `inkbench list`.

use clap::{Args, ValueEnum};
use inkbench_panel::Panel;
use inkbench_rig::Choice;
use inkbench_sim::{Entry, FAULTS, KEYS};
use inkbench_station::{RIG_FILE, attached_adapters};
use serde_json::json;

use crate::columns::columns;
use crate::exit::Exit;
use crate::explain;
use crate::output::{self, Format, JSON_FORMAT};

#[derive(Args)]
pub struct List {
    what: Subject,
}

#[derive(Clone, Copy, ValueEnum)]
enum Subject {
    /// The built-in panels
    Panels,
    /// The conformance tests that `run` chooses from
    Tests,
    /// The protocol rules that `check` and `drive` apply
    Rules,
    /// The faults that can be simulated, with `--rig sim:fault=NAME`
    Faults,
    /// The values of `--rig` that work here, and the simulator's keys
    Rigs,
}

impl List {
    pub fn run(self, format: Format) -> Exit {
        match self.what {
            Subject::Panels => panels(format),
            Subject::Tests => explain::test::list(format),
            Subject::Rules => explain::rule::list(format),
            Subject::Faults if format == Format::Json => {
                output::print_json(&json!({ "format": JSON_FORMAT, "faults": described(FAULTS) }))
            }
            Subject::Faults => output::print(table("Fault", FAULTS)),
            Subject::Rigs => rigs(format),
        }
        Exit::Pass
    }
}

fn described(entries: &[Entry]) -> serde_json::Value {
    let entry = |entry: &Entry| json!({ "name": entry.name, "description": entry.description });
    entries.iter().map(entry).collect()
}

fn table(heading: &str, entries: &[Entry]) -> String {
    let row = |entry: &Entry| [entry.name, entry.description].map(str::to_owned);
    columns([heading, "Meaning"], entries.iter().map(row))
}

fn rigs(format: Format) {
    let adapters = attached_adapters().unwrap_or_else(|error| {
        output::tell(format_args!("note: no adapter is listed, because {error}"));
        Vec::new()
    });
    let mut rigs: Vec<_> = adapters
        .iter()
        .map(|adapter| {
            let state = if adapter.in_use { ", in use" } else { "" };
            [
                Choice::rig_name(adapter),
                format!("An FT232H with eight wires{state}."),
            ]
        })
        .collect();
    if std::path::Path::new(RIG_FILE).exists() {
        rigs.push([RIG_FILE, "The rig file in this folder."].map(str::to_owned));
    }
    rigs.push(["sim", "The simulator. Keys follow as sim:KEY=VALUE,…"].map(str::to_owned));
    if format == Format::Json {
        let rigs = rigs.iter();
        let rigs: Vec<_> = rigs
            .map(|[name, description]| json!({ "name": name, "description": description }))
            .collect();
        return output::print_json(
            &json!({ "format": JSON_FORMAT, "rigs": rigs, "simulator_keys": described(KEYS) }),
        );
    }
    output::print(columns(["Rig", "Is"], rigs) + "\n" + &table("Simulator key", KEYS));
}

fn panels(format: Format) {
    let panels = Panel::built_in();
    if format == Format::Json {
        let panels: Vec<_> = panels.map(explain::panel_json::summary).collect();
        return output::print_json(&json!({ "format": JSON_FORMAT, "panels": panels }));
    }
    let rows = panels.map(|panel| {
        [
            panel.id.clone(),
            panel.controller().to_string(),
            format!("{}x{}", panel.width, panel.height),
            panel.title.clone(),
        ]
    });
    output::print(columns(["Id", "Controller", "Size", "Panel"], rows));
}
