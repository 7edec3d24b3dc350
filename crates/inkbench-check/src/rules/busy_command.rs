//! `busy-command`: what is sent to a busy panel may be discarded.

use std::time::Duration;

use inkbench_measure::{Level, Severity, show_duration};
use inkbench_panel::memory::Memory;
use inkbench_panel::{Activity, Discards};
use inkbench_trace::EventKind;

use super::evidence::{CANNOT_REFRESH_OR_STUCK, OWN_SLEEP, lacks_busy};
use crate::busy::{Ending, Period};
use crate::context::{Context, Moment, show_span};
use crate::events::{is_hard_reset, opcode_of};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Cites, Knowledge, Rule};
use crate::rules::unseen_busy::{BlindWait, before_busy_rose};

pub const RULE: Rule = Rule {
    id: "busy-command",
    level: "error or warning",
    summary: "a command is sent while the panel is busy",
    trigger: "A command, a reset pulse or loss of supply during a refresh is an error. A command in any \
        other BUSY period (power-on, power-off or a soft reset) is a warning. So is a command sent after a \
        soft reset but before BUSY has risen in response. Each BUSY period gives one finding, at the \
        highest level reached. The UC8157 discards commands whenever BUSY is low, even before power-on. On \
        that controller, commands 10, 30, 50, 61 and 82 are then errors, and so is 12 during power-on. \
        While its BUSY rests low with no operation running, commands 00, 03, 11, 60, 70, 80 and 81 are \
        warnings, and so are 40 and 51 unless 05 came first. If BUSY was not recorded, a command or a \
        reset is an error when it comes before the refresh could have ended: within the time that the \
        waveform tables take, or within 5 s of a colour refresh from OTP.",
    allowed: "Commands that the controller accepts while busy: 71 on UltraChip parts, 70 and 81 on the \
        UC8151, FF on the SSD1608, and 7F and 2F on the SSD1680. Command 12 straight after 11, because the \
        pair is one refresh. BUSY that rests at its active level with no operation running, in reset or \
        during sleep. A trace that ends while the panel is busy.",
    needs: "BUSY in the trace; the order of events is enough. Without BUSY, timestamps can reveal only a \
        refresh that is cut very short.",
    symptom: "faint, half-drawn or skipped pictures",
    fix: "Wait until BUSY is idle before the next command.",
    lacks: lacks_busy,
    cites: Cites::Busy,
    explained_by: CANNOT_REFRESH_OR_STUCK,
    start: || Box::new(BusyCommand::default()),
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

/// What was sent in one busy stretch: the first of the worst, and how many in all.
struct Offence {
    /// The event that began the stretch.
    stretch: usize,
    event: usize,
    level: Severity,
    /// `None` while BUSY rests.
    period: Option<Period>,
    count: usize,
}

#[derive(Default)]
struct BusyCommand {
    /// That of the latest stretch, which may still grow.
    offence: Option<Offence>,
    unawaited_refreshes: usize,
    last_command: Option<usize>,
    /// The last event before BUSY came to rest.
    rest_began: usize,
    powered_to_measure: bool,
    blind: BlindWait,
    /// When the host's last unseen wait ended, and whether a refresh ended in it with no look since.
    gap_ends: Option<Duration>,
    slept_through: bool,
}

impl Check for BusyCommand {
    fn step(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        self.doubt_unseen_waits(context, step, outcome);
        if context.busy_lines.is_empty() {
            return outcome.report(self.blind.step(context, step));
        }
        let controller = context.controller();
        let discards_at_rest = controller.discards.is_some()
            && step.before.busy() == Some(true)
            && !step.before.in_reset()
            && step.before.supplied() != Some(false);
        let level = match step.period {
            _ if step.exempt || step.sent.is_some() && step.command().is_none() => None,
            Some(period) => self.level_in(period, context, step),
            None if discards_at_rest => opcode_of(step.kind)
                .and_then(|opcode| self.level_at_rest(controller.discards.as_ref()?, opcode)),
            None => None,
        };
        if let Some(level) = level {
            self.accuse(context, step, level, outcome);
        }
        if step.period.is_some() || !discards_at_rest {
            self.rest_began = step.index;
        }
        match (opcode_of(step.kind), step.kind) {
            (Some(opcode), _) if controller.is_role(opcode, "PMES") => {
                self.powered_to_measure = true
            }
            (Some(opcode), _) if controller.is_role(opcode, "POF") => {
                self.powered_to_measure = false
            }
            (_, EventKind::Reset(Level::Low) | EventKind::Power(false)) => {
                self.powered_to_measure = false
            }
            _ => {}
        }
        if step.needs_idle() {
            self.last_command = Some(step.index);
        }
    }

    fn finish(&mut self, context: &Context, _: &Memory, outcome: &mut Outcome) {
        outcome.report(self.offence.take().map(|last| last.fault(context)));
        let periods = &context.periods;
        periods
            .iter()
            .for_each(|period| outcome.report(before_busy_rose(context, period)));
        if periods.iter().filter_map(|period| period.refresh).count() > self.unawaited_refreshes {
            return;
        }
        let idle = !context.controller().busy_level;
        for fault in outcome.faults_mut() {
            let period = periods.get(periods.partition_point(|period| period.end < fault.event));
            if period
                .and_then(|period| period.refresh)
                .is_some_and(|command| command < fault.event)
            {
                fault.hint += &format!(
                    "; the driver never waits for a refresh, so check that it does not read {idle} as busy"
                );
            }
        }
    }
}

impl BusyCommand {
    fn doubt_unseen_waits(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        let now = context.times.at(step.index);
        match *step.kind {
            EventKind::Gap(gap) => self.gap_ends = now.map(|now| now.saturating_add(gap)),
            EventKind::Busy { level, .. } if level != context.controller().busy_level => {
                self.slept_through |=
                    step.period.is_some() && now.is_some() && now <= self.gap_ends;
            }
            EventKind::Poll { .. } => self.slept_through = false,
            _ if step.needs_idle() && std::mem::take(&mut self.slept_through) => {
                outcome.doubts.push(format!(
                    "before {} {}, {OWN_SLEEP}",
                    context.action(step.index),
                    context.place(step.index)
                ));
            }
            _ => {}
        }
    }

    fn level_in(&self, period: &Period, context: &Context, step: &Moment) -> Option<Severity> {
        let in_refresh = period.refresh.is_some_and(|command| command < step.index);
        let Some(opcode) = opcode_of(step.kind) else {
            return (is_hard_reset(step.kind) && in_refresh).then_some(Severity::Error);
        };
        let controller = context.controller();
        let confirms_data_stop = controller.is_role(opcode, "DRF")
            && period.cause.is_some_and(|cause| {
                cause.opcode.is_some_and(|it| controller.is_role(it, "DSP"))
                    && Some(cause.event) == self.last_command
            });
        if confirms_data_stop || context.controller().allows_while_busy(opcode) {
            return None;
        }
        let discarded = controller
            .discards
            .as_ref()
            .is_some_and(|it| it.needed.contains(&opcode) || controller.is_role(opcode, "DRF"));
        Some(if in_refresh || discarded {
            Severity::Error
        } else {
            Severity::Warning
        })
    }

    fn level_at_rest(&self, discards: &Discards, opcode: u8) -> Option<Severity> {
        let unpowered_measurement =
            discards.measurements.contains(&opcode) && !self.powered_to_measure;
        if discards.needed.contains(&opcode) {
            Some(Severity::Error)
        } else {
            (discards.optional.contains(&opcode) || unpowered_measurement)
                .then_some(Severity::Warning)
        }
    }

    fn accuse(&mut self, context: &Context, step: &Moment, level: Severity, outcome: &mut Outcome) {
        if step
            .period
            .is_some_and(|period| !is_proven(context, period, step.index))
        {
            let (what, place) = (context.action(step.index), context.place(step.index));
            outcome.doubts.push(format!(
                "BUSY was not sampled often enough to tell whether {what} {place} came too early"
            ));
            return;
        }
        if outcome.waives(step.index) {
            return;
        }
        let stretch = step.period.map_or(self.rest_began, Period::start);
        let ended = self.offence.take_if(|offence| offence.stretch != stretch);
        outcome.report(ended.map(|offence| offence.fault(context)));
        let offence = self.offence.get_or_insert_with(|| {
            self.unawaited_refreshes +=
                usize::from(step.period.is_some_and(|period| period.refresh.is_some()));
            Offence {
                stretch,
                event: step.index,
                level,
                period: step.period.copied(),
                count: 0,
            }
        });
        if level > offence.level {
            (offence.event, offence.level) = (step.index, level);
        }
        offence.count += 1;
    }
}

/// Whether the event is sure to lie inside the period, however its times are read.
fn is_proven(context: &Context, period: &Period, event: usize) -> bool {
    if event < period.active {
        // BUSY had yet to answer the refresh. After long enough, it answers something else.
        let since = context.times.between(period.start(), event);
        return since.is_none_or(|span| span.most <= context.panel.thresholds.busy_absent);
    }
    let next = context
        .busy_lines
        .partition_point(|&(line, _)| line < event);
    context.busy_lines.get(next).is_none_or(|&(line, level)| {
        level == context.controller().busy_level || !context.times.may_be_swapped(event, line)
    })
}

impl Offence {
    fn fault(&self, context: &Context) -> Fault {
        let action = context.action(self.event);
        let idle = !context.controller().busy_level;
        let Some(period) = &self.period else {
            let message =
                format!("{action} comes before power-on, while BUSY is low, and is discarded");
            let hint = "send 04 and wait until BUSY is high first; only 01 and 06 belong before it";
            return Fault::new(self.level, self.event, message, hint)
                .counting(self.count)
                .caused_by(self.event);
        };
        let refresh = period.refresh.filter(|&command| command < self.event);
        let began = refresh.or(period.cause.map(|cause| cause.event));
        let during = match (refresh, period.activity()) {
            (Some(_), _) => "the refresh".to_owned(),
            (None, None | Some(Activity::Other)) => "a BUSY period".to_owned(),
            (None, Some(_)) => format!("the {} period", period.name()),
        };
        let mut message = match began.and_then(|began| context.times.between(began, self.event)) {
            Some(span) => format!(
                "{action} comes {} into {during}",
                show_duration(span.middle())
            ),
            None => format!("{action} comes during {during}"),
        };
        if let Some(opcode) = began.and_then(|began| opcode_of(&context.trace.events[began].kind)) {
            message += &format!(" that {} began", context.panel.command_name(opcode));
        }
        let released = (period.ending == Ending::Released).then_some(period.end);
        let mut hint = format!("wait until BUSY is {idle}");
        if let Some(span) = released.and_then(|end| context.times.between(self.event, end)) {
            hint += &format!(", which happened {} later", show_span(span));
        }
        Fault::new(self.level, self.event, message, hint)
            .counting(self.count)
            .showing([began, Some(period.active), released].into_iter().flatten())
            .timing([period.start(), self.event], None)
            .caused_by(self.event)
            .during(period.start()..=period.end)
    }
}
