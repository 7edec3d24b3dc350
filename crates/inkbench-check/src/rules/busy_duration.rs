//! `busy-duration`: a refresh that is far too short or too long did not draw what was meant.

use inkbench_measure::show_duration;
use inkbench_panel::memory::Memory;

use super::evidence::{CANNOT_REFRESH_OR_STUCK, lacks_busy};
use crate::busy::Ending;
use crate::context::{Context, show_span};
use crate::fault::Fault;
use crate::outcome::{Doubts, Outcome};
use crate::rule::{Cites, Knowledge, Rule, afterwards};

pub const RULE: Rule = Rule {
    id: "busy-duration",
    level: "warning",
    summary: "a refresh is implausibly short or long",
    trigger: "A refresh, timed from its command until BUSY is idle, takes less than `refresh-min` or more \
        than `refresh-max` in the panel file's [rules]. No datasheet gives these limits, so they are wide: \
        50 ms to 30 s for most panels. `inkbench explain PANEL` gives those of one panel.",
    allowed: "Fast waveforms of about 250 ms. BUSY periods that are not refreshes.",
    needs: "Timestamps and BUSY in the trace, and a refresh that is recorded to its end.",
    symptom: "no change or a faint one, or slow flashing",
    fix: "If short, check the waveform table, the supply and the BUSY wire. If long, check the frame rate and \
        the temperature.",
    lacks: lacks_busy,
    cites: Cites::Busy,
    explained_by: CANNOT_REFRESH_OR_STUCK,
    start: || afterwards(check),
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

fn check(context: &Context, _: &Memory, outcome: &mut Outcome) {
    let thresholds = &context.panel.thresholds;
    let (min, max) = (thresholds.refresh_min, thresholds.refresh_max);
    let (mut judged, mut unseen) = (false, Doubts::default());
    for period in &context.periods {
        let Some(command) = period.refresh.filter(|&command| !context.exempt[command]) else {
            continue;
        };
        let refresh = || format!("the refresh {}", context.place(command));
        let Some(span) = period.since(command, &context.times) else {
            unseen.push(format!("{} has no times", refresh()));
            continue;
        };
        let whole = period.ending == Ending::Released;
        let warning = |message: String, hint: &str, limit| {
            Fault::warning(command, message, hint)
                .timing([command, period.end], Some(limit))
                .caused_by(hint)
                .during(period.start()..=period.end)
                .showing([period.active, if whole { period.end } else { command }])
        };
        if span.least > max {
            let took = if whole {
                show_span(span)
            } else {
                format!("at least {}", show_duration(span.least))
            };
            let message = format!(
                "the refresh takes {took}, but should take at most {}",
                show_duration(max)
            );
            let hint = "check the frame rate, the waveform's repeat counts and the temperature";
            outcome.report(warning(message, hint, max));
        } else if !whole {
            let what = match period.ending {
                Ending::Open => "the recording stops",
                _ => "it is interrupted",
            };
            let after = show_duration(span.middle());
            unseen.push(format!(
                "{} is still running when {what}, after {after}",
                refresh()
            ));
            continue;
        } else if period.overlaps_refresh() && span.least < min {
            // This may be only the end of what the panel was busy with before.
            continue;
        } else if span.most < min {
            let message = format!(
                "the refresh is over after {}, but should take at least {}",
                show_span(span),
                show_duration(min)
            );
            let hint = "check the waveform table, the supply and the BUSY wire";
            outcome.report(warning(message, hint, min));
        } else if span.least < min || span.most > max {
            let limit = show_duration(if span.least < min { min } else { max });
            let doubt = format!(
                "{} took {}, which could be on either side of {limit}",
                refresh(),
                show_span(span)
            );
            outcome.doubts.push(doubt);
        }
        judged = true;
    }
    if !judged {
        let why = unseen.summary();
        return outcome.skip(
            why.as_deref()
                .unwrap_or("no refresh was recorded from start to end"),
        );
    }
    outcome.doubts.append(unseen);
}
