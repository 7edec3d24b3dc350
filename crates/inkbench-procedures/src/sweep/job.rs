//! A sweep in the frame: what its folder already holds, and going on from there.

use std::path::Path;

use inkbench_input::{InputError, printable};
use inkbench_measure::{RECORDS_FILE, Record, RecordWriter, Run};
use inkbench_panel::Panel;
use inkbench_report::counted;
use inkbench_station::{Station, Unready};

use super::Request;
use crate::frame::{Earlier, Procedure};
use crate::journal::{Journal, TRACES};
use crate::run::label;
use crate::sweep::Sweep;
use crate::{Concluded, Observer, Site};

pub fn sweep(
    mut site: Site,
    request: Request,
    console: &mut dyn Observer,
) -> Result<Concluded<Run>, Unready> {
    let sweep = request.plan(&site.panel, &site.rig.setup)?;
    site.panel = sweep.panel.clone();
    let simulated = site.rig.is_simulated();
    sweep.qualification.check(&site.panel, simulated)?;
    for warning in &sweep.plan.warnings {
        console.tell(&format!("warning: {warning}"));
    }
    site.conduct(
        Job {
            sweep,
            simulated,
            earlier: None,
        },
        console,
    )
}

struct Job {
    sweep: Sweep,
    simulated: bool,
    earlier: Option<Run>,
}

impl Procedure for Job {
    type Result = Run;
    const REPORT: inkbench_report::ReportOf = inkbench_report::ReportOf::Sweeps;
    const EVIDENCE: &'static [&'static str] = &[TRACES];

    fn label(&self, panel: &Panel) -> String {
        format!("sweep {}", label(panel, self.sweep.serial.as_deref()))
    }

    fn earlier(
        &mut self,
        folder: &Path,
        console: &mut dyn Observer,
    ) -> Result<Earlier<Run>, InputError> {
        let mut records = Vec::new();
        let Some(writer) = RecordWriter::resume(folder, &mut records)? else {
            return Ok(Earlier::Nothing);
        };
        self.earlier = self.sweep.recognise(records, folder, self.simulated)?;
        Ok(match self.earlier.take_if(|run| is_finished(run)) {
            Some(run) => {
                console.tell("this sweep is finished; give --out another folder to repeat it");
                Earlier::Finished(run)
            }
            None => Earlier::Unfinished(writer),
        })
    }

    fn check_bench(&mut self, station: &mut Station) -> Result<(), Unready> {
        (self.sweep.serial.iter()).for_each(|serial| station.seat(serial));
        station.facts.instruments = self.sweep.check_bench(&mut station.rig)?;
        Ok(())
    }

    fn work(self, station: &mut Station, journal: &mut Journal<'_>) -> Run {
        let shown = printable(&journal.folder.display().to_string());
        match &self.earlier {
            Some(run) => journal.tell(&format!(
                "resuming after {} in {shown}",
                counted(run.points.len(), "point")
            )),
            None => journal.tell_how_to_resume(),
        }
        (self.sweep).run(
            &mut station.rig,
            station.facts.clone(),
            self.earlier,
            journal,
        )
    }
}

impl Sweep {
    /// Records of anything but this sweep are refused.
    fn recognise(
        &self,
        records: Vec<Record>,
        folder: &Path,
        simulated: bool,
    ) -> Result<Option<Run>, InputError> {
        let refusal = |other: &str| {
            InputError::new(format!("holds the records of {other}"))
                .in_file(folder.join(RECORDS_FILE).display())
                .with_help(
                    "to resume, give the same command as before; otherwise give --out another folder",
                )
        };
        if let Some(Record::Lot(_)) = records.first() {
            return Err(refusal("a lot, not of a sweep"));
        }
        // As it began, before any change of its route.
        let header = records.iter().rev().find_map(|record| match record {
            Record::Start(header) => Some(header.clone()),
            _ => None,
        });
        let Some((header, mut run)) = header.zip(Run::all(records).pop()) else {
            return Ok(None);
        };
        let other = match &header.sweep {
            None => "a run, not of a sweep",
            Some(_) if header.rig.simulated && !simulated => {
                "a simulated sweep, and this rig is real"
            }
            Some(_) if header.rig.simulated != simulated => {
                "a real sweep, and this rig is simulated"
            }
            Some(_) if header.panel.fingerprint != self.facts.fingerprint => {
                "a sweep with another panel file"
            }
            Some(_) if header.serial != self.serial => "a sweep with another --serial",
            Some(plan) if plan.points != self.plan.points => "a sweep over other temperatures",
            Some(plan) if !plan.measures_like(&self.plan) => {
                "a sweep with another mode, probe, command, --repeats, --soak or --shmoo"
            }
            Some(plan)
                if plan.range_c.is_some_and(|range| {
                    (Some(range), plan.finds_edges) != (self.plan.range_c, self.plan.finds_edges)
                }) =>
            {
                "a sweep with another --from or --step"
            }
            Some(_) => {
                if let Some(plan) = &mut run.header.sweep {
                    plan.good_panels = plan.good_panels.take().or(self.plan.good_panels.clone());
                }
                return Ok(Some(run));
            }
        };
        Err(refusal(other))
    }
}

/// Whether nothing is left to do, so that no rig is needed.
fn is_finished(run: &Run) -> bool {
    let planned = run
        .header
        .sweep
        .as_ref()
        .map_or(0, |plan| plan.points.len());
    run.points.len() >= planned && run.elapsed_s.is_some() && run.stop.is_none()
}
