//! `lut-drive`: a table that cannot give the ink which RAM asks for.

use inkbench_panel::glass::Amiss;

use crate::Rule;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Cites, each_step};
use crate::rules::evidence::{SPOILS_THE_PICTURE, lacks_refresh};

pub const RULE: Rule = Rule {
    id: "lut-drive",
    level: "warning",
    summary: "a waveform table drives pixels to the wrong ink",
    trigger: "A register table drives pixels white that should be black, or black that should be white, as \
        happens when tables are swapped. The rule also reports RAM that asks for the third colour when \
        that colour's table never uses the rail that produces it.",
    allowed: "Tables that make greys. Tables from OTP. Inverted data with the polarity bit to match.",
    needs: "A refresh with register tables of a known layout.",
    symptom: "an inverted picture, or no red",
    fix: "Check which table goes to which command, and that the tables are for this glass.",
    lacks: lacks_refresh,
    cites: Cites::Nothing,
    unjudged: Some("no refresh uses a register table of a known layout"),
    explained_by: SPOILS_THE_PICTURE,
    start: || each_step(check),
    ..Rule::USUAL
};

const FAULTS: [(Amiss, &str, &str); 2] = [
    (
        Amiss::Opposite,
        "are driven to the opposite of what RAM asks for",
        "check for swapped tables; this assumes the usual film, which a positive source turns black",
    ),
    (
        Amiss::Colourless,
        "should get the third colour, and their table never uses its rail",
        "these look like black-and-white tables: use the waveform in OTP, or the tables for this glass",
    ),
];

fn check(_: &Context, step: &Moment, outcome: &mut Outcome) {
    let Some(effect) = step.effect.filter(|it| it.pass.has_tables()) else {
        return;
    };
    outcome.judged = true;
    for (amiss, what, hint) in FAULTS {
        let fault = |(count, area)| {
            Fault::warning(
                step.index,
                format!("{count} pixels, in {area}, {what}"),
                hint,
            )
            .showing(step.table())
            .caused_by(what)
        };
        outcome.report(effect.pixels(amiss).map(fault));
    }
}
