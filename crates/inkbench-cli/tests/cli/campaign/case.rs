//! One fault in one job, and what a user would do next.

use anyhow::{Context, Result, ensure};

use super::evidence::{Evidence, ON_THE_BENCH, journal};
use super::fault::{Fault, Kind, NO_SABOTAGE};
use super::judge::{Judge, ended_in_order};
use super::stage::Stage;

pub struct Case<'a> {
    pub stage: Stage<'a>,
    pub judge: Judge<'a>,
    pub fault: Fault,
    pub resume: bool,
}

/// Shows that a case had something to catch.
#[derive(Default)]
pub struct Reach {
    pub struck: bool,
    pub cut_short: bool,
    pub killed_with_booster_on: bool,
    pub resumed: bool,
}

impl Case<'_> {
    pub fn play(&self) -> Result<Reach> {
        let Self { stage, fault, .. } = self;
        if fault.kind == Kind::Rival {
            return self.with_a_rival();
        }
        let left = stage.finish(stage.start_job('A', "out", &fault.sabotage, fault.unplug_at_s));
        self.examine(&left)
            .with_context(|| format!("it said:\n{}", left.told))
    }

    fn examine(&self, left: &Evidence) -> Result<Reach> {
        let Self {
            stage,
            judge,
            fault,
            ..
        } = self;
        let (unplugged, killed) = (fault.kind == Kind::Unplug, fault.kind == Kind::Kill);
        let struck = match unplugged {
            true => left.command_times().len() < judge.undisturbed.command_times().len(),
            false => left.steps.contains('!'),
        };
        ended_in_order(left)?;
        judge.exit_code(fault, struck, left)?;
        judge.records(fault, left)?;
        if !killed {
            judge.bench(left, unplugged)?;
        }
        let rebuilt = stage.then('R', "report out --json --out rebuilt", "rebuilt");
        ended_in_order(&rebuilt)?;
        judge.verdicts(left, &rebuilt)?;

        let resumed = self.resume && stage.job.resumes();
        if resumed {
            let next = stage.then('N', &stage.job.arguments("out"), "out");
            ensure!(
                next.records.starts_with(&left.records),
                "resuming lost a record"
            );
            judge.same_result(&next).context("after resuming")?;
            self.recovered(left, &next).context("after resuming")?;
        } else if killed {
            let next = stage.then('N', "doctor --panel panel.toml", "out");
            self.recovered(left, &next).context("after `doctor`")?;
        }
        Ok(Reach {
            struck: struck && left.steps.matches('!').count() >= fault.signals.len(),
            cut_short: !judge.is_finished(left),
            killed_with_booster_on: killed && left.bench["panel"]["booster_on"] == true,
            resumed,
        })
    }

    fn recovered(&self, left: &Evidence, next: &Evidence) -> Result<()> {
        ended_in_order(next)?;
        if left.bench["panel"]["booster_on"] == true {
            let (off, first_command) = (next.seen.find("# booster off"), next.seen.find(" cmd "));
            ensure!(
                off.is_some_and(|off| first_command.is_none_or(|first| off < first)),
                "the booster was not turned off first"
            );
        }
        self.judge.bench(next, self.fault.kind == Kind::Unplug)
    }

    /// The first process is held at its step until the second has come to the rig.
    fn with_a_rival(&self) -> Result<Reach> {
        let Self {
            stage,
            judge,
            fault,
            ..
        } = self;
        let mut first = stage.start_job('A', "out", &fault.sabotage, None);
        stage.wait_until(&mut first, "journal", "A!");
        let mut second = stage.start_job('B', "second", NO_SABOTAGE, None);
        stage.wait_until(&mut second, "B.stderr", "waiting for the rig");
        stage.folder.write("go", "");
        let [first, second] = [first, second].map(|process| stage.finish(process));

        let on_the_bench = journal(&stage.folder)
            .into_iter()
            .filter(|entry| ON_THE_BENCH.contains(&entry.1))
            .map(|entry| entry.0);
        ensure!(
            on_the_bench.is_sorted(),
            "two processes were on the rig at once"
        );
        for left in [&first, &second] {
            ended_in_order(left)?;
            judge.same_result(left)?;
            ensure!(
                judge.is_finished(left),
                "records are missing: {}",
                left.told
            );
        }
        judge.bench(&second, false)?;
        Ok(Reach {
            struck: first.steps.contains('!') && second.told.contains("waiting for the rig"),
            ..Reach::default()
        })
    }
}
