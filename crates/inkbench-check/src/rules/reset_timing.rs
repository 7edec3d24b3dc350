//! `reset-timing`: a reset that is too short, or a command that comes too soon after it.

use std::time::Duration;

use inkbench_measure::{Level, Origin, show_duration};
use inkbench_trace::EventKind;

use super::evidence::OWN_SLEEP;
use crate::context::Context;
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Cites, Knowledge, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "reset-timing",
    level: "error or warning",
    summary: "a reset pulse is too short, or a command comes too soon after it",
    trigger: "A command sent while the reset pin is low is an error. It is also an error if the reset \
        pulse, or the wait between the pulse and the first command, is shorter than the minimum in the \
        panel's datasheet. Otherwise, a pulse under 50 µs or a wait under 1 ms is a warning. On a bench, \
        only the delay that the driver asked for counts, not any delay that USB added.",
    allowed: "A short pulse that no command follows. Repeated pulses, if one is long enough. Long pulses, \
        unless `reset-low-max` is set in the panel file's [rules].",
    needs: "The reset pin in the trace. To judge a duration, both of its ends need a timestamp.",
    symptom: "it works on one board or at one host speed, and not on another",
    fix: "Hold the pin low for 10 ms, and wait 10 ms after it.",
    knows: Knowledge::Nothing,
    cites: Cites::Nothing,
    unjudged: Some("no reset pulse with times comes before a command"),
    start,
    ..Rule::USUAL
};

/// What has a least length.
enum Interval {
    Pulse,
    Wait,
}

fn start() -> Box<dyn Check> {
    // The pin's fall while it is low, and the pulses since the last command, each as its two edges.
    let (mut fall, mut pulses) = (None, Vec::new());
    each_step(
        move |context, step, outcome| match (step.kind, step.sent, fall) {
            (EventKind::Reset(Level::Low), _, None) => fall = Some(step.index),
            (EventKind::Reset(Level::High), _, Some(fell)) => {
                pulses.push((fell, step.index));
                fall = None;
            }
            (_, Some(command), Some(fell)) => {
                let name = context.panel.command_name(command.opcode);
                let message = format!("{name} is sent while the reset pin is low");
                let hint = "take the pin high first: it is active low";
                let fault =
                    Fault::error(step.index, message, hint).timing([fell, step.index], None);
                outcome.report(fault.showing([fell]).caused_by("in reset"));
                outcome.judged = true;
            }
            _ if step.needs_idle() && step.exempt => pulses.clear(),
            _ if step.needs_idle() => {
                judge(context, &std::mem::take(&mut pulses), step.index, outcome)
            }
            _ => {}
        },
    )
}

fn judge(context: &Context, pulses: &[(usize, usize)], command: usize, outcome: &mut Outcome) {
    let length = |&(fell, rose): &(usize, usize)| context.times.ensured(fell, rose);
    // One good pulse is enough. A capture that opens on a low pin does not show the pulse's start.
    let cut = |(fell, _): &(usize, usize)| {
        context.trace.sampled.is_some() && context.times.at(*fell) == Some(Duration::ZERO)
    };
    let longest = pulses.iter().max_by_key(|pulse| {
        (
            length(pulse).is_none() || cut(pulse),
            length(pulse).map(|span| span.least),
        )
    });
    if let Some(&pulse) = longest.filter(|pulse| !cut(pulse)) {
        at_least(context, Interval::Pulse, pulse, outcome);
        if let Some((span, most)) = length(&pulse)
            .zip(context.panel.thresholds.reset_low_max)
            .filter(|(span, most)| span.least > *most)
        {
            let message = format!(
                "the reset pulse lasts {}, and this board allows {}",
                show_duration(span.least),
                show_duration(most)
            );
            let fault = Fault::warning(pulse.1, message, "a longer pulse cuts the panel's supply")
                .timing(pulse.into(), Some(most));
            outcome.report(fault.showing([pulse.0]).caused_by("long"));
        }
    }
    if let Some(&(_, rose)) = pulses.last() {
        at_least(context, Interval::Wait, (rose, command), outcome);
    }
}

/// An error under a limit that a sheet gives, and otherwise a warning under the advised one.
fn at_least(
    context: &Context,
    interval: Interval,
    (from, to): (usize, usize),
    outcome: &mut Outcome,
) {
    let (reset, thresholds) = (&context.panel.reset, &context.panel.thresholds);
    let (what, limit, advised) = match interval {
        Interval::Pulse => ("the reset pulse lasts", &reset.low, thresholds.reset_low),
        Interval::Wait => (
            "the wait from reset to the first command is",
            &reset.wait,
            thresholds.reset_wait,
        ),
    };
    let Some(span) = context.times.ensured(from, to) else {
        return;
    };
    outcome.judged = true;
    let required = limit
        .min
        .filter(|_| limit.origin != Origin::Assumed)
        .and_then(|min| limit.unit.duration(min));
    let short_of = |least: Duration| {
        format!(
            "{what} {}, and should be at least {}",
            show_duration(span.middle()),
            show_duration(least)
        )
    };
    let hint = "10 ms low and 10 ms after it suit every known controller";
    let enough = advised.max(required.unwrap_or_default());
    let fault = match required {
        Some(required) if span.most < required => Fault {
            section: limit.section.clone(),
            ..Fault::error(to, short_of(required), hint).timing([from, to], Some(required))
        },
        _ if span.most < advised => {
            Fault::warning(to, short_of(advised), hint).timing([from, to], Some(advised))
        }
        _ if span.least < enough => {
            let why = if context.times.has_gap_between(from, to) {
                OWN_SLEEP
            } else {
                "the samples are too coarse"
            };
            return outcome.doubts.push(format!(
                "{}, {what} perhaps under {}: {why}",
                context.place(to),
                show_duration(enough)
            ));
        }
        _ => return,
    };
    outcome.report(fault.showing([from]).caused_by(what));
}
