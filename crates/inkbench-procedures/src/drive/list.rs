//! Runs each driver of a list as [`drive`] runs one, in a folder of its own, and reports them together.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, mpsc};

use inkbench_drive::Printing;
use inkbench_input::InputError;
use inkbench_measure::{Ending, Finding, RecordWriter, RigFacts, Run, Stop, StopCause, Verdict};
use inkbench_panel::Panel;
use inkbench_report::ReportOf;
use inkbench_station::{RigSpec, Unready, stop_on_signals};

use super::golden_file::{self, Golden};
use super::list_file::{DriverList, Entry};
use super::{Drive, drive};
use crate::check::Checked;
use crate::frame::{Procedure, Reportable, conclude, new_folder};
use crate::{Concluded, Observer, Outputs, Site};

const DRIVERS: &str = "drivers";
const PRINTED: &str = "output.txt";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Changes {
    Fail,
    /// A run that passes the rules replaces its golden.
    Accept,
}

pub struct ListRequest {
    pub list: DriverList,
    pub rig: RigSpec,
    /// Only the entries that fit it are run, and they are judged by it.
    pub seated: Option<Panel>,
    pub changes: Changes,
    pub out: Option<PathBuf>,
    pub outputs: Outputs,
}

pub struct Outcome {
    pub name: String,
    pub run: Run,
    pub findings: Vec<Finding>,
    pub golden: Golden,
    pub folder: PathBuf,
}

pub struct Listed {
    pub outcomes: Vec<Outcome>,
    /// The names of the entries that do not fit the seated panel.
    pub left_out: Vec<String>,
}

impl Reportable for Listed {
    fn ending(&self) -> Ending {
        let endings = || self.outcomes.iter().map(|it| it.run.ending());
        let stops = endings().filter_map(|it| it.stop);
        Ending {
            verdict: Verdict::worst(endings().map(|it| it.verdict)),
            stop: stops.max_by_key(|cause| matches!(cause, StopCause::Signal(_))),
        }
    }

    fn write_reports(&self, folder: &Path) -> Result<(), InputError> {
        // Several entries may have one command, so each goes by its name here.
        let named = |outcome: &Outcome| {
            let mut run = outcome.run.clone();
            (run.header.traffic, run.traffic) = (Some(outcome.name.clone()), None);
            run
        };
        inkbench_report::write(&Vec::from_iter(self.outcomes.iter().map(named)), folder)
    }
}

pub fn drive_list(
    mut request: ListRequest,
    console: &mut dyn Observer,
) -> Result<Concluded<Listed>, Unready> {
    let left_out = request.choose()?;
    let entries = std::mem::take(&mut request.list.entries);
    request.outputs = request.outputs.sparing(&request.list.inputs);
    let goldens = entries.iter().map(|entry| &entry.golden);
    let outputs = request.outputs.clone().sparing(goldens);
    (entries.iter()).try_for_each(|entry| request.check(entry, &outputs))?;

    let folder = request.out.unwrap_or_else(|| new_folder("drive list"));
    let (names, total) = (
        Vec::from_iter(entries.iter().map(|it| it.name.clone())),
        entries.len(),
    );
    let runner = Runner {
        rig: request.rig,
        outputs,
        folder: &folder,
        halt: OnceLock::new(),
    };
    // Where entries share a golden, only the first may replace it, and the others are held to that.
    let mut goldens = BTreeSet::new();
    let (first, others) =
        (entries.into_iter()).partition(|it| goldens.insert(identity(&it.golden)));
    let mut outcomes = Vec::new();
    for (entries, changes) in [(first, request.changes), (others, Changes::Fail)] {
        runner.run_all(entries, changes, &mut |news| match news {
            News::Notice(line) => console.tell(&line),
            News::Done(outcome) => {
                console.begin(&outcome.name, outcomes.len(), total);
                outcomes.push(*outcome);
            }
        });
    }
    outcomes.sort_by_cached_key(|outcome| names.iter().position(|it| *it == outcome.name));
    Ok(conclude(
        Listed { outcomes, left_out },
        folder.clone(),
        Ok(()),
    ))
}

/// One path for a file that may not exist yet, however it is spelled.
fn identity(path: &Path) -> PathBuf {
    let step = |mut so_far: PathBuf, part| {
        match part {
            std::path::Component::ParentDir => _ = so_far.pop(),
            _ => so_far.push(part),
        }
        so_far.canonicalize().unwrap_or(so_far)
    };
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    path.components().fold(PathBuf::new(), step)
}

impl ListRequest {
    /// Keeps the entries that are to run, and returns the names of the rest.
    fn choose(&mut self) -> Result<Vec<String>, InputError> {
        let entries = &mut self.list.entries;
        let panels = BTreeSet::from_iter(entries.iter().map(|it| it.panel.id.as_str()));
        let help = format!(
            "the list has drivers for {}",
            Vec::from_iter(panels).join(", ")
        );
        let Some(seated) = &self.seated else {
            return match self.rig.lasts() {
                true => Err(InputError::new("a bench has one panel, and none is named")
                    .with_help(format!("give the seated panel as --panel; {help}"))),
                false => Ok(Vec::new()),
            };
        };
        let left_out = entries.extract_if(.., |entry| !entry.fits(seated));
        let left_out = left_out.map(|entry| entry.name).collect();
        if entries.is_empty() {
            return Err(InputError::new(format!("no driver fits {}", seated.id)).with_help(help));
        }
        (entries.iter_mut()).for_each(|entry| entry.panel = seated.clone());
        Ok(left_out)
    }

