//! The tests in which a camera or a person looks at the glass.

pub mod camera;
pub mod optical;
pub mod patterns;

use inkbench_panel::{Panel, Pattern};
use inkbench_rig::Halt;

use crate::Inspector;
use crate::outcome::Outcome;
use crate::session::Session;

const NO_WAVEFORM: &str =
    "the panel file has no waveform that can draw a picture, and inkbench never guesses one";

fn lacks_waveform(panel: &Panel) -> Option<&'static str> {
    panel.waveforms.real().is_none().then_some(NO_WAVEFORM)
}

fn inspector<'a>(session: &Session<'a>) -> Result<&'a dyn Inspector, Halt> {
    session
        .inspector
        .ok_or_else(|| Halt::not_run("there is no inspector"))
}

const NOBODY: &str =
    "the rig has no camera for this, and there is no terminal at which to ask an inspector";

/// No time is spent on the picture of a panel that is bad anyway.
fn worth_asking(session: &Session<'_>) -> Result<(), Halt> {
    match session.has_failed {
        true => Err(Halt::not_run(
            "the panel has already failed, so its picture was not judged",
        )),
        false => Ok(()),
    }
}

/// Returns with the pattern on the glass and the booster off, so that a person can take their time.
fn show(session: &mut Session<'_>, pattern: Pattern, outcome: &mut Outcome) -> Result<(), Halt> {
    let panel = session.panel.clone();
    let waveform = panel
        .waveforms
        .real()
        .ok_or_else(|| Halt::not_run(NO_WAVEFORM))?;
    let picture = pattern.draw(&panel);
    outcome.sent(pattern.name(), &picture);
    session.refresh_to(&picture, waveform, outcome)?;
    session.power_off(outcome)?;
    Ok(session.rig.wires.fence()?)
}

/// Panels are stored white. Only a run that must stop leaves another picture.
fn end_on_white(
    session: &mut Session<'_>,
    ended: Result<(), Halt>,
    outcome: &mut Outcome,
) -> Result<(), Halt> {
    if matches!(ended, Err(Halt::Stop(_))) {
        return ended;
    }
    let stood_by = session.rig.wires.stand_by().map_err(Halt::from);
    match (
        stood_by.and_then(|()| show(session, Pattern::White, outcome)),
        ended,
    ) {
        (Err(Halt::Stop(stop)), _) => Err(Halt::Stop(stop)),
        (_, failed @ Err(Halt::Fail { .. })) => failed,
        (white, ended) => white.and(ended),
    }
}
