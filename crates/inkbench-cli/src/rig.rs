//! The arguments that name a panel and a rig.

use std::path::PathBuf;

use clap::Args;
use inkbench_input::InputError;
use inkbench_panel::Panel;
use inkbench_procedures::{Outputs, Site};
use inkbench_station::{RigSpec, stop_on_end_of_input};

use crate::keyboard::Keyboard;

#[derive(Clone, Args)]
pub struct RigArgs {
    /// The rig to use: `ft232h[:SERIAL]`, a rig file, or `sim[:KEY=VALUE,…]` for the simulator
    /// [default: INKBENCH_RIG, else rig.toml, else the only FT232H attached]
    #[arg(long)]
    rig: Option<String>,

    /// Stop safely, as on SIGHUP, when standard input closes. For programs that run inkbench through a pipe
    #[arg(long)]
    stop_on_eof: bool,
}

impl RigArgs {
    /// `panel` is as the user named it. With `--stop-on-eof`, standard input is watched from here on.
    pub fn site(
        &self,
        panel: &str,
        out: Option<PathBuf>,
        outputs: Outputs,
    ) -> Result<Site, InputError> {
        let site = self.site_for_a_driver(panel, out, outputs)?;
        site.panel.require_sequences()?;
        Ok(site)
    }

    /// As [`Self::site`], where the panel needs no sequences of its own.
    pub fn site_for_a_driver(
        &self,
        panel: &str,
        out: Option<PathBuf>,
        outputs: Outputs,
    ) -> Result<Site, InputError> {
        let loaded = Panel::load(panel)?;
        let rig = self.spec()?;
        let outputs = outputs.sparing([panel]).sparing(rig.file());
        Ok(Site {
            panel: loaded,
            rig,
            out,
            outputs,
        })
    }

    pub fn spec(&self) -> Result<RigSpec, InputError> {
        if Keyboard::has_terminal() {
            self.keep_input_for("questions at the terminal")?;
        }
        if self.stop_on_eof {
            stop_on_end_of_input();
        }
        RigSpec::for_command(self.rig.as_deref())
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
