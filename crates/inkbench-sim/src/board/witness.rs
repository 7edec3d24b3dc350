//! Keeps the log and the state file up with the circuit.

use super::Circuit;
use crate::log::{Condition, Log, Sight};
use crate::silicon::Word;
use crate::state::{self, Saved, StateFile};
use crate::{Settings, SimError};

pub(super) struct Witness {
    log: Option<Log>,
    state: Option<StateFile>,
    /// The condition, and the pins that decide it, when the files were last brought up to date.
    kept: Option<(Condition, u16)>,
    /// The first failure to write. The simulation goes on without that file.
    failure: Option<SimError>,
}

impl Witness {
    pub fn open(settings: &Settings) -> Result<(Self, Option<Saved>), SimError> {
        let (state, saved) = settings
            .state_dir()
            .map(StateFile::open)
            .transpose()?
            .unzip();
        let witness = Self {
            log: None,
            state,
            kept: None,
            failure: None,
        };
        Ok((witness, saved.flatten()))
    }

    pub fn is_logging(&self) -> bool {
        self.log.is_some()
    }

    fn check(&mut self, written: Option<Result<(), SimError>>) {
        if let Some(Err(error)) = written {
            if matches!(error, SimError::Log { .. }) {
                self.log = None;
            }
            self.failure.get_or_insert(error);
        }
    }
}

impl Circuit {
    pub(super) fn start_witness(&mut self, settings: &Settings) -> Result<(), SimError> {
        if let Some((path, format)) = &settings.log {
            self.witness.log = Some(Log::create(path, *format, self.sight())?);
        }
        self.observe(None);
        self.witness.failure.take().map_or(Ok(()), Err)
    }

    pub(super) fn observe(&mut self, word: Option<Word>) {
        if self.witness.log.is_none() && self.witness.state.is_none() {
            return;
        }
        let sight = self.sight();
        let log = self.witness.log.as_mut();
        let written = log.map(|log| log.record(self.now, sight, word));
        self.witness.check(written);
        let deciding = self.masks.power | self.masks.rst | self.masks.bs;
        let present = Some((sight.condition, self.masks.levels(self.drive) & deciding));
        if std::mem::replace(&mut self.witness.kept, present) != present {
            self.checkpoint();
        }
    }

    /// Puts everything so far on disk.
    pub fn checkpoint(&mut self) {
        let flushed = self.witness.log.as_mut().map(Log::flush);
        self.witness.check(flushed);
        let written = self.witness.state.as_ref().map(|file| {
            file.write(&Saved {
                format: state::FORMAT,
                pin_levels: self.drive.levels,
                pin_outputs: self.drive.outputs,
                powered: self.supplied(),
                panel: self.panel.as_ref().map(|panel| panel.die.save(self.now)),
                chamber: Some(self.saved_chamber()),
                supply: Some(self.bench.supply),
                highest_volts: self.bench.highest_volts,
                powered_in_dew: self.bench.powered_in_dew,
            })
        });
        self.witness.check(written);
    }

    /// Closes both files, and gives the first failure to write either.
    pub fn finish(&mut self) -> Result<(), SimError> {
        self.checkpoint();
        self.witness.state = None;
        let finished = self.witness.log.take().map(|log| log.finish(self.now));
        self.witness.check(finished);
        self.witness.failure.take().map_or(Ok(()), Err)
    }

    fn sight(&self) -> Sight {
        let panel = self.panel.as_ref();
        let chip = panel.map_or_else(Condition::default, |panel| Condition {
            booster: panel.die.booster,
            asleep: panel.die.asleep,
            refreshing: panel.die.refreshing,
            burns: panel.die.ledger.otp_burns.len(),
            ..Condition::default()
        });
        Sight {
            sck: self.inputs.sck,
            sda: panel
                .and_then(|it| it.sda_output())
                .unwrap_or(self.inputs.sda),
            cs: self.inputs.cs,
            dc: self.inputs.dc,
            busy: self.busy_line(),
            rst: self.inputs.rst,
            three_wire: panel.is_some_and(|it| it.three_wire()),
            condition: Condition {
                powered: self.supplied(),
                ..chip
            },
        }
    }
}
