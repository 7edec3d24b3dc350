//! `inkbench generate`: files that go with the command.

use std::path::PathBuf;

use clap::{CommandFactory, Subcommand};
use clap_complete::Shell;
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, JSON_FORMAT};
use crate::{Cli, man, out_file};

#[derive(Subcommand)]
pub enum Generate {
    /// Print a shell's completions
    Completions { shell: Shell },
    /// Print the man page, or write one for each command
    Man {
        /// Write inkbench.1, inkbench-run.1 and the rest to this folder
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Print inkbench.h, for a C driver under `drive`
    CHeader,
}

pub fn run(what: Generate, json: bool) -> Result<Exit, Failure> {
    let (mut command, mut text) = (Cli::command(), Vec::new());
    match what {
        Generate::Completions { shell } => {
            clap_complete::generate(shell, &mut command, "inkbench", &mut text);
        }
        Generate::Man { out: Some(folder) } => std::fs::create_dir_all(&folder)
            .and_then(|()| man::write_all(&man::prepared(command), &folder))
            .map_err(|error| out_file::unwritable(&folder, &error))?,
        Generate::Man { out: None } => text = man::page(&man::prepared(command)),
        Generate::CHeader => text.extend(include_bytes!("../include/inkbench.h")),
    }
    let text = String::from_utf8_lossy(&text);
    match json {
        true => output::print_json(&json!({ "format": JSON_FORMAT, "text": text })),
        false => output::print(text),
    }
    Ok(Exit::Pass)
}
