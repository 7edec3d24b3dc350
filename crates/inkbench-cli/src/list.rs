//! `inkbench list`.

use clap::{Args, ValueEnum};
use inkbench_panel::Panel;
use serde_json::json;

use crate::columns::columns;
use crate::exit::Exit;
use crate::explain;
use crate::output::{self, JSON_FORMAT};

#[derive(Args)]
pub struct List {
    what: Subject,
}

#[derive(Clone, Copy, ValueEnum)]
enum Subject {
    /// The built-in panels
    Panels,
    /// What `check` holds traffic to
    Rules,
}

impl List {
    pub fn run(self, json: bool) -> Exit {
        match self.what {
            Subject::Panels => panels(json),
            Subject::Rules => explain::rule::list(json),
        }
        Exit::Pass
    }
}

fn panels(json: bool) {
    let panels = Panel::built_in().iter();
    if json {
        let panels: Vec<_> = panels.map(explain::panel_json::summary).collect();
        return output::print_json(&json!({ "format": JSON_FORMAT, "panels": panels }));
    }
    let rows = panels.map(|panel| {
        [
            panel.id.clone(),
            panel.family.to_string(),
            format!("{}x{}", panel.width, panel.height),
            panel.title.clone(),
        ]
    });
    output::print(columns(["Id", "Controller", "Size", "Panel"], rows));
}
