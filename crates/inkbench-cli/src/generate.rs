//! `inkbench generate`: files that go with the command.

use std::path::{Path, PathBuf};

use clap::Subcommand;
use clap_complete::Shell;
use inkbench_drive::Platform;
use inkbench_input::InputError;
use inkbench_procedures::{Outputs, unwritable};
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::man;
use crate::output::{self, Format, JSON_FORMAT};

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
    /// Write an Arduino core, for a sketch under `drive`
    Arduino(Folder),
    /// Write a replacement lgpio library, for a Raspberry Pi C driver under `drive`
    Lgpio(Folder),
}

#[derive(clap::Args)]
pub struct Folder {
    /// The folder for its headers and sources
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// Writes none unless all may be written.
fn save_all(files: &[(PathBuf, Vec<u8>)]) -> Result<(), InputError> {
    (files.iter()).try_for_each(|(path, _)| Outputs::default().file(path))?;
    files.iter().try_for_each(|(path, contents)| {
        let folder = path.parent().unwrap_or(path);
        std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
        output::save(path, contents)
    })
}

fn save_stand_in(platform: Platform, folder: &Path) -> Result<(), InputError> {
    let file = |(name, text): (&str, String)| (folder.join(name), text.into_bytes());
    save_all(&Vec::from_iter(platform.files().map(file)))
}

pub fn run(what: Generate, mut command: clap::Command, format: Format) -> Result<Exit, Failure> {
    let mut text = Vec::new();
    match what {
        Generate::Completions { shell } => {
            clap_complete::generate(shell, &mut command, "inkbench", &mut text);
        }
        Generate::Man { out: Some(folder) } => {
            save_all(&man::pages(&man::prepared(command), &folder))?;
        }
        Generate::Man { out: None } => text = man::page(&man::prepared(command)),
        Generate::CHeader => text.extend(inkbench_drive::C_HEADER.bytes()),
        Generate::Arduino(Folder { out }) => save_stand_in(Platform::Arduino, &out)?,
        Generate::Lgpio(Folder { out }) => save_stand_in(Platform::Lgpio, &out)?,
    }
    let text = String::from_utf8_lossy(&text);
    match format {
        Format::Json => output::print_json(&json!({ "format": JSON_FORMAT, "text": text })),
        Format::Text => output::print(text),
    }
    Ok(Exit::Pass)
}
