//! The arguments that name a rig, and opening it.

use std::sync::Arc;

use clap::Args;
use inkbench::internal::{OpenError, RigSpec, Station, stop_on_end_of_input, stop_on_signals};
use inkbench_input::InputError;
use inkbench_panel::Panel;
use inkbench_rig::{RigError, worth_telling};

use crate::exit::{Exit, Failure};
use crate::keyboard::Keyboard;
use crate::output;

#[derive(Args)]
pub struct RigArgs {
    /// `ft232h[:SERIAL]`, a rig file, or `sim[:KEY=VALUE,…]` [default: INKBENCH_RIG, else
    /// rig.toml, else the only FT232H attached]
    #[arg(long)]
    rig: Option<String>,

    /// Stop safely, as on SIGHUP, when standard input ends: for a caller that holds a pipe open
    #[arg(long)]
    stop_on_eof: bool,
}

impl RigArgs {
    /// With `--stop-on-eof`, standard input is watched from here on.
    pub fn spec(&self) -> Result<RigSpec, Failure> {
        if Keyboard::has_terminal() {
            self.keep_input_for("questions at the terminal")?;
        }
        if self.stop_on_eof {
            stop_on_end_of_input();
        }
        Ok(RigSpec::for_command(self.rig.as_deref())?)
    }

    /// Refuses `--stop-on-eof`, which would swallow what the command has to read.
    pub fn keep_input_for(&self, purpose: &str) -> Result<(), InputError> {
        if !self.stop_on_eof {
            return Ok(());
        }
        let cause = format!("--stop-on-eof takes standard input, which is needed for {purpose}");
        Err(InputError::new(cause).with_help("leave it out: a signal stops the command safely"))
    }
}

/// From here on, a signal makes the bench safe before it ends the command.
pub fn try_open(spec: &RigSpec, panel: Panel) -> Result<Station, OpenError> {
    Station::open(spec, Arc::new(panel), stop_on_signals(), &mut output::tell)
}

pub fn open(spec: &RigSpec, panel: Panel) -> Result<Station, Failure> {
    try_open(spec, panel).map_err(|error| match error {
        OpenError::Input(error) => error.into(),
        OpenError::Rig(error) => error.into(),
    })
}

/// Makes the bench safe, says so if that did not get all the way, and lets the rig go.
pub fn close(mut station: Station) -> Result<(), Failure> {
    let steps = station.rig.make_safe();
    steps
        .iter()
        .filter_map(worth_telling)
        .for_each(output::tell);
    Ok(station.close()?)
}

impl From<RigError> for Failure {
    fn from(error: RigError) -> Self {
        let exit = match error {
            RigError::Interrupted(signal) => Exit::Signal(signal),
            _ => Exit::RigFault,
        };
        let error = Box::new(error);
        Self { exit, error }
    }
}
