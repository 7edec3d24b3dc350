//! `inkbench explain`.

mod panel;
pub mod panel_json;
pub mod rule;

use clap::Args;
use inkbench_check::RULES;
use inkbench_input::{InputError, nearest};
use inkbench_panel::Panel;

use crate::exit::{Exit, Failure};
use crate::output;

#[derive(Args)]
pub struct Explain {
    /// A panel's or a rule's id, or the path of a panel file
    name: String,
}

impl Explain {
    pub fn run(self, json: bool) -> Result<Exit, Failure> {
        if let Some(rule) = RULES
            .iter()
            .find(|rule| rule.id.eq_ignore_ascii_case(&self.name))
        {
            rule::explain(rule, json);
            return Ok(Exit::Pass);
        }
        let panel =
            Panel::load(&self.name).map_err(|error| self.misspelt_rule().unwrap_or(error))?;
        if json {
            output::print_json(&panel_json::document(&panel));
        } else {
            output::print(panel::text(&panel));
        }
        Ok(Exit::Pass)
    }

    fn misspelt_rule(&self) -> Option<InputError> {
        let id = nearest(&self.name, RULES.iter().map(|rule| rule.id))?;
        let error = InputError::new(format!("there is no rule `{}`", self.name));
        (!std::path::Path::new(&self.name).exists())
            .then(|| error.with_help(format!("did you mean `{id}`?")))
    }
}
