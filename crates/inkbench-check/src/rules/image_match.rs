//! `image-match`: a legal sequence can still draw the wrong picture.

use inkbench_input::counted;
use inkbench_panel::memory::{Area, Memory};
use inkbench_panel::{Ink, Picture};

use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Cites, Rule};

pub const RULE: Rule = Rule {
    id: "image-match",
    summary: "the picture is not the expected one",
    trigger: "The picture after the last refresh differs from the expected image, or the picture after any \
        refresh differs from the one stored for that refresh, or the number of refreshes differs from the \
        number of stored pictures. inkbench works out the picture from RAM, the window, the data polarity, \
        the scan direction and the waveform.",
    allowed: "Differences in the border, and in RAM outside the panel. Pixels that the trace does not \
        determine are inconclusive.",
    needs: "An expected image (--image) or stored pictures (--pictures), a refresh, and the full RAM data. \
        The summary of RAM data in a golden trace is not enough.",
    symptom: "an inverted, mirrored or shifted picture from a legal sequence",
    fix: "Check the data polarity, the order of bits and rows, and the window.",
    cites: Cites::Nothing,
    start: || Box::new(ImageMatch::default()),
    ..Rule::USUAL
};

/// The furthest shift that is looked for, in pixels.
const REACH: i32 = 16;
const STORE_AGAIN: &str = "the report shows the expected picture, the actual one and the difference; if the change is intended, delete the stored pictures and run it again";

#[derive(Default)]
struct ImageMatch {
    refreshes: usize,
    /// The latest refresh that showed the expected image.
    matched: Option<usize>,
}

impl Check for ImageMatch {
    fn step(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        if step.effect.is_none() {
            return;
        }
        let stored = context
            .policy
            .pictures
            .as_ref()
            .and_then(|all| all.get(self.refreshes));
        self.refreshes += 1;
        outcome
            .report(stored.and_then(|stored| unlike_stored(context, step, self.refreshes, stored)));
        let Some(expected) = &context.policy.image else {
            return;
        };
        if context.refreshes.iter().rfind(|it| !context.exempt[**it]) == Some(&step.index) {
            self.judge_last(context, step, expected, outcome);
        } else if step.glass == expected {
            self.matched = Some(step.index);
        }
    }

    fn finish(&mut self, context: &Context, _: &Memory, outcome: &mut Outcome) {
        let stored = context.policy.pictures.as_ref().map(Vec::len);
        match (stored, context.judged_commands().last()) {
            (Some(stored), Some(last)) if stored != self.refreshes => {
                let message = format!(
                    "there are stored pictures for {}, and the traffic has {}",
                    counted(stored, "refresh"),
                    self.refreshes
                );
                outcome.report(Fault::error(last.event, message, STORE_AGAIN));
            }
            (None, _) if context.policy.image.is_none() => {
                outcome.skip("no expected image was given")
            }
            _ if self.refreshes == 0 => outcome.skip("there is no refresh"),
            _ => {}
        }
    }
}

impl ImageMatch {
    fn judge_last(
        &self,
        context: &Context,
        step: &Moment,
        expected: &Picture,
        outcome: &mut Outcome,
    ) {
        let (area, shown) = (Area::of(&context.panel), step.glass);
        let (count, bounds) = differing(area, shown, |x, y| Some(ink(expected, x, y)));
        let Some(bounds) = bounds else {
            let unknown = shown
                .pixels()
                .iter()
                .filter(|it| **it == Ink::Unknown)
                .count();
            if unknown > 0 {
                outcome.doubts.push(format!(
                    "the trace does not show the colour of {unknown} pixels"
                ));
            }
            return;
        };
        let hint = match (likeness(area, shown, expected), self.matched) {
            (_, Some(earlier)) => format!(
                "the refresh {} showed it, and a later one changed it",
                context.place(earlier)
            ),
            (Some(how), None) => format!("it is the expected image, {how}"),
            (None, None) => {
                "`inkbench decode --to png` gives the picture that the glass would show".to_owned()
            }
        };
        outcome.report(Fault::error(
            step.index,
            format!(
                "the picture differs from the expected image in {count} of its pixels, in {bounds}"
            ),
            hint,
        ));
    }
}

/// A pixel that has become unknown has changed too.
fn unlike_stored(
    context: &Context,
    step: &Moment,
    number: usize,
    stored: &Picture,
) -> Option<Fault> {
    let area = Some(Area::of(&context.panel)).filter(|_| step.glass != stored)?;
    let (count, bounds) = around(
        area.pixels()
            .filter(|&(x, y)| ink(step.glass, x, y) != ink(stored, x, y)),
    );
    let message = format!(
        "refresh {number} differs from its stored picture in {count} of its pixels, in {}",
        bounds?
    );
    Some(Fault::error(step.index, message, STORE_AGAIN).caused_by("stored"))
}

fn around(pixels: impl Iterator<Item = (i32, i32)>) -> (usize, Option<Area>) {
    pixels.fold((0, None), |(count, bounds), (x, y)| {
        (count + 1, Some(Area::around(bounds, x, y)))
    })
}

fn ink(picture: &Picture, x: i32, y: i32) -> Ink {
    picture.get(x as u16, y as u16)
}

/// How many known pixels are not what `expected` says, where it says anything, and the area around them.
fn differing(
    area: Area,
    shown: &Picture,
    expected: impl Fn(i32, i32) -> Option<Ink>,
) -> (usize, Option<Area>) {
    around(area.pixels().filter(|&(x, y)| {
        ink(shown, x, y) != Ink::Unknown
            && expected(x, y).is_some_and(|wanted| wanted != ink(shown, x, y))
    }))
}

/// The usual mistake that turns `expected` into `shown`, if one does.
fn likeness(area: Area, shown: &Picture, expected: &Picture) -> Option<String> {
    let inverted = |x, y| match ink(expected, x, y) {
        Ink::White => Some(Ink::Black),
        Ink::Black => Some(Ink::White),
        other => Some(other),
    };
    let moved = |from: &dyn Fn(i32, i32) -> (i32, i32)| {
        let at = |x, y| {
            Some(from(x, y))
                .filter(|&(x, y)| area.contains(x, y))
                .map(|(x, y)| ink(expected, x, y))
        };
        differing(area, shown, at).0 == 0
    };
    let (right, bottom) = (area.right, area.bottom);
    let turns = [
        ("inverted", differing(area, shown, inverted).0 == 0),
        ("mirrored left to right", moved(&|x, y| (right - x, y))),
        ("mirrored top to bottom", moved(&|x, y| (x, bottom - y))),
        ("turned by 180°", moved(&|x, y| (right - x, bottom - y))),
        (
            "with the bits of each byte reversed",
            moved(&|x, y| (x ^ 7, y)),
        ),
    ];
    let turn = turns
        .into_iter()
        .find(|(_, fits)| *fits)
        .map(|(how, _)| how.to_owned());
    turn.or_else(|| {
        let mut shifts = (1..=REACH).flat_map(|by| [(by, 0), (-by, 0), (0, by), (0, -by)]);
        let (across, down) = shifts.find(|(across, down)| moved(&|x, y| (x - across, y - down)))?;
        Some(format!("shifted by {across} in x and {down} in y"))
    })
}
