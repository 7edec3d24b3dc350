//! `burn-in`: a push that is never undone leaves charge in the film.

use inkbench_panel::glass::Amiss;

use crate::Rule;
use crate::fault::Fault;
use crate::rule::{Check, Cites, each_step};
use crate::rules::evidence::{SPOILS_THE_PICTURE, lacks_refresh};

pub const RULE: Rule = Rule {
    id: "burn-in",
    level: "warning",
    summary: "repeated refreshes drive pixels towards the colour that they already show",
    trigger: "In three differential refreshes in a row, some pixels are driven as if they were \
              changing colour, although the glass already shows the new colour. This happens \
              because the old plane holds the opposite colour.",
    allowed: "One or two such refreshes, which some drivers use to deepen a picture.",
    needs: "Several refreshes. The first establishes what is on the glass.",
    symptom: "the picture burns in, and stays after a full refresh",
    fix: "Write what is on the glass to the old plane, and not the inverse of the new picture.",
    lacks: lacks_refresh,
    cites: Cites::Nothing,
    explained_by: SPOILS_THE_PICTURE,
    start,
    ..Rule::USUAL
};

const TOO_MANY: usize = 3;

fn start() -> Box<dyn Check> {
    let mut in_a_row = 0;
    each_step(move |_, step, outcome| {
        let Some(pushed) = step.effect.map(|it| it.pixels(Amiss::Overdriven)) else {
            return;
        };
        in_a_row = pushed.map_or(0, |_| in_a_row + 1);
        if let Some((count, area)) = pushed.filter(|_| in_a_row >= TOO_MANY) {
            let message = format!(
                "{in_a_row} refreshes in a row push pixels towards the ink that they already \
                 have; this one pushes {count}, in {area}"
            );
            outcome.report(
                Fault::warning(
                    step.index,
                    message,
                    "write what is on the glass to the old plane, so that only pixels that change \
                     are driven",
                )
                .caused_by("push"),
            );
        }
    })
}
