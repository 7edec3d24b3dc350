//! A lot in the frame: what its folder already holds, and one more sitting.

use std::path::Path;

use inkbench_analysis::lot::{Attempt, Weight};
use inkbench_analysis::lot::{Ledger, LedgerReader, Tally};
use inkbench_input::InputError;
use inkbench_measure::{Ending, RECORDS_FILE, Record, RecordWriter};
use inkbench_panel::Panel;
use inkbench_report::ReportOf;
use inkbench_station::{Station, Unready};
use inkbench_suite::Plan;

use super::Request;
use super::procedure::{Socket, is_finished};
use crate::frame::{Earlier, Procedure, Reportable};
use crate::inspection::Inspection;
use crate::journal::FRAMES;
use crate::journal::{Journal, TRACES};
use crate::lot::intake::Intake;
use crate::lot::resume::refuse_another;
use crate::lot::resume::refuse_strangers;
use crate::lot::{Desk, News};
use crate::{Concluded, Observer, Site};

pub fn lot(
    mut site: Site,
    request: Request,
    (plan, inspection): (Plan, &Inspection<'_>),
    desk: &mut dyn Desk,
    console: &mut dyn Observer,
) -> Result<Concluded<Ledger>, Unready> {
    let simulated = site.rig.is_simulated();
    plan.check(&site.panel, simulated)?;
    let (lot, intake) = request.lot(&site.panel, &plan, simulated)?;
    site.out.get_or_insert_with(|| request.folder());
    let job = Job {
        opening: vec![Record::Lot(Box::new(lot.clone()))],
        ledger: Ledger::new(lot),
        request,
        intake,
        plan,
        inspection,
        desk,
    };
    site.conduct(job, console)
}

struct Job<'a> {
    request: Request,
    ledger: Ledger,
    /// The records that this sitting begins with.
    opening: Vec<Record>,
    intake: Intake,
    plan: Plan,
    inspection: &'a Inspection<'a>,
    desk: &'a mut dyn Desk,
}

impl Job<'_> {
    /// Takes over the ledger of the stored lot, if there is one.
    fn resume(&mut self, folder: &Path) -> Result<Option<RecordWriter>, InputError> {
        let (inspection, mut changed) = (self.inspection, Vec::new());
        let mut reader = LedgerReader::new(|attempt, run| {
            changed.extend(inspection.changed_since(&run).map(|file| (attempt, file)))
        });
        let writer = RecordWriter::resume(folder, &mut reader)?;
        let file = folder.join(RECORDS_FILE);
        if reader.is_foreign {
            let error = InputError::new("holds the records of a run, not of a lot");
            return Err(error
                .in_file(file.display())
                .with_help("give --out another folder"));
        }
        let lines = match self.request.retest_damaged {
            true => reader.set_damage_aside(),
            false => Vec::new(),
        };
        if let Some(ledger) = reader.finish(&file)? {
            refuse_another(&ledger.lot, &self.ledger.lot)
                .map_err(|error| error.in_file(file.display()).at_line(1))?;
            refuse_strangers(&Tally::of(&ledger), &self.intake)
                .map_err(|error| error.in_file(file.display()))?;
            let counts = |attempt: &Attempt| {
                matches!(
                    attempt.weight,
                    Weight::Good | Weight::Unbracketed | Weight::Bad
                )
            };
            if let Some((attempt, entries)) = changed
                .into_iter()
                .find(|(it, _)| counts(&ledger.attempts[*it]))
            {
                let serial = &ledger.attempts[attempt].seat.serial;
                let cause =
                    format!("the entries for `{serial}` have changed since that panel was judged");
                return Err(InputError::new(cause).in_file(entries).with_help(
                    "put them back; or void the panel's result with `inkbench amend FOLDER --void SERIAL`, and test it again",
                ));
            }
            let at = jiff::Timestamp::now();
            self.opening =
                Vec::from_iter((!lines.is_empty()).then_some(Record::Damaged { at, lines }));
            self.ledger = ledger;
        }
        Ok(writer)
    }
}

impl Procedure for Job<'_> {
    type Result = Ledger;
    const REPORT: ReportOf = ReportOf::Lots;
    const EVIDENCE: &'static [&'static str] = &[TRACES, FRAMES];

    fn label(&self, _: &Panel) -> String {
        self.request.name.clone()
    }

    fn earlier(
        &mut self,
        folder: &Path,
        console: &mut dyn Observer,
    ) -> Result<Earlier<Ledger>, InputError> {
        let (writer, ledger) = (self.resume(folder)?, &self.ledger);
        let reopens = self.request.known_good.is_some() && ledger.doubtful().next().is_some();
        if is_finished(ledger) && !reopens {
            console.tell(
                "This lot's sample was completed earlier, so this is its stored result. To begin \
                 another lot, give it another name.",
            );
            // Otherwise the rig is opened once more, which makes it safe.
            if self.opening.is_empty() && !ledger.cut_off && ledger.stop.is_none() {
                return Ok(Earlier::Finished(ledger.clone()));
            }
        }
        self.opening
            .push(Record::Sitting(self.request.sitting(ledger)?));
        Ok(writer.map_or(Earlier::Nothing, Earlier::Unfinished))
    }

    fn check_bench(&mut self, station: &mut Station) -> Result<(), Unready> {
        if is_finished(&self.ledger) {
            return Ok(());
        }
        let rig = &mut station.rig;
        // A probe that shares the panel's bus cannot be read before a panel is seated.
        let room = if rig.setup().shares_i2c() {
            None
        } else {
            rig.ambient()?
        };
        Ok(self
            .plan
            .check_bench(rig.wires.panel(), rig.setup(), room)?)
    }

    fn work(self, station: &mut Station, journal: &mut Journal<'_>) -> Ledger {
        self.desk.tell(News::Opening(&self.ledger, journal.folder));
        let socket = Socket {
            ledger: self.ledger,
            intake: &self.intake,
            plan: &self.plan,
            inspection: self.inspection,
            desk: self.desk,
            station,
            journal,
        };
        socket.sit(self.opening)
    }
}

impl Reportable for Ledger {
    fn ending(&self) -> Ending {
        Tally::of(self).ending()
    }

    fn write_reports(&self, folder: &Path) -> Result<(), InputError> {
        inkbench_report::write_lot(folder)
    }
}
