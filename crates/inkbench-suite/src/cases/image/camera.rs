//! Takes what a camera finds to the cosmetic table.

use inkbench_measure::{Cause, FoundDefect, Measurement, Sighting, Unit};
use inkbench_optics::{
    Defect as Seen, DefectKind as SeenKind, Estimate, Outcome as Found, Quality, Reach, Report,
    Shot, Standing,
};
use inkbench_panel::{Appraisal, Defect, DefectKind, Micrometres, Panel, Ruling};
use inkbench_rig::{Halt, RigError};

use super::patterns::{SET_ASIDE, count_faults, recorded};
use crate::{Outcome, Reflectance, Session};

/// How much darker white is where black was before, in L*.
pub const GHOST: (&str, Unit) = ("ghost", Unit::None);
/// More of a dead panel's defects would tell nobody anything.
const MOST_LISTED: usize = 50;

/// Such as `00000000075bcd15-2-code.jpg`, which has all that is needed to judge it again.
fn frame_name(seed: u64, (number, shot): (usize, Shot), file: &[u8]) -> String {
    let extension = inkbench_optics::extension(file);
    format!("{seed:016x}-{number}-{shot:?}.{extension}").to_lowercase()
}

/// Keeps the photographs, and stops the run if the camera is at fault.
pub fn look(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<Report, Halt> {
    look_after(std::time::Duration::ZERO, session, outcome)
}

/// As [`look`], with black and white each left on the glass for this long first.
pub fn look_after(
    wait: std::time::Duration,
    session: &mut Session<'_>,
    outcome: &mut Outcome,
) -> Result<Report, Halt> {
    let look = session.rig.look_after(wait)?;
    let named = (1..)
        .zip(Shot::ALL)
        .zip(look.files)
        .map(|(shot, file)| (frame_name(look.seed, shot, &file), file));
    outcome.photographs.frames.extend(named);
    session.reflectance = Some(look.report.reflectance);
    match look.report.outcome {
        Found::RigFault(fault) => Err(RigError::Camera {
            cause: fault.to_string(),
            hint: fault.hint(),
        }
        .into()),
        _ => Ok(look.report),
    }
}

pub(super) fn reflectance(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
) -> Result<[Reflectance; 2], Halt> {
    let measured = match session.reflectance {
        Some(measured) => measured,
        None => look(session, outcome)?.reflectance,
    };
    let measured = measured.map_err(|why| Halt::not_run(why.to_string()))?;
    let thousandths = |share: f32| (share * 1e4).round() as u32 * 10;
    let reading = |it: Estimate| Reflectance {
        value: thousandths(it.value).max(1),
        uncertainty: thousandths(it.uncertainty),
    };
    Ok([measured.white, measured.black].map(reading))
}

pub(super) fn inspect(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let panel = session.panel.clone();
    let mut report = look(session, outcome)?;
    let may_be_dirt = report
        .outcome
        .defects()
        .iter()
        .any(|it| it.standing == Standing::UnlessDirt);
    if may_be_dirt
        && matches!(verdict(&panel, &report), Err(Halt::Inconclusive { .. }))
        && session.inspector.map_or(Ok(false), |it| it.clean_glass())?
    {
        outcome.note("the glass was cleaned, and photographed again");
        report = look(session, outcome)?.after_cleaning(&report);
    }
    outcome
        .result
        .notes
        .extend(report.quality.as_ref().map(describe));
    if let Some(ghost) = report.ghost {
        let tidy = |value: f32| (f64::from(value) * 100.0).round() / 100.0;
        let ghost = Measurement::new(GHOST.0, tidy(ghost.value), tidy(ghost.uncertainty), GHOST.1);
        outcome.measure(
            ghost.noting("in L*"),
            "the waveform leaves a ghost of the previous picture",
        );
    }
    outcome.photographs.marked = report.marked_picture();
    let defects = report.outcome.defects();
    let rulings = panel
        .cosmetic
        .appraise(&Vec::from_iter(defects.iter().map(|it| entry(it, 0.0))))
        .rulings;
    for ((number, seen), ruling) in (1..).zip(defects).zip(rulings).take(MOST_LISTED) {
        let ruling = if is_proven(&panel, seen) {
            ruling
        } else {
            Ruling::Unjudged
        };
        outcome.note(format!("defect {number}: {seen} ({ruling})"));
        outcome.result.evidence.defects.push(FoundDefect {
            ruling: ruling.to_string(),
            seen: Some(Sighting {
                pixels: seen.pixels.map(|ends| ends.map(|it| it as u16)),
                glass: [panel.width, panel.height],
            }),
            ..recorded(&entry(seen, 0.0))
        });
    }
    let ended = verdict(&panel, &report);
    if let Err(Halt::Fail { .. }) = ended {
        count_faults(
            &panel.cosmetic,
            at_best(&panel, defects).failures.len(),
            outcome,
        );
        // A dead booster on the carrier gives no picture, or a wrong one, but leaves no mark on the glass.
        let is_a_mark =
            |it: &Seen| it.kind == SeenKind::DeadArea || entry(it, 0.0).kind.is_cosmetic();
        outcome.result.cause = defects.iter().any(is_a_mark).then_some(Cause::Panel);
    }
    ended
}

/// What this set-up is like, and what it can judge.
pub fn describe(quality: &Quality) -> String {
    let reach = match quality.reach() {
        Reach::LinesAndSpots => "lines and spots".to_owned(),
        Reach::Lines(why) => format!("lines but not spots, because {why}"),
        Reach::Nothing(why) => format!("nothing, because {why}"),
    };
    format!(
        "the camera has {:.1} pixels for each of the panel's, a blur of {:.2} pixel, noise of {:.3} and {:.0} % glare, and found {} of {} test dots; it can judge {reach}",
        quality.pixels_per_pixel,
        quality.blur,
        quality.noise,
        quality.glare * 100.0,
        quality.dots_found,
        quality.dots_drawn,
    )
}

/// As an inspector would enter it, with this many times its uncertainty added to its size.
fn entry(seen: &Seen, uncertainties: f32) -> Defect {
    use SeenKind::*;
    let kind = match seen.kind {
        DeadLine(_) | PartLine(_) | WeakLine(_) | JoinedLines(_) | WrongLine(_) => DefectKind::Line,
        Spot | StuckPixels(_) | WrongPixels(_) => DefectKind::Spot,
        NoImage => return Defect::plain(DefectKind::NoImage),
        DeadArea | WrongInk(_) | WrongImage | Mirrored | Inverted | Shifted(_) => {
            return Defect::plain(DefectKind::WrongImage);
        }
    };
    let micrometres = |mm: f32| Micrometres((mm * 1e3).round() as u32);
    let size = seen
        .size_mm
        .map(|side| micrometres(side + uncertainties * seen.uncertainty_mm));
    Defect::new(kind, size, Some(seen.centre_mm.map(micrometres)))
}

/// A spot has no size without the panel's pitch.
fn is_proven(panel: &Panel, seen: &Seen) -> bool {
    seen.standing == Standing::Certain
        && (panel.pitch_mm.is_some() || entry(seen, 0.0).kind != DefectKind::Spot)
}

fn at_best(panel: &Panel, defects: &[Seen]) -> Appraisal {
    let proven = defects.iter().filter(|it| is_proven(panel, it));
    panel
        .cosmetic
        .appraise(&Vec::from_iter(proven.map(|it| entry(it, -1.0))))
}

/// A panel fails only if it does at best, and passes only if it does at worst.
pub fn verdict(panel: &Panel, report: &Report) -> Result<(), Halt> {
    let defects = report.outcome.defects();
    if let Some(failure) = at_best(panel, defects).failures.first() {
        let first = defects.iter().find(|it| {
            is_proven(panel, it)
                && panel.cosmetic.appraise(&[entry(it, -1.0)]).rulings == [Ruling::Rejected]
        });
        let why = match first {
            Some(seen) if entry(seen, 0.0).kind != DefectKind::Spot => seen.to_string(),
            _ => failure.clone(),
        };
        return Err(Halt::fail(why, SET_ASIDE));
    }
    let at_worst = panel
        .cosmetic
        .appraise(&Vec::from_iter(defects.iter().map(|it| entry(it, 1.0))));
    let is_dirt = defects.iter().any(|it| it.standing == Standing::UnlessDirt);
    match (
        &report.outcome,
        at_worst.failures.iter().chain(&at_worst.doubts).next(),
    ) {
        (Found::RigFault(fault), _) => Err(Halt::inconclusive(fault.to_string(), fault.hint())),
        (Found::Inconclusive { doubt, .. }, _) => {
            Err(Halt::inconclusive(doubt.to_string(), doubt.hint()))
        }
        (_, Some(_)) if is_dirt => Err(Halt::inconclusive(
            format!("{}, which may be dirt", defects[0]),
            "clean the glass, and test the panel again",
        )),
        _ if panel.pitch_mm.is_none() && !defects.is_empty() => Err(Halt::inconclusive(
            "there is a mark, whose size is not known without the panel's pixel pitch",
            "give `pitch` in a panel file: see docs/panels.md",
        )),
        (_, Some(why)) => Err(Halt::inconclusive(
            format!("the camera cannot decide; in the worst case, {why}"),
            "look at the marked place, and give your findings with --image or --defects",
        )),
        (_, None) => Ok(()),
    }
}