    /// Refuses what would stop this entry, before any is run.
    fn check(&self, entry: &Entry, outputs: &Outputs) -> Result<(), InputError> {
        entry.unstartable.clone().map_or(Ok(()), Err)?;
        match self.changes {
            Changes::Fail => drop(golden_file::read(&entry.golden)?),
            Changes::Accept => self.outputs.file(&entry.golden)?,
        }
        let Some(out) = &self.out else { return Ok(()) };
        let own = out.join(DRIVERS).join(&entry.name);
        for folder in [out, &own] {
            RecordWriter::refuse_used(folder)?;
            outputs.reports(folder, ReportOf::Runs)?;
        }
        outputs.evidence(&own, &[Drive::EVIDENCE, &[PRINTED]].concat())
    }
}

enum News {
    Notice(String),
    Done(Box<Outcome>),
}

impl Observer for mpsc::Sender<News> {
    fn tell(&mut self, line: &str) {
        let _ = self.send(News::Notice(line.to_owned()));
    }
}

struct Runner<'a> {
    rig: RigSpec,
    outputs: Outputs,
    folder: &'a Path,
    /// Why no more entries are started.
    halt: OnceLock<Stop>,
}

impl Runner<'_> {
    fn run_all(&self, entries: Vec<Entry>, changes: Changes, hear: &mut dyn FnMut(News)) {
        // A bench has one socket, and a simulator's log one writer.
        let has_log = (self.rig.simulator()).is_some_and(|it| it.log_file().is_some());
        let workers = match self.rig.lasts() || has_log {
            true => 1,
            false => std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
        };
        let waiting = Mutex::new(entries.into_iter());
        let next = || waiting.lock().ok()?.next();
        let (sender, news) = mpsc::channel();
        std::thread::scope(|scope| {
            for mut sender in vec![sender; workers] {
                scope.spawn(move || {
                    while let Some(entry) = next() {
                        let outcome = self.run(entry, changes, &mut sender);
                        let _ = sender.send(News::Done(Box::new(outcome)));
                    }
                });
            }
            news.into_iter().for_each(hear);
        });
    }

    fn run(&self, entry: Entry, changes: Changes, console: &mut dyn Observer) -> Outcome {
        let rig = RigFacts {
            name: self.rig.name.clone(),
            simulated: self.rig.is_simulated(),
            ..RigFacts::default()
        };
        let mut outcome = Outcome {
            run: Run::new(inkbench_check::header(
                &entry.name,
                &entry.panel,
                rig,
                &entry.policy,
            )),
            findings: Vec::new(),
            golden: Golden::Kept,
            folder: self.folder.join(DRIVERS).join(&entry.name),
            name: entry.name.clone(),
        };
        if let Err(stop) = self.attempt(entry, changes, &mut outcome, console) {
            outcome.run.stop.get_or_insert(stop);
        }
        // A bench that has gone wrong may not be safe for the next driver.
        if let Some(stop) = outcome.run.stop.as_ref().filter(|_| self.rig.lasts()) {
            let _ = self.halt.set(Stop {
                message: format!("it was not run, since the rig stopped at {}", outcome.name),
                ..stop.clone()
            });
        }
        outcome
    }

    fn attempt(
        &self,
        mut entry: Entry,
        changes: Changes,
        outcome: &mut Outcome,
        console: &mut dyn Observer,
    ) -> Result<(), Stop> {
        stop_on_signals().check()?;
        self.halt.get().cloned().map_or(Ok(()), Err)?;
        let stored = golden_file::read(&entry.golden);
        if matches!(stored, Ok(None)) {
            outcome.golden = Golden::Missing;
        }
        if changes == Changes::Fail {
            // Against no golden at all, every command is a change.
            entry.policy.baseline = Some(stored.clone().map_err(stop)?.unwrap_or_default());
        }
        entry.program.printing = Printing::File(outcome.folder.join(PRINTED));
        let site = Site {
            panel: entry.panel,
            rig: self.rig.clone(),
            out: Some(outcome.folder.clone()),
            outputs: self.outputs.clone(),
        };
        let driven = drive(
            site,
            entry.program,
            (entry.policy, super::Witness::Nothing),
            console,
        )
        .map_err(|it| match it {
            Unready::Input(error) => stop(error),
            Unready::Rig(error) => error.into(),
        })?;
        let Checked {
            panel,
            traffic,
            judgement,
            run,
            ..
        } = driven.result;
        (outcome.run, outcome.findings) = (run, judgement.findings);
        driven.unwritten.map_or(Ok(()), |error| Err(stop(error)))?;

        if let Some(folder) = entry
            .unfilled
            .filter(|_| outcome.run.verdict() == Verdict::Pass)
        {
            console.tell(&folder.fill(&traffic.trace, &panel).map_err(stop)?);
        }
        let is_same = |old| inkbench_check::diff(&old, &traffic.trace, &panel).is_empty();
        if changes == Changes::Accept
            && outcome.run.verdict() == Verdict::Pass
            && !stored.ok().flatten().is_some_and(is_same)
        {
            let text = inkbench_check::golden(&traffic.trace, &panel);
            golden_file::replace(&entry.golden, &text).map_err(stop)?;
            outcome.golden = Golden::Accepted;
        }
        Ok(())
    }
}

/// A file went wrong once the work had begun, which says nothing about the driver.
fn stop(error: InputError) -> Stop {
    Stop {
        cause: StopCause::RigFault,
        message: error.to_string(),
        hint: error.advice().map(str::to_owned),
    }
}
