//! Runs every rule over a trace, and gives one finding for each cause.

use inkbench_input::counted;
use inkbench_measure::{Finding, Judgement, Severity, TimedSpan, Unsettled};
use inkbench_panel::Panel;
use inkbench_trace::Trace;

use crate::context::Context;
use crate::excerpt::excerpt;
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Cites, Knowledge};
use crate::stretches::Stretches;
use crate::{Policy, RULES, Rule, Waiver};

/// The rules that have something to say of a capture whose words cannot be trusted.
const JUDGE_THE_SAMPLES: [&str; 2] = ["spi-framing", "spi-timing"];
const NO_COMMAND: &str = "there is no command to judge";

/// Judges a trace as traffic to `panel`. Findings come in the order of the trace.
pub fn judge(trace: &Trace, panel: &Panel) -> Judgement {
    judge_by(trace, panel, &Policy::default())
}

pub fn judge_by(trace: &Trace, panel: &Panel, policy: &Policy) -> Judgement {
    let context = Context::new(trace, panel, policy);
    let commands = match context.undersampled {
        None => context.judged_commands().count(),
        Some(_) => 0,
    };
    let mut outcomes = outcomes(&context, commands);

    replace_wholesale(&mut outcomes);

    let periods = context.periods.iter();
    // What began a period is known only from a panel's commands.
    let busy = periods
        .filter(|_| !policy.no_panel && context.undersampled.is_none())
        .filter_map(|period| period.measured(&context.times))
        .collect();
    let mut judgement = Judgement {
        commands,
        busy,
        ..Judgement::default()
    };
    let (mut faults, mut stale) = (Vec::new(), Vec::new());
    for (rule, mut outcome) in RULES.iter().zip(outcomes) {
        let unsettled = |why| Unsettled {
            rule: rule.id.to_owned(),
            why,
        };
        faults.extend(outcome.take_faults().map(|fault| (rule, fault)));
        judgement.not_run.extend(outcome.not_run.map(unsettled));
        judgement
            .inconclusive
            .extend(outcome.doubts.summary().map(unsettled));
        judgement.ac.extend(outcome.ac);
        for (waiver, count) in outcome.waivers {
            match count {
                0 => stale.push(stale_waiver(policy, waiver)),
                _ => judgement.waived.push(unsettled(format!(
                    "{waiver}, {}: {}",
                    counted(count, "time"),
                    waiver.reason
                ))),
            }
        }
    }
    faults.sort_by_key(|(_, fault)| fault.event);
    judgement.findings = faults
        .into_iter()
        .map(|(rule, fault)| finding(&context, rule, fault))
        .chain(stale)
        .collect();
    judgement
}

fn stale_waiver(policy: &Policy, waiver: &Waiver) -> Finding {
    Finding {
        rule: waiver.rule.to_owned(),
        level: if policy.denies(waiver.rule) {
            Severity::Error
        } else {
            Severity::Warning
        },
        message: format!("the waiver of {waiver} no longer matches any finding"),
        hint: "remove it, so that it cannot hide a later fault".to_owned(),
        count: 1,
        time_s: None,
        line: None,
        section: None,
        span: None,
        excerpt: Vec::new(),
    }
}

/// Why the rule is not run at all.
fn obstacle(context: &Context, rule: &Rule, commands: usize) -> Option<&'static str> {
    let undersampled = context.undersampled.is_some();
    if context.policy.allows(rule.id) {
        Some("it was turned off with `allow`")
    } else if undersampled && !JUDGE_THE_SAMPLES.contains(&rule.id) {
        Some("the capture cannot be decoded with certainty")
    } else if commands == 0 && !undersampled && rule.needs_commands {
        Some(NO_COMMAND)
    } else if context.policy.no_panel && rule.knows > Knowledge::Nothing {
        Some("no panel was named")
    } else {
        (context.controller().is_generic && rule.knows > Knowledge::CommandSet)
            .then_some("it needs the controller's own command table")
    }
}

