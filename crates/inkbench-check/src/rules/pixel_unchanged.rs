//! `pixel-unchanged`: RAM has the new picture, and the glass keeps the old one.

use inkbench_measure::Severity;
use inkbench_panel::Plane;
use inkbench_panel::glass::Amiss;

use crate::Rule;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::rule::{Cites, each_step};
use crate::rules::evidence::{SPOILS_THE_PICTURE, lacks_refresh};

pub const RULE: Rule = Rule {
    id: "pixel-unchanged",
    level: "error or warning",
    summary: "a refresh leaves pixels as they were, although RAM asks for a change",
    trigger: "The trace shows what colour a pixel has, and RAM asks for a different colour, but the \
        refresh does not change the pixel. Either a differential refresh finds the same value in both \
        planes, or the waveform table does not drive the pixel. The finding is only a warning if the \
        controller may have updated the old plane by itself, as a Solomon part may until command 37 is \
        sent.",
    allowed: "Pixels outside the refresh's window. A table from the panel's own file that drives nothing. Grey pictures.",
    needs: "Two refreshes. The first establishes what is on the glass.",
    symptom: "old content stays after a partial refresh, or nothing changes at all",
    fix: "Before each differential refresh, write what is on the glass to the old plane.",
    lacks: lacks_refresh,
    cites: Cites::Nothing,
    explained_by: SPOILS_THE_PICTURE,
    start: || each_step(|context, step, outcome| outcome.report(fault(context, step))),
    ..Rule::USUAL
};

fn fault(context: &Context, step: &Moment) -> Option<Fault> {
    let (effect, panel) = (step.effect?, &context.panel);
    let sure = effect
        .pixels(Amiss::Unchanged)
        .map(|it| (Severity::Error, it));
    let (level, (count, area)) = sure.or(effect
        .pixels(Amiss::PerhapsUnchanged)
        .map(|it| (Severity::Warning, it)))?;
    let is_the_panels_own = || {
        let mut own = panel
            .waveforms
            .all()
            .filter_map(|(_, it)| panel.state_for(it));
        own.any(|it| it.tables() == step.before.tables())
    };
    let old = context
        .controller()
        .plane_opcode(Plane::Old)
        .map_or("RAM".to_owned(), |it| panel.command_name(it));
    let (why, hint, cause) = match (effect.pass.drives_nothing(), effect.pass.is_differential()) {
        (true, _) if is_the_panels_own() => return None,
        (true, _) => (
            "every waveform table holds the pixels at 0 V",
            "load the panel's real waveform".to_owned(),
            step.table(),
        ),
        (_, true) => (
            "the old plane does not hold what is on the glass",
            format!(
                "write the picture that is on the glass to {old} before each differential refresh"
            ),
            None,
        ),
        _ => (
            "their waveform table does not drive them",
            "check the order of the tables, and the data polarity".to_owned(),
            step.table(),
        ),
    };
    let (verb, unless) = match level {
        Severity::Error => ("stay", ""),
        Severity::Warning => (
            "may stay",
            "; this assumes that the controller does not update that plane by itself, which its OTP can make it do",
        ),
    };
    let message =
        format!("{count} pixels that should change {verb} as they were, in {area}, because {why}");
    Some(
        Fault::new(level, step.index, message, hint + unless)
            .showing(cause)
            .caused_by(why)
            .during(0..=step.index),
    )
}
