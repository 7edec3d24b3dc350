use inkbench_measure::{
    COSMETIC_FAULTS, Cause, FoundDefect, Limit, Measurement, Origin, TestResult, Unit, Verdict,
};
use inkbench_panel::{Appraisal, Cosmetic, Defect, DefectKind, Pattern};
use inkbench_rig::Halt;

use super::{NOBODY, camera, end_on_white, inspector, lacks_waveform, show, worth_asking};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::Test;
use crate::{Answers, IMAGE_PATTERNS};

const PATTERNS: [Pattern; 4] = [
    Pattern::White,
    Pattern::Black,
    Pattern::Checkerboard,
    Pattern::Inverse,
];
pub(super) const SET_ASIDE: &str = "set the panel aside; if the picture is wrong on every panel, check the waveform and the carrier board";

pub const TEST: Test = Test {
    id: IMAGE_PATTERNS,
    summary: "The picture is right, within the sheet's cosmetic limits",
    method: "With a camera, the panel draws black, a new random pattern, its inverse and white, and \
        inkbench searches the photographs for lines, spots and a wrong picture. The glass is cleaned \
        before a panel is rejected for a spot. An inspector is shown white, black, a checkerboard and its \
        inverse, and types in any defects; defects can also come from a file. In both cases, defects are \
        judged by the cosmetic table in the panel file. A defect that the table does not cover is \
        inconclusive. The panel is left white.",
    measures: &[camera::GHOST],
    lacks: lacks_waveform,
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let answers = session
        .inspector
        .map_or(Answers::Unasked, |it| it.defects());
    if session.rig.setup().camera.is_some() {
        match (
            worth_asking(session).and_then(|()| camera::inspect(session, outcome)),
            &answers,
        ) {
            (Ok(()), Answers::Unasked) => {
                count_faults(&session.panel.cosmetic, 0, outcome);
                outcome.note(inkbench_measure::UNSEEN);
                return Ok(());
            }
            // An inspector settles what the camera could not.
            (
                Ok(()) | Err(Halt::Inconclusive { .. } | Halt::NotRun(_)),
                Answers::Asked | Answers::Filed(..) | Answers::Missing(_),
            ) => {}
            (ended, _) => return ended,
        }
    }
    let inspector = inspector(session)?;
    let (asked, mut found) = match answers {
        Answers::Unasked => return Err(Halt::not_run(NOBODY)),
        Answers::Missing(why) => return Err(Halt::NotRun(why)),
        Answers::Asked => worth_asking(session).map(|()| (true, Vec::new()))?,
        Answers::Filed(file, defects) => {
            outcome.note(format!("the inspector's findings are from {file}"));
            (false, defects)
        }
    };
    let table = session.panel.cosmetic.clone();
    let mut show_all = || {
        for pattern in PATTERNS {
            show(session, pattern, outcome)?;
            let rejects = |found: &[Defect]| !table.appraise(found).failures.is_empty();
            if asked {
                let mut answered = inspector.look(pattern, &mut found)?;
                let is_last = pattern == PATTERNS[3] || rejects(&found);
                if answered && is_last && !found.is_empty() {
                    answered = inspector.confirm_defects(&mut found)?;
                }
                if !answered {
                    return Err(Halt::inconclusive(
                        format!(
                            "the input ended before anybody judged the {} picture",
                            pattern.name()
                        ),
                        "test the panel again",
                    ));
                }
            }
            if rejects(&found) {
                break;
            }
        }
        Ok(())
    };
    let shown = show_all();
    if asked && shown.is_err() {
        found
            .drain(..)
            .for_each(|it| outcome.note(format!("{it} was entered, but never confirmed")));
    }
    let ended = judge(&table, &found, shown, outcome);
    // A dead booster on the carrier gives no picture, or a wrong one, but leaves no mark on the glass.
    let marks = found
        .iter()
        .filter(|it| !matches!(it.kind, DefectKind::NoImage | DefectKind::WrongImage));
    let own = if asked {
        marks.copied().collect()
    } else {
        found
    };
    if matches!(ended, Err(Halt::Fail { .. })) && !table.appraise(&own).failures.is_empty() {
        outcome.result.cause = Some(Cause::Panel);
    }
    end_on_white(session, ended, outcome)
}

/// A defect that rejects the panel stands, even if the other pictures were never seen.
fn judge(
    table: &Cosmetic,
    found: &[Defect],
    shown: Result<(), Halt>,
    outcome: &mut Outcome,
) -> Result<(), Halt> {
    let appraisal = table.appraise(found);
    record(found, &appraisal, outcome);
    let Appraisal {
        failures, doubts, ..
    } = appraisal;
    if !failures.is_empty() || (shown.is_ok() && doubts.is_empty()) {
        count_faults(table, failures.len(), outcome);
    }
    match (shown, failures.first(), doubts.first()) {
        (Err(Halt::Stop(stop)), ..) => Err(Halt::Stop(stop)),
        (_, Some(_), _) => Err(Halt::fail(failures.join("; "), SET_ASIDE)),
        (Ok(()), None, Some(doubt)) => Err(Halt::inconclusive(
            doubt,
            "give the position, or add the limit under [cosmetic] in a panel file (docs/pictures.md); the type `reject` fails a panel without one",
        )),
        (shown, ..) => shown,
    }
}

pub(super) fn count_faults(table: &Cosmetic, count: usize, outcome: &mut Outcome) {
    let none = Limit::new(None, Some(0.0), Unit::None, origin(table));
    outcome.measure(
        Measurement::new(COSMETIC_FAULTS, count as f64, 0.0, Unit::None).against(&none),
        SET_ASIDE,
    );
}

fn origin(table: &Cosmetic) -> Origin {
    let mut rows = table.rows.values();
    match !table.rows.is_empty() && rows.all(|row| row.section.is_some()) {
        true => Origin::Sheet,
        false => Origin::User,
    }
}

/// Whether this result is of these very defects, in any order.
pub fn has_judged(result: &TestResult, defects: &[Defect]) -> bool {
    let sorted = |all: Vec<FoundDefect>| {
        let mut keys = Vec::from_iter(all.into_iter().map(|it| (it.kind, it.size_um, it.place_um)));
        keys.sort();
        keys
    };
    let (seen, entered): (Vec<_>, _) = result
        .evidence
        .defects
        .iter()
        .cloned()
        .partition(|it| it.seen.is_some());
    // A panel that the camera failed never came to the entries.
    !seen.is_empty() && result.verdict == Verdict::Fail && entered.is_empty()
        || sorted(entered) == sorted(defects.iter().map(recorded).collect())
}

/// As a run's records keep it, but without its ruling.
pub(super) fn recorded(defect: &Defect) -> FoundDefect {
    FoundDefect {
        kind: defect.kind.name().to_owned(),
        size_um: (defect.kind.is_cosmetic()).then(|| [defect.length().0, defect.width().0]),
        place_um: defect.place.map(|place| place.map(|along| along.0)),
        ruling: String::new(),
        seen: None,
    }
}

fn record(found: &[Defect], appraisal: &Appraisal, outcome: &mut Outcome) {
    for (defect, ruling) in found.iter().zip(&appraisal.rulings) {
        outcome.note(format!("{defect}: {ruling}"));
        outcome.result.evidence.defects.push(FoundDefect {
            ruling: ruling.to_string(),
            ..recorded(defect)
        });
    }
    for reading in &appraisal.readings {
        outcome.note(format!(
            "the sheet is ambiguous, and inkbench reads it as follows: {reading}"
        ));
    }
}
