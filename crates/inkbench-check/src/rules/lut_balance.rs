//! `lut-balance`: drive that does not cancel leaves charge in the film.

use inkbench_panel::tables::{Drive, Phase, Tables};

use super::evidence::lacks_refresh;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Cites, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "lut-balance",
    level: "warning",
    summary: "a waveform is not DC-balanced",
    trigger: "In the register tables that a refresh uses, the frames that drive towards black do not \
        cancel those that drive towards white. This is checked for pixels that stay white, for pixels that \
        stay black, and for the black-to-white and white-to-black changes taken together. On the SSD1680, \
        an imbalance of one frame is allowed.",
    allowed: "Black-to-white and white-to-black changes that cancel each other. Tables from OTP.",
    needs: "A refresh with register tables. The UC8173's table layouts and three-colour tables are not judged.",
    symptom: "ghosts that build up and stay",
    fix: "Balance the table, or mix in full refreshes.",
    lacks: lacks_refresh,
    cites: Cites::Nothing,
    unjudged: Some("no refresh uses a register table of a known layout"),
    start: || each_step(check),
    ..Rule::USUAL
};

/// +1 for a frame towards black, and −1 for one towards white.
fn net(phases: &[Phase]) -> i64 {
    let push = |&(drive, frames): &Phase| match drive {
        Drive::ToBlack => i64::from(frames),
        Drive::ToWhite => -i64::from(frames),
        Drive::Ground | Drive::Gentle => 0,
    };
    phases.iter().map(push).sum()
}

fn check(context: &Context, step: &Moment, outcome: &mut Outcome) {
    let in_black_and_white = step.effect.filter(|it| it.pass.colour_plane().is_none());
    let Some(Tables { phases, .. }) = in_black_and_white.and_then(|_| step.before.tables()) else {
        return;
    };
    outcome.judged = true;
    let [black, to_white, to_black, white] = phases.each_ref().map(|it| net(it));
    let changes = if phases[..2] == phases[2..] {
        0
    } else {
        to_white + to_black
    };
    let sums = [
        ("white pixels", white),
        ("black pixels", black),
        ("there and back", changes),
    ];
    let out = sums
        .iter()
        .filter(|(_, sum)| sum.abs() > context.controller().balance_slack);
    let out = Vec::from_iter(out.map(|(what, sum)| format!("{sum:+} for {what}")));
    if !out.is_empty() {
        let message = format!(
            "the waveform is not DC-balanced; the frames left over are {}",
            out.join(", ")
        );
        outcome.report(
            Fault::warning(
                step.index,
                message,
                "balance the table, or mix in full refreshes",
            )
            .showing(step.table()),
        );
    }
}
