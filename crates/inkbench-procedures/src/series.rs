//! The runs of a study, one after another in one folder.

use std::path::Path;

use inkbench_input::InputError;
use inkbench_measure::{Header, RECORDS_FILE, Record, RecordWriter, Run, Step, Stop, Study};
use inkbench_station::Station;
use inkbench_suite::Plan;

use crate::inspection::Inspection;
use crate::journal::Journal;
use crate::log;
use crate::run::{Job, Occasion};

/// The person who moves panels.
pub trait Operator {
    /// Returns once it is done.
    fn ask(&mut self, request: &str) -> Result<(), Stop>;
}

pub(crate) struct Series<'a> {
    pub runs: Vec<Run>,
    pub plan: Plan,
    pub inspection: &'a Inspection<'a>,
    pub operator: &'a mut dyn Operator,
}

impl Series<'_> {
    /// Takes over the folder's runs, if the first began as this command's would.
    pub fn resume(
        &mut self,
        folder: &Path,
        wanted: &Header,
    ) -> Result<Option<RecordWriter>, InputError> {
        let mut records = Vec::new();
        let writer = RecordWriter::resume(folder, &mut records)?;
        let design = |it: &Header| {
            (
                it.study.clone(),
                it.panel.fingerprint.clone(),
                it.plan.clone(),
                it.rig.simulated,
            )
        };
        match records.first() {
            None => {}
            Some(Record::Start(first)) if design(first) == design(wanted) => {
                self.runs = Run::all(records)
            }
            Some(_) => {
                return Err(InputError::new("holds the records of another job")
                    .in_file(folder.join(RECORDS_FILE).display())
                    .with_help(
                        "to resume, give the same command as before; otherwise give --out another \
                         folder",
                    ));
            }
        }
        Ok(writer)
    }

    pub fn step(&self, study: Study) -> Step {
        Step {
            number: self.runs.len() + 1,
            study,
        }
    }

    /// Of the next run.
    pub fn header(&self, station: &Station, study: Study) -> Header {
        let panel = station.rig.wires.panel();
        Header {
            study: Some(self.step(study)),
            clauses: panel.clauses.clone(),
            ..Header::new(panel.facts(), station.facts.clone(), &self.plan.name)
        }
    }

    /// Has the operator do `request`, and then tests the seated panel.
    pub fn test(
        &mut self,
        (study, serial): (Study, Option<String>),
        request: Option<String>,
        station: &mut Station,
        journal: &mut Journal<'_>,
    ) -> &Run {
        let run = match request.map_or(Ok(()), |it| self.operator.ask(&it)) {
            Ok(()) => {
                let inspector = self.inspection.inspector(serial.as_deref(), station);
                let occasion = Occasion::Study(self.step(study));
                Job {
                    plan: &self.plan,
                    serial,
                    inspector: Some(&inspector),
                    occasion,
                }
                .run(station, journal)
            }
            Err(stop) => {
                let header = Header {
                    serial,
                    ..self.header(station, study)
                };
                log::conduct(&mut station.rig, header, None, journal, |_, _| Err(stop))
            }
        };
        self.runs.push(run);
        &self.runs[self.runs.len() - 1]
    }
}

/// How the first run of such a study begins, as far as a later sitting must agree with it.
pub(crate) fn opening(site: &crate::Site, plan: &Plan, study: Study) -> Header {
    let rig = inkbench_measure::RigFacts {
        simulated: site.rig.is_simulated(),
        ..Default::default()
    };
    Header {
        study: Some(Step { number: 1, study }),
        ..Header::new(site.panel.facts(), rig, &plan.name)
    }
}

pub(crate) fn refuse_twins(serials: &[String]) -> Result<(), InputError> {
    match (1..serials.len()).find(|at| serials[..*at].contains(&serials[*at])) {
        Some(at) => Err(InputError::new(format!(
            "the serial number `{}` is given twice",
            serials[at]
        ))
        .with_help("give each panel once")),
        None => Ok(()),
    }
}
