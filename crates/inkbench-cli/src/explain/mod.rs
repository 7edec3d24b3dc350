//! `inkbench explain`.

mod panel;
pub mod panel_json;

use clap::Args;
use inkbench_panel::Panel;

use crate::exit::{Exit, Failure};
use crate::output;

#[derive(Args)]
pub struct Explain {
    /// A panel's id, or the path of a panel file
    name: String,
}

impl Explain {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        let panel = Panel::load(&self.name)?;
        if json {
            output::print_json(&panel_json::document(&panel));
        } else {
            output::print(panel::text(&panel));
        }
        Ok(Exit::Pass)
    }
}
