//! One sitting at the socket.

use inkbench_analysis::lot::{Due, Ledger, Outcome, Standing, Tally, Weight};
use inkbench_input::visible_serial;
use inkbench_measure::Role;
use inkbench_measure::{Record, Seat, Stop, StopCause, Verdict};
use inkbench_station::Station;
use inkbench_suite::IMAGE_PATTERNS;
use inkbench_suite::Plan;

use super::{Call, Desk, News, Reply, Scan, why_no_serial};
use crate::Observer;
use crate::inspection::Inspection;
use crate::journal::Journal;
use crate::lot::intake::Intake;
use crate::run::Job;

/// With no good panel to try the rig with, this many silent ones end the sitting.
const MOST_UNPROVEN: usize = 3;

/// Why the sitting ends before the sample is complete.
enum End {
    Quit,
    Stop(Stop),
}

impl From<Stop> for End {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub struct Socket<'a, 'j> {
    /// It hears only of records that have reached the disk.
    pub ledger: Ledger,
    pub intake: &'a Intake,
    pub plan: &'a Plan,
    pub inspection: &'a Inspection<'a>,
    pub desk: &'a mut dyn Desk,
    pub station: &'a mut Station,
    pub journal: &'a mut Journal<'j>,
}

/// Whether there is nothing left to test.
pub fn is_finished(ledger: &Ledger) -> bool {
    let tally = Tally::of(ledger);
    let is_complete = tally.undrawn() == 0 && tally.tested() == tally.panels.len();
    is_complete && !ledger.awaits_closing_check() || tally.overrule().is_some()
}

/// A failure that waits to be confirmed is not tested again in the same sitting.
fn wants_a_sample(tally: &Tally<'_>) -> bool {
    tally.undrawn() > 0
        || (tally.with(Standing::Unresolved)).any(|it| it.deciding.weight != Weight::Unproven)
}

impl Socket<'_, '_> {
    /// Tests panels until the sample is complete or the desk has no more. A rejected lot's sample is
    /// finished too, for the record.
    pub fn sit(mut self, opening: Vec<Record>) -> Ledger {
        self.journal.written = Some(Vec::new());
        let opened = opening.iter().try_for_each(|record| self.record(record));
        let ended = opened
            .map_err(End::from)
            .and_then(|()| self.take_samples())
            .and_then(|()| self.close());
        let stop = match ended {
            Err(End::Stop(stop)) => Some(stop),
            Ok(()) | Err(End::Quit) => (self.silent() > 0).then(nothing_answers),
        };
        // Each run has ended safe, but what a crash left may still be undone.
        let safe = self.station.rig.make_safe().check(Verdict::Fail);
        if let Some(stop) = stop.or(safe.err()) {
            self.ledger.unseat();
            let _ = self.record(&Record::Stop(stop.clone()));
            self.ledger.stop = Some(stop);
        }
        self.ledger
    }

    fn record(&mut self, record: &Record) -> Result<(), Stop> {
        let written = self.journal.record(record);
        self.follow_journal();
        Ok(written?)
    }

    fn follow_journal(&mut self) {
        for record in self.journal.written.iter_mut().flat_map(std::mem::take) {
            // The ledger refuses only the lot's own first line, which it was made from.
            let _ = self.ledger.add(record);
        }
    }

    fn take_samples(&mut self) -> Result<(), End> {
        if self.ledger.due() == Some(Due::Opening) && !is_finished(&self.ledger) {
            self.answer(Due::Opening)?;
        }
        let mut waiting = None;
        loop {
            let tally = Tally::of(&self.ledger);
            if !wants_a_sample(&tally) || tally.overrule().is_some() {
                return Ok(());
            }
            let scan = match waiting.take() {
                Some(serial) => Some(Scan::Serial(serial)),
                None => self.desk.scan(&tally)?,
            };
            let Some(scan) = scan else { return Ok(()) };
            let known_good = self.ledger.known_good().map(str::to_owned);
            if let Some(serial) = known_good.filter(|it| scan == Scan::Serial(it.clone()))
                && (tally.panels.iter())
                    .all(|it| it.serial != serial || it.standing == Standing::Good)
            {
                self.try_rig(&serial, Call::KnownGood(None))?;
                continue;
            }
            if let Some(serial) = admit(scan, &tally, self.intake, self.desk) {
                waiting = self.sample(&serial)?;
            }
        }
    }

