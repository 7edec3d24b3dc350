//! Tries the camera on the panel's own pictures.

use inkbench_input::printable;
use inkbench_optics::Outcome as Found;
use inkbench_rig::Halt;
use inkbench_suite::cases::image::camera::{describe, look};
use inkbench_suite::{Outcome, Session};

use super::Request;
use crate::frame::new_folder;
use crate::journal::keep_frames;

/// Saves what the camera sees, and gives the way that the panel lies.
pub fn set_up(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    request: Request,
) -> Result<Option<String>, Halt> {
    if !request.named {
        return Err(Halt::not_run(
            "to check the camera, name the panel with --panel so that it can draw test pictures",
        ));
    }
    let report = look(session, outcome);
    let mut frames = std::mem::take(&mut outcome.photographs.frames);
    frames.extend(
        report
            .iter()
            .filter_map(|it| Some((inkbench_report::MARKED.to_owned(), it.marked_picture()?))),
    );
    if !frames.is_empty() {
        let folder = new_folder("doctor");
        keep_frames(&folder, &frames)?;
        outcome.note(format!(
            "its photographs are in {}",
            printable(&folder.display().to_string())
        ));
    }
    let report = report?;
    outcome
        .result
        .notes
        .extend(report.quality.as_ref().map(describe));
    match report.reflectance {
        Ok(_) => outcome.note("it can measure reflectance and contrast"),
        Err(why) => outcome.note(format!("it cannot measure reflectance: {why}")),
    }
    let orientation = report
        .quality
        .and_then(|it| serde_json::to_value(it.orientation).ok());
    let orientation = orientation.and_then(|it| Some(it.as_str()?.to_owned()));
    if let Some(side) = &orientation {
        outcome.note(format!(
            "if this panel is good, put `orientation = \"{side}\"` under [camera] in the rig file"
        ));
    }
    match report.outcome {
        Found::Inconclusive { doubt, .. } => Err(Halt::fail(doubt.to_string(), doubt.hint())),
        _ => Ok(orientation),
    }
}
