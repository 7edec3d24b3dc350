//! Aligns two traces by command, and says what differs.

mod describe;

use std::ops::Range;
use std::time::{Duration, Instant};

use inkbench_panel::Panel;
use inkbench_trace::{EventKind, Trace};
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use crate::events::opcode_of;
use crate::excerpt::one_line;
use crate::sent::{Sent, bare, hash, sent, summarised};
use describe::{Change, Pixels};

/// Aligning two long traces with little in common takes quadratic time. After this long the
/// alignment gets coarser, which can add differences but never hides one.
const PATIENCE: Duration = Duration::from_secs(2);
/// The usual alignment first indexes every command, at some 100 bytes each. The raw one does not.
const MOST_INDEXED: usize = 1_500_000;
/// Any more are only counted.
pub const MOST_DIFFERENCES: usize = 10_000;

/// One command, or change of a pin, in one of the traces.
#[derive(Debug, Clone, PartialEq)]
pub struct QuotedLine {
    /// Its index in its trace.
    pub event: usize,
    pub number: Option<usize>,
    pub text: String,
}

/// Without `old` it was added, and without `new` removed.
#[derive(Debug, Clone, PartialEq)]
pub struct Difference {
    pub old: Option<QuotedLine>,
    pub new: Option<QuotedLine>,
    pub message: String,
    /// How many pixels changed, where both traces hold them.
    pub pixels: Option<usize>,
}

/// All that alignment needs of a command or a change of a pin.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    opcode: Option<u8>,
    hash: u64,
}

impl Key {
    fn of(Sent { kind, .. }: Sent, panel: &Panel) -> Self {
        Self {
            opcode: opcode_of(&kind),
            hash: hash(summarised(kind, panel).as_bytes()),
        }
    }

    /// Equal for the same command, whatever its data.
    fn loosened(&self) -> Self {
        let hash = if self.opcode.is_some() { 0 } else { self.hash };
        Self { hash, ..*self }
    }
}

fn compared(trace: &Trace, panel: &Panel) -> impl Iterator<Item = Sent> {
    sent(trace, panel).filter(|sent| !matches!(sent.kind, EventKind::Stress(_) | EventKind::End))
}

/// Gives what is at each of some rising places, so that no copy of the trace is held.
fn reader(trace: &Trace, panel: &Panel) -> impl FnMut(Option<usize>) -> Option<Sent> {
    let (mut rest, mut next) = (compared(trace, panel), 0);
    move |place| rest.nth(place? - std::mem::replace(&mut next, place? + 1))
}

fn quoted(trace: &Trace, Sent { event, kind }: Sent) -> QuotedLine {
    QuotedLine {
        event,
        number: trace.events[event].line,
        text: one_line(&bare(kind)),
    }
}

/// The places that do not match, paired where the command is the same.
fn unmatched(old: &[Key], new: &[Key]) -> impl Iterator<Item = (Option<usize>, Option<usize>)> {
    let deadline = Some(Instant::now() + PATIENCE);
    let align = |old: &[Key], new: &[Key]| {
        let algorithm = match old.len() + new.len() {
            ..=MOST_INDEXED => Algorithm::Myers,
            _ => Algorithm::RawMyers,
        };
        let operations = capture_diff_slices_deadline(algorithm, old, new, deadline);
        operations.into_iter().map(|it| it.as_tag_tuple())
    };
    let loosened = |keys: &[Key]| keys.iter().map(Key::loosened).collect::<Vec<_>>();
    let moved = |range: Range<usize>, by| range.start + by..range.end + by;
    let mut runs = Vec::new();
    for (_, olds, news) in align(old, new).filter(|(tag, ..)| *tag != DiffTag::Equal) {
        let (old_start, new_start) = (olds.start, news.start);
        for (tag, olds, news) in align(&loosened(&old[olds]), &loosened(&new[news])) {
            let (olds, news) = (moved(olds, old_start), moved(news, new_start));
            match tag {
                DiffTag::Equal => runs.push((olds, news)),
                _ => runs.extend([(olds, 0..0), (0..0, news)]),
            }
        }
    }
    let pairs = runs.into_iter().flat_map(|(mut olds, mut news)| {
        (0..olds.len().max(news.len())).map(move |_| (olds.next(), news.next()))
    });
    pairs.filter(|(was, is)| was.map(|at| old[at]) != is.map(|at| new[at]))
}

/// Times, BUSY, status polls, comments and the way that data is split over lines make no difference.
///
/// A list that is cut short ends with an entry that quotes neither trace, and says so.
pub fn diff(old: &Trace, new: &Trace, panel: &Panel) -> Vec<Difference> {
    let (mut differences, unlisted) = first_differences(old, new, panel);
    differences.extend((unlisted > 0).then(|| Difference {
        old: None,
        new: None,
        message: format!("{unlisted} more were added, removed or changed, and are not listed"),
        pixels: None,
    }));
    differences
}

/// With the number of further commands and changes of a pin that differ.
pub(crate) fn first_differences(
    old: &Trace,
    new: &Trace,
    panel: &Panel,
) -> (Vec<Difference>, usize) {
    let keys = |trace| Vec::from_iter(compared(trace, panel).map(|sent| Key::of(sent, panel)));
    let (old_keys, new_keys) = (keys(old), keys(new));
    let (mut read_old, mut read_new) = (reader(old, panel), reader(new, panel));
    let mut differences: Vec<Difference> = Vec::new();
    // The pixels of the last difference, and where in `new` they end.
    let mut picture: Option<(Pixels, usize)> = None;
    let mut pairs = unmatched(&old_keys, &new_keys);
    while let Some((old_place, new_place)) = pairs.next() {
        let (was, is) = (read_old(old_place), read_new(new_place));
        let [old_kind, new_kind] = [&was, &is].map(|sent| sent.as_ref().map(|sent| &sent.kind));
        let earlier = picture.take();
        let (message, pixels) = match describe::change(panel, old_kind, new_kind) {
            Change::Pixels(pixels) => {
                // A picture that is written row by row is still one difference.
                let moves_counter = |key: &Key| {
                    key.opcode
                        .is_some_and(|op| op == pixels.opcode || matches!(op, 0x4E | 0x4F))
                };
                if let (Some((earlier, end)), Some(at), Some(last)) =
                    (earlier, new_place, differences.last_mut())
                    && earlier.opcode == pixels.opcode
                    && new_keys[end..at].iter().all(moves_counter)
                {
                    let pixels = earlier.and(pixels);
                    (last.message, last.pixels) = (pixels.describe(panel), Some(pixels.changed));
                    picture = Some((pixels, at));
                    continue;
                }
                picture = new_place.map(|at| (pixels, at));
                (pixels.describe(panel), Some(pixels.changed))
            }
            Change::Other(message) => (message, None),
        };
        if differences.len() == MOST_DIFFERENCES {
            return (differences, 1 + pairs.count());
        }
        differences.push(Difference {
            old: was.map(|sent| quoted(old, sent)),
            new: is.map(|sent| quoted(new, sent)),
            message,
            pixels,
        });
    }
    (differences, 0)
}