/// One for each rule, without the faults that an error of another rule explains. Only errors
/// explain, so a trace that fails keeps one.
///
/// Repeats are counted and not kept, so they cannot be struck out afterwards. Instead a rule with
/// faults is run again whenever what explains them has changed.
fn outcomes<'a>(context: &'a Context, commands: usize) -> Vec<Outcome<'a>> {
    let fresh = |place: usize, explained| Outcome::new(context, &RULES[place], explained);
    let nothing_sent = (commands == 0 && context.undersampled.is_none()).then_some(NO_COMMAND);
    let (mut outcomes, mut due) = (Vec::new(), Vec::new());
    for (place, rule) in RULES.iter().enumerate() {
        outcomes.push(fresh(place, Stretches::default()));
        match obstacle(context, rule, commands) {
            Some(why) => outcomes[place].skip(why),
            None => due.push((place, (rule.start)())),
        }
    }
    while !due.is_empty() {
        let memory = context.replay(|step| {
            for (place, check) in &mut due {
                check.step(context, step, &mut outcomes[*place]);
            }
        });
        for (place, mut check) in due.drain(..) {
            // This spares a second run to a rule that finds its faults only at the end.
            if !outcomes[place].triggered {
                outcomes[place].explained = explaining(&RULES[place], &outcomes);
            }
            let outcome = &mut outcomes[place];
            check.finish(context, &memory, outcome);
            let unjudged = RULES[place].unjudged.filter(|_| !outcome.judged);
            let lack = nothing_sent.or((RULES[place].lacks)(context)).or(unjudged);
            if let Some(why) = lack.filter(|_| !outcome.triggered) {
                outcome.skip(why);
            }
        }
        let explanations: Vec<_> = RULES
            .iter()
            .map(|rule| explaining(rule, &outcomes))
            .collect();
        for (place, explained) in explanations.into_iter().enumerate() {
            if outcomes[place].triggered && outcomes[place].explained != explained {
                outcomes[place] = fresh(place, explained);
                due.push((place, (RULES[place].start)()));
            }
        }
    }
    outcomes
}

fn explaining(rule: &Rule, outcomes: &[Outcome]) -> Stretches {
    let others = RULES.iter().zip(outcomes);
    let causes = others.filter(|(other, _)| rule.explained_by.contains(&other.id));
    Stretches::union(causes.map(|(_, outcome)| &outcome.errors))
}

fn replace_wholesale(outcomes: &mut [Outcome]) {
    let fired = RULES
        .iter()
        .zip(&*outcomes)
        .filter(|(_, outcome)| outcome.has_faults());
    let fired: Vec<_> = fired.map(|(rule, _)| rule).collect();
    for (rule, outcome) in RULES.iter().zip(outcomes) {
        if let Some(cause) = fired
            .iter()
            .find(|cause| cause.id != rule.id && (cause.replaces)(rule.id))
        {
            outcome.skip(format!("the finding of {} makes it meaningless", cause.id));
        }
    }
}

fn finding(context: &Context, rule: &Rule, fault: Fault) -> Finding {
    let mut shown = fault.related;
    shown.push(fault.event);
    shown.sort_unstable();
    shown.dedup();
    let sections = &context.panel.sections;
    let events = &context.trace.events;
    let timed = fault.timed.filter(|_| context.trace.sampled.is_some());
    let span = timed.and_then(|(ends, limit)| {
        let [from, to] = ends.map(|event| context.times.at(event));
        Some(TimedSpan {
            from_s: from?.min(to?).as_secs_f64(),
            to_s: from?.max(to?).as_secs_f64(),
            limit_s: limit.map(|limit| limit.as_secs_f64()),
        })
    });
    Finding {
        span,
        rule: rule.id.to_owned(),
        level: if context.policy.denies(rule.id) {
            Severity::Error
        } else {
            fault.level
        },
        time_s: context.times.at(fault.event).map(|time| time.as_secs_f64()),
        message: fault.message,
        hint: fault.hint,
        line: events[fault.event].line,
        count: fault.count,
        section: fault.section.or_else(|| match rule.cites {
            Cites::Commands => sections.commands.clone(),
            Cites::Busy => sections.busy.clone(),
            Cites::Nothing => None,
        }),
        excerpt: shown
            .into_iter()
            .map(|event| excerpt(&events[event]))
            .collect(),
    }
}