    /// Returns the serial number that was scanned instead, if the panel was never seated.
    fn sample(&mut self, serial: &str) -> Result<Option<String>, End> {
        loop {
            let call = match self.ledger.awaits_reseat(serial) {
                true => Call::Reseat,
                false => Call::Sample,
            };
            match self.seat(serial, call)? {
                Reply::Seated => {}
                Reply::Instead(other) => return Ok(Some(other)),
                Reply::Skipped => return Ok(None),
                Reply::Quit => return self.close().and(Err(End::Quit)),
            }
            let outcome = self.test(serial, call)?;
            if call == Call::Sample && outcome.lacks_contact() {
                continue;
            }
            if let Some(due) = self.ledger.due().filter(|_| outcome != Outcome::Undecided) {
                self.answer(due)?;
            }
            return Ok(None);
        }
    }

    /// Tries the rig with the known-good panel, else with the last sample that passed.
    fn answer(&mut self, due: Due) -> Result<(), End> {
        if let Some(serial) = self.ledger.known_good().map(str::to_owned) {
            return self.try_rig(&serial, Call::KnownGood(Some(due))).map(drop);
        }
        let tally = Tally::of(&self.ledger);
        let stand_in = tally.with(Standing::Good).last();
        if let Some(serial) = stand_in.map(|panel| panel.serial.to_owned())
            && self.try_rig(&serial, Call::StandIn(due))?
        {
            return Ok(());
        }
        match due {
            _ if self.silent() >= MOST_UNPROVEN => return Err(nothing_answers().into()),
            Due::LikeFailures | Due::NoContact(3..) => self.desk.tell(News::Unchecked),
            Due::NoContact(_) | Due::Opening | Due::Unconfirmed => {}
        }
        Ok(())
    }

    fn seat(&mut self, serial: &str, call: Call) -> Result<Reply, Stop> {
        self.station.interrupt.check()?;
        self.desk.seat(serial, call)
    }

    /// How many panels have not answered, with nothing since to show that the rig works.
    fn silent(&self) -> usize {
        self.ledger
            .unconfirmed()
            .filter(|(_, it)| it.outcome == Outcome::Silent)
            .count()
    }

    fn close(&mut self) -> Result<(), End> {
        if self.ledger.unconfirmed().next().is_some() {
            self.answer(Due::Unconfirmed)?;
        }
        let ledger = &self.ledger;
        let serial = ledger
            .known_good()
            .filter(|_| ledger.awaits_closing_check());
        match serial.map(str::to_owned) {
            Some(serial) => self.try_rig(&serial, Call::KnownGood(None)).map(drop),
            None => Ok(()),
        }
    }

    /// Returns whether the panel was tested. Unless it then passes, the sitting ends.
    fn try_rig(&mut self, serial: &str, first: Call) -> Result<bool, End> {
        for call in [first, Call::ReseatGood] {
            match self.seat(serial, call)? {
                Reply::Seated => {}
                Reply::Skipped | Reply::Instead(_) if call == first => return Ok(false),
                _ => return Err(End::Quit),
            }
            match self.test(serial, call)? {
                Outcome::Pass => return Ok(true),
                outcome if outcome.lacks_contact() => {}
                _ => break,
            }
        }
        let why = self.ledger.attempts.last().and_then(|it| it.why.clone());
        Err(End::Stop(Stop {
            cause: StopCause::RigFault,
            message: format!(
                "the good panel `{serial}` did not pass, so the rig is in doubt: {}",
                why.unwrap_or_default()
            ),
            hint: Some(
                "check the socket and the room, and run `inkbench doctor`; then give the same \
                 command again, with another --known-good if this one has worn out"
                    .to_owned(),
            ),
        }))
    }

