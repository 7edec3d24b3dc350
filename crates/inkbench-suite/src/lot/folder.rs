//! A lot's folder. Its ledger hears only of records that reached the disk.

use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_measure::lot::{Ledger, Lot};
use inkbench_measure::{RECORDS_FILE, Record, RecordWriter};
use inkbench_rig::RigError;
use inkbench_trace::Event;

use crate::Observer;
use crate::trace_file::TraceFile;

pub struct LotFolder {
    path: PathBuf,
    records: RecordWriter,
    pub(super) ledger: Ledger,
    is_new: bool,
    trace: TraceFile,
}

impl LotFolder {
    /// What the folder already holds of this lot. Records of anything else are refused.
    pub fn earlier(path: &Path, wanted: &Lot) -> Result<Option<Ledger>, InputError> {
        let mut ledger = None;
        RecordWriter::earlier(path, |record| follow(&mut ledger, wanted, record))?;
        ledger.as_mut().and_then(Ledger::unseat);
        Ok(ledger)
    }

    pub fn open(path: &Path, wanted: Lot) -> Result<Self, InputError> {
        let mut ledger = None;
        let records = RecordWriter::resume(path, |record| follow(&mut ledger, &wanted, record))?;
        ledger.as_mut().and_then(Ledger::unseat);
        Ok(Self {
            path: path.to_owned(),
            records,
            is_new: ledger.is_none(),
            ledger: ledger.unwrap_or_else(|| Ledger::new(wanted)),
            trace: TraceFile::default(),
        })
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn append(&mut self, record: &Record) -> Result<(), RigError> {
        let written = self.records.append(record);
        written.map_err(|error| RigError::file(self.path.join(RECORDS_FILE), &error))
    }
}

fn follow(ledger: &mut Option<Ledger>, wanted: &Lot, record: Record) -> Result<(), InputError> {
    let lot = match (ledger.as_mut(), record) {
        (Some(ledger), record) => return ledger.add(record).map(drop),
        (None, Record::Lot(lot)) => *lot,
        (None, _) => {
            return Err(InputError::new("holds the records of a run, not of a lot")
                .with_help("give --out another folder"));
        }
    };
    let paperwork = [
        ("supplier", &lot.supplier, &wanted.supplier),
        ("order", &lot.order, &wanted.order),
        ("date code", &lot.date_code, &wanted.date_code),
    ];
    let changed = paperwork.into_iter().find_map(|(fact, was, now)| {
        let now = now.clone().filter(|now| Some(now) != was.as_ref())?;
        Some((fact, was.clone().unwrap_or_default(), now))
    });
    let filters = [
        ("--pattern", &lot.pattern, &wanted.pattern),
        ("--packing-list", &lot.packing_list, &wanted.packing_list),
    ];
    let dropped = filters.into_iter().find_map(|(flag, was, now)| {
        let was = was.clone().filter(|_| now.is_none())?;
        Some((flag, was, "none".to_owned()))
    });
    let picked = |lot: &Lot| match lot.picked.is_empty() {
        true => "chosen by the inspector".to_owned(),
        false => "picked by --draw".to_owned(),
    };
    let redrawn = (lot.picked.is_empty() && !wanted.picked.is_empty())
        .then(|| ("sample", picked(&lot), picked(wanted)));
    let plans = |(fact, was, now)| match fact {
        "plan's fingerprint" => (
            "plan",
            format!("{} ({was})", lot.plan),
            format!("{} ({now})", wanted.plan),
        ),
        _ => (fact, was, now),
    };
    let conflict = lot.conflict(wanted).map(plans);
    if let Some((fact, was, now)) = conflict.or(changed).or(dropped).or(redrawn) {
        let cause = format!("this lot's {fact} is `{was}`, and this command's is `{now}`");
        return Err(InputError::new(cause).with_help(
            "to resume, give the same command as before; else give another name or --out",
        ));
    }
    *ledger = Some(Ledger::new(lot));
    Ok(())
}

impl Observer for LotFolder {
    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        if std::mem::take(&mut self.is_new) {
            self.append(&Record::Lot(Box::new(self.ledger.lot.clone())))?;
        }
        self.append(record)?;
        let added = self.ledger.add(record.clone());
        added.map_err(|error| RigError::file(&self.path, &std::io::Error::other(error)))?;
        if let Record::Start(header) = record {
            let name = (self.ledger.attempts.len() + 1).to_string();
            (self.trace).begin_in(&self.path, &name, &header.panel.id, header.rig.simulated)?;
        }
        Ok(())
    }

    fn traffic(&mut self, events: &[Event]) -> Result<(), RigError> {
        self.trace.append(events)
    }
}
