//! `ram-stale`: RAM that was never written holds noise.

use inkbench_measure::Severity::{self, Error, Warning};
use inkbench_panel::glass::{Amiss, Pass, shown_area};
use inkbench_panel::memory::{Area, solomon};
use inkbench_panel::{Plane, Tracker};

use super::evidence::lacks_history;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::rule::{Rule, each_step};

pub const RULE: Rule = Rule {
    id: "ram-stale",
    level: "error or warning",
    summary: "a refresh shows RAM that was never written",
    trigger: "A refresh shows RAM that has not been written since power-up or deep sleep. This is an error \
        in the new picture, and in either plane of a three-colour picture. An unwritten old picture is a \
        warning if the waveform depends on it: on the UC8173, with tables that drive a pixel according to \
        its old value, and in Solomon's differential mode. A picture that is in only one of the SSD1608's \
        two RAM banks is also a warning.",
    allowed: "Writing only the new picture, in black and white. A second refresh from the same RAM. A \
        Solomon plane that is bypassed by command 21, or filled by command 46 or 47.",
    needs: "A reset before the refresh.",
    symptom: "speckle, often red, or noise around a partial update after waking",
    fix: "Write every plane that the refresh uses, again after each deep sleep.",
    lacks: lacks_history,
    explained_by: &[
        "param-count",
        "required-setting",
        "window-range",
        "ram-length",
    ],
    start: || each_step(|context, step, outcome| outcome.report(fault(context, step))),
    ..Rule::USUAL
};

/// How much each of the old and the new plane matters to this refresh, with its opcode.
fn planes(tracker: &Tracker, pass: &Pass) -> [Option<(Severity, u8)>; 2] {
    let controller = tracker.controller();
    // Tables that are not published may well depend on the old picture.
    let may_use_old = pass.uses_old_plane() || controller.role("DTMW").is_some();
    let old = match pass.colour_plane() {
        Some(_) => Some(Error).zip(
            controller
                .plane_opcode(Plane::Old)
                .or(controller.plane_opcode(Plane::Colour)),
        ),
        None => may_use_old
            .then_some(Warning)
            .zip(controller.plane_opcode(Plane::Old)),
    };
    let new = Some(Error).zip(controller.plane_opcode(Plane::New));
    let [old_used, new_used] = solomon::options(tracker).map(|option| option & 4 == 0);
    [old.filter(|_| old_used), new.filter(|_| new_used)]
}

fn fault(context: &Context, step: &Moment) -> Option<Fault> {
    let refresh = step.refresh().filter(|_| step.before.has_been_reset())?;
    let effect = step.effect?;
    let (memory, offset) = (step.memory, solomon::offset(step.before));
    let area = shown_area(step.before, refresh)?.shared(Area::of(&context.panel));
    let mut stale = Vec::new();
    for (plane, used) in memory.planes.iter().zip(planes(step.before, &effect.pass)) {
        let Some((level, opcode)) = used else {
            continue;
        };
        let Some(unwritten) = plane.unwritten(area.moved_right(offset)) else {
            continue;
        };
        let message = format!(
            "the refresh shows RAM that {} has not written: {}",
            context.panel.command_name(opcode),
            unwritten.moved_right(-offset)
        );
        let hint = match memory.emptied {
            _ if context.controller().is_solomon()
                && unwritten.width() <= 8
                && unwritten.height() == area.height() =>
            {
                format!(
                    "the picture seems to be one byte out: this glass is taken to begin at source {}, which is byte {} of the RAM; \
                 if yours begins elsewhere, set `first-source` in a panel file",
                    context.panel.wiring.first_source,
                    offset / 8
                )
            }

            Some(event) => format!(
                "RAM was lost {}: write it again after waking",
                context.place(event)
            ),
            None => {
                "RAM holds noise until it is written: write all that the refresh shows".to_owned()
            }
        };
        // A faulty write since RAM was last empty is the cause.
        let fault = Fault::new(level, step.index, message, hint)
            .showing(memory.emptied)
            .caused_by(level);
        stale.push(fault.during(memory.emptied.map_or(0, |event| event + 1)..=step.index));
    }
    // Two planes that are unwritten have one cause.
    stale.into_iter().max_by_key(|fault| fault.level).or_else(|| {
 let (count, area) = effect.pixels(Amiss::OtherBank)?;
 let message = format!("{count} pixels, in {area}, have not been written to the bank of RAM that this refresh shows");
 let hint = "this assumes that the controller swaps its two banks at each refresh: write each picture again after its refresh";
 Some(Fault::warning(step.index, message, hint).caused_by("bank"))
})
}
