//! Runs a plan's tests in order.

use inkbench_measure::{
    Header, PlannedTest, RECORDS_FORMAT, Record, RigFacts, Run, Stop, StopCause, TestResult,
    Verdict,
};
use inkbench_rig::Rig;

use crate::attempt::Attempt;
use crate::halt::Halt;
use crate::log::{Log, Observer};
use crate::outcome::Outcome;
use crate::plan::Planned;
use crate::session::Session;
use crate::{Inspector, Plan, cases};

/// One panel's run, before it starts.
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub rig: RigFacts,
    pub serial: Option<String>,
    /// Without one, `image/*` is not run.
    pub inspector: Option<&'a dyn Inspector>,
}

impl Job<'_> {
    /// Whatever happens, the bench ends safe; a panic goes on from here once it is.
    pub fn run(self, rig: &mut Rig, observer: &mut dyn Observer) -> Run {
        let planned = self.plan.for_panel(rig.panel());
        let fits = self.plan.check(rig.panel(), self.rig.simulated);
        let inspector = self.inspector;
        let header = self.header(rig, &planned);
        let log = Log {
            run: Run::new(header.clone()),
            observer,
        };
        log.conduct(rig, |rig, log| {
            log.record(Record::Start(Box::new(header)))?;
            fits.map_err(|error| Stop {
                cause: StopCause::RigFault,
                message: error.to_string(),
                hint: error.advice().map(str::to_owned),
            })?;
            run_tests(rig, &planned, inspector, log)
        })
    }

    fn header(self, rig: &Rig, planned: &[Planned]) -> Header {
        let test = |planned: &Planned| PlannedTest {
            id: planned.test.id.to_owned(),
            required: planned.required,
            repeats: planned.repeats,
        };
        Header {
            format: RECORDS_FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            started: jiff::Timestamp::now(),
            panel: rig.panel().facts(),
            serial: self.serial,
            rig: self.rig,
            plan: self.plan.name.clone(),
            traffic: None,
            sweep: None,
            tests: planned.iter().map(test).collect(),
            not_observable: match planned.iter().any(|it| it.test.id.starts_with("commands/")) {
                true => cases::commands::not_observable(rig.panel()),
                false => Vec::new(),
            },
        }
    }
}

fn run_tests(
    rig: &mut Rig,
    planned: &[Planned],
    inspector: Option<&dyn Inspector>,
    log: &mut Log<'_>,
) -> Result<(), Stop> {
    let ambient = rig.check_outputs().and_then(|()| rig.ambient());
    if let Some(celsius) = ambient.map_err(|error| error.to_stop())? {
        log.record(Record::Ambient { celsius })?;
    }
    let mut session = Session::new(rig);
    session.inspector = inspector;
    let total = planned.iter().map(|planned| planned.repeats as usize).sum();
    let mut in_contact = true;
    for planned in planned {
        for _ in 0..planned.repeats {
            let id = planned.test.id;
            log.observer.begin(id, log.run.results.len(), total);
            let skip = (!in_contact).then_some("contact did not pass");
            let Attempt {
                mut result,
                events,
                stop,
            } = run_test(&mut session, planned, skip);
            let verdict = result.verdict;
            if id == cases::contact::TEST.id {
                in_contact = verdict == Verdict::Pass;
                result.warnings.extend(out_of_range(&session, &log.run));
            }
            let recorded = log.record(Record::Test(Box::new(result)));
            let traced = log.traffic(&events);
            stop.map_or(recorded.and(traced), Err)?;
            if verdict == Verdict::NotRun {
                break;
            }
        }
    }
    Ok(())
}

fn out_of_range(session: &Session<'_>, run: &Run) -> Option<String> {
    let (ambient, range) = (run.ambient?, &session.panel.operating);
    let outside = range.min.is_some_and(|min| ambient.0 < min)
        || range.max.is_some_and(|max| ambient.0 > max);
    outside.then(|| format!("the bench is at {ambient}, and the sheet holds for {range}"))
}

fn run_test(session: &mut Session<'_>, planned: &Planned, skip: Option<&str>) -> Attempt {
    let test = planned.test;
    let outcome = Outcome::new(test.id, planned.bounds.clone());
    match (test.lacks)(&session.panel).or(skip) {
        None => Attempt::of(session, outcome, test.run),
        Some(why) => Attempt {
            result: outcome.conclude(&Err(Halt::not_run(why)), Default::default()),
            events: Vec::new(),
            stop: None,
        },
    }
}

/// Runs `contact` alone, which opens the guard if it passes. The panel is left reset and powered.
pub fn make_contact(rig: &mut Rig) -> Result<TestResult, Stop> {
    rig.check_outputs().map_err(|error| error.to_stop())?;
    let contact = Attempt::alone(&mut Session::new(rig), &cases::contact::TEST);
    if !contact
        .as_ref()
        .is_ok_and(|result| result.verdict == Verdict::Pass)
    {
        rig.make_safe();
    }
    contact
}
