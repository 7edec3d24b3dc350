//! `busy-polarity`: BUSY is taken upside down, by the wiring or by the driver.

use std::time::Duration;

use inkbench_measure::show_duration;
use inkbench_trace::EventKind;

use super::evidence::{CANNOT_REFRESH, POLLS_OF_A_WAIT, lacks_busy, lacks_refresh};
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Cites, Knowledge, Rule};

pub const RULE: Rule = Rule {
    id: "busy-polarity",
    summary: "BUSY is inverted, on the wire or in the driver",
    trigger: "BUSY is at its busy level for every command up to the first refresh, then goes to its idle \
        level within 100 ms and returns by itself. In a live test, the rule also reports a driver that \
        stops polling as soon as it reads busy during a refresh, or that polls an idle BUSY for 30 s. This \
        finding replaces the findings of the other BUSY rules.",
    allowed: "BUSY that is high while busy on the SSD1608, whatever its datasheets say. BUSY that rests at \
        its active level with no operation running. One extra poll of an idle BUSY. A driver that polls \
        for a while and then times out.",
    needs: "BUSY and a refresh in the trace, or the driver's polls of BUSY.",
    symptom: "a timeout after a good picture, a hang on an idle panel, or waits that take no time",
    fix: "Wait while BUSY is low on an UltraChip part, and while it is high on a Solomon part.",
    lacks: |context| lacks_busy(context).or(lacks_refresh(context)),
    cites: Cites::Busy,
    replaces: |id| id.starts_with("busy-"),
    explained_by: CANNOT_REFRESH,
    start: || Box::new(BusyPolarity::default()),
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

/// A driver that gives up after more looks than this, or over a longer time, has a timeout.
const GLANCE: (usize, Duration) = (2, Duration::from_millis(10));

/// How far the trace has gone the way that an inverted line goes.
#[derive(Clone, Copy, Default)]
enum Inversion {
    #[default]
    EveryCommandWhileBusy,
    Refreshing(usize),
    WentIdle(usize, usize),
    Settled,
}

#[derive(Default)]
struct BusyPolarity {
    inversion: Inversion,
    /// A look at BUSY in a refresh, after which the driver looked no more.
    glance: Option<usize>,
}

impl Check for BusyPolarity {
    fn step(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        self.follow_line(context, step, outcome);
        self.follow_driver(context, step, outcome);
    }
}

impl BusyPolarity {
    fn follow_line(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        let busy = context.controller().busy_level;
        let level = match *step.kind {
            EventKind::Busy { level, .. } => Some(level),
            _ => None,
        };
        let in_time = |refresh| {
            context
                .times
                .between(refresh, step.index)
                .is_none_or(|span| span.most <= context.panel.thresholds.busy_polarity)
        };
        self.inversion = match self.inversion {
            Inversion::EveryCommandWhileBusy
                if step.refresh().is_some() && step.before.busy() == Some(true) =>
            {
                Inversion::Refreshing(step.index)
            }
            Inversion::EveryCommandWhileBusy if step.refresh().is_some() => Inversion::Settled,
            Inversion::EveryCommandWhileBusy
                if step.needs_idle()
                    && step.before.busy() == Some(false)
                    && !step.before.busy_is_resting() =>
            {
                Inversion::Settled
            }
            Inversion::Refreshing(_) | Inversion::WentIdle(..) if step.needs_idle() => {
                Inversion::Settled
            }
            Inversion::Refreshing(refresh) if level == Some(!busy) && in_time(refresh) => {
                Inversion::WentIdle(refresh, step.index)
            }
            Inversion::Refreshing(_) if level == Some(!busy) => Inversion::Settled,
            Inversion::WentIdle(refresh, went) if level == Some(busy) => {
                let message = format!("BUSY is {busy} at rest and {} during the refresh", !busy);
                let hint = format!(
                    "on {}, {busy} means busy: the line is inverted, or this is another panel",
                    context.panel.id
                );
                outcome.report(Fault::error(refresh, message, hint).showing([went, step.index]));
                Inversion::Settled
            }
            unchanged => unchanged,
        };
    }

    fn follow_driver(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        let busy = context.controller().busy_level;
        let hint = || {
            format!(
                "on {}, {busy} means busy, but the driver reads {} as busy",
                context.panel.id, !busy
            )
        };
        match *step.kind {
            EventKind::Poll { level, count, over } if level == busy => {
                let in_refresh = step.period.is_some_and(|period| period.refresh.is_some());
                self.glance =
                    (in_refresh && count <= GLANCE.0 && over <= GLANCE.1).then_some(step.index);
            }
            EventKind::Poll { count, over, .. } => {
                self.glance = None;
                if count >= POLLS_OF_A_WAIT && over > context.panel.thresholds.busy_stuck {
                    let message =
                        format!("the driver polls an idle BUSY for {}", show_duration(over));
                    outcome.report(Fault::error(step.index, message, hint()).caused_by("driver"));
                }
            }
            _ if step.needs_idle() => {
                if let Some((glance, period)) = self.glance.take().zip(step.period) {
                    let fault = Fault::error(
                        glance,
                        "the driver stops polling as soon as BUSY shows the refresh",
                        hint(),
                    );
                    outcome.report(
                        fault
                            .showing([period.start(), step.index])
                            .caused_by("driver"),
                    );
                }
            }
            _ => {}
        }
    }
}