    fn test(&mut self, serial: &str, call: Call) -> Result<Outcome, End> {
        let role = match call {
            Call::Sample => Role::Sample,
            Call::Reseat => Role::Reseat,
            Call::KnownGood(_) | Call::StandIn(_) | Call::ReseatGood => Role::KnownGood,
        };
        let seat = Record::Seat(Seat {
            at: jiff::Timestamp::now(),
            serial: serial.to_owned(),
            role,
            number: Some(self.ledger.attempts.len() + 1),
        });
        let was_bad = Vec::from_iter(
            self.ledger
                .attempts
                .iter()
                .map(|it| it.weight == Weight::Bad),
        );
        let doubts_the_picture = (self.ledger.unconfirmed())
            .any(|(_, it)| it.outcome.failed_tests().contains(&IMAGE_PATTERNS));
        self.record(&seat)?;
        let plan = match role {
            Role::KnownGood if doubts_the_picture => {
                &self.plan.without_pictures().requiring(IMAGE_PATTERNS)
            }
            Role::KnownGood => &self.plan.without_pictures(),
            Role::Sample | Role::Reseat => self.plan,
        };
        let inspector = self.inspection.inspector(Some(serial), self.station);
        let job = Job {
            plan,
            serial: Some(serial.to_owned()),
            inspector: Some(&inspector),
            occasion: crate::run::Occasion::Lot,
        };
        let run = job.run(self.station, self.journal);
        self.follow_journal();
        self.ledger.unseat();

        let ledger = &self.ledger;
        let last = ledger.attempts.last();
        if let Some(attempt) = last {
            self.desk.tell(News::Tested(attempt, &Tally::of(ledger)));
        }
        for (attempt, was_bad) in ledger.attempts.iter().zip(was_bad) {
            if attempt.weight == Weight::Bad && !was_bad {
                self.desk.tell(News::Confirmed(attempt));
            }
        }
        match run.stop.filter(|stop| stop.cause != StopCause::NoAnswer) {
            Some(stop) => Err(stop.into()),
            None => Ok(last.map_or(Outcome::Undecided, |it| it.outcome.clone())),
        }
    }
}

/// The serial number to test, or else the desk hears why there is none.
fn admit(scan: Scan, tally: &Tally<'_>, intake: &Intake, desk: &mut dyn Desk) -> Option<String> {
    // Format 1 kept the invisible characters of a scan.
    let drawn = |serial: &str| {
        tally
            .panels
            .iter()
            .find(|it| visible_serial(it.serial) == serial)
    };
    let unused = |label: &str, from: usize| {
        // Stations that share a lot must not give two panels one name.
        let station = tally.lot.started.as_microsecond() % 0x1_0000;
        let mut names = (from..).map(|number| format!("{label} #{number}-{station:04X}"));
        names.find(|name| drawn(name).is_none())
    };
    let (serial, refusal) = match scan {
        Scan::Serial(serial) => {
            let refusal = why_no_serial(&serial).or_else(|| intake.refusal(&serial));
            (serial, refusal)
        }
        Scan::Twin(label) => (unused(&label, 2)?, None),
        Scan::Unlabelled => (
            unused(&tally.lot.name, 1)?,
            (!intake.takes_any_label()).then(|| "this lot's panels must have labels".to_owned()),
        ),
    };
    let picked = &tally.lot.picked;
    let refusal = refusal.or_else(|| match tally.undrawn() {
        _ if !picked.is_empty() && !picked.contains(&serial) => {
            Some("it is not one of those picked for the sample".to_owned())
        }
        0 => Some("the whole sample has been drawn, and no panel may replace another".to_owned()),
        _ => None,
    });
    match (drawn(&serial), refusal) {
        (Some(panel), _) if panel.deciding.weight == Weight::Unproven => {
            let why =
                "it has just failed; if you have fixed the rig, quit and give the command again";
            desk.tell(News::Stray(&serial, why.to_owned()));
        }
        (Some(panel), _) if panel.standing == Standing::Unresolved => {
            return Some(panel.serial.to_owned());
        }
        (None, None) => return Some(serial),
        (Some(panel), _) => desk.tell(News::Duplicate(&serial, panel.standing)),
        (None, Some(why)) => desk.tell(News::Stray(&serial, why)),
    }
    None
}

fn nothing_answers() -> Stop {
    Stop {
        cause: StopCause::NoAnswer,
        message: "nothing answered in the socket, and no good panel has shown since that the rig works; so \
            these panels count as neither good nor bad"
            .to_owned(),
        hint: Some(
            "run `inkbench doctor` with a good panel; then give the same command again with \
             --known-good SERIAL, and scan the unresolved panels"
                .to_owned(),
        ),
    }
}
