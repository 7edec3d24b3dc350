//! Rows and columns that do not switch, or switch weakly, for all or part of their length.

use std::ops::Range;

use super::Maps;
use crate::blur::Kernel;
use crate::defect::Direction;
use crate::grid::{Mask, Plane};
use crate::numbers::{mean, median, spread};
use crate::{Defect, DefectKind, Glass, Standing};

/// Shares of the swing that are lost.
const DEAD: f32 = 0.5;
const DEAD_AT_THE_EDGE: f32 = 0.7;
const WEAK: f32 = 0.1;
/// However poor the alignment, a person must look at an outer line that loses this much.
const WEAK_AT_THE_EDGE: f32 = 0.18;
/// In pixels. Anything shorter is left to the search for spots.
const SHORTEST_DEAD: usize = 8;
const SHORTEST_WEAK: usize = 24;
/// A weak line must stand this many standard errors above the noise.
const SIGNIFICANT: f32 = 6.0;
/// The outermost lines, which any error of alignment or of tone makes look weak.
const RIM: usize = 2;
/// A line that ends within this many pixels of an edge reaches it.
const END_SLACK: usize = 3;

struct Run {
    line: usize,
    along: Range<usize>,
    loss: f32,
}

/// `slack` is how far out of place the photographs may be, in pixels.
pub(super) fn find(glass: &Glass, maps: &Maps, slack: f32) -> Vec<Defect> {
    let areas = thick_parts(&maps.loss);
    let mut defects = Vec::new();
    for direction in Direction::BOTH {
        let loss = sharpened(&direction.as_rows(&maps.loss), &maps.kernel);
        let loss = loss.zip(&direction.as_rows(&areas), |it, is_area| {
            if is_area { f32::NAN } else { it }
        });
        let [seen, model] = [&maps.seen, &maps.model].map(|it| direction.as_rows(it));
        let [length, lines] = loss.size;
        let noise = spread(loss.values.iter().copied().step_by(7));
        let is_outer = |line: usize| line < RIM || line >= lines - RIM;
        let runs = Vec::from_iter((0..lines).filter_map(|line| {
            let weak = if is_outer(line) {
                (WEAK + 2.0 * slack).min(WEAK_AT_THE_EDGE)
            } else {
                WEAK
            };
            longest_run(&loss, line, DEAD, SHORTEST_DEAD).or_else(|| {
                let run = longest_run(&loss, line, weak, SHORTEST_WEAK)?;
                (run.loss * (run.along.len() as f32).sqrt() > SIGNIFICANT * noise).then_some(run)
            })
        }));
        for run in &runs {
            let outshines =
                |other: &Run| other.line.abs_diff(run.line) <= 2 && other.loss > 2.0 * run.loss;
            if run.loss < DEAD && runs.iter().any(outshines) {
                continue;
            }
            // An outer line also looks dead if white or black was out of place, but not in the code.
            let left = |plane: &Plane| {
                mean(
                    plane.row(run.line)[run.along.clone()]
                        .iter()
                        .map(|it| it.abs()),
                )
            };
            let is_dead = match is_outer(run.line) {
                true => run.loss >= DEAD_AT_THE_EDGE && left(&seen) < 0.7 * left(&model),
                false => run.loss >= DEAD,
            };
            let reaches = [
                run.along.start <= END_SLACK,
                run.along.end + END_SLACK >= length,
            ];
            let line = direction.line(run.line);
            let (kind, standing) = match reaches {
                _ if !is_dead => (DefectKind::WeakLine(line), Standing::ForAPerson),
                [true, true] => (DefectKind::DeadLine(line), Standing::Certain),
                // A broken track is dead from the break to the edge. A hair can lie anywhere.
                [false, false] => (DefectKind::PartLine(line), Standing::UnlessDirt),
                _ => (DefectKind::PartLine(line), Standing::Certain),
            };
            let start = if reaches[0] { 0 } else { run.along.start };
            let end = if reaches[1] { length } else { run.along.end };
            let block = direction.block(start..end, run.line..run.line + 1);
            defects.push(Defect::over(&block, glass, kind, standing));
        }
    }
    defects
}

/// Damage that is at least five pixels each way, with its blurred edge.
fn thick_parts(loss: &Plane) -> Mask {
    let damaged = loss.map(|&loss| loss > 2.0 * WEAK);
    let is_core =
        |at| damaged[at] && damaged.near(at, 2).filter(|&near| damaged[near]).count() == 25;
    Mask::from_fn(loss.size, is_core).grown(4)
}

/// Gives each row back the loss that blur has spread to its neighbours.
fn sharpened(loss: &Plane, kernel: &Kernel) -> Plane {
    (0..4).fold(loss.clone(), |guess, _| {
        let unexplained = loss.zip(&kernel.blur_columns(&guess), |seen, explained| {
            seen - explained
        });
        guess.zip(&unexplained, |guess, unexplained| guess + unexplained)
    })
}

/// The stretch of a row that most exceeds `least`. A NaN neither helps nor breaks it.
fn longest_run(loss: &Plane, line: usize, least: f32, shortest: usize) -> Option<Run> {
    let row = loss.row(line);
    let (mut best, mut best_sum, mut start, mut sum) = (0..0, 0.0, 0, 0.0);
    for (x, loss) in row.iter().enumerate().filter(|(_, loss)| loss.is_finite()) {
        if sum <= 0.0 {
            (start, sum) = (x, 0.0);
        }
        // The cap keeps a crossing line or a spot from carrying a stretch of good pixels.
        sum += loss.clamp(-least, 2.5 * least) - 0.8 * least;
        if sum > best_sum {
            (best, best_sum) = (start..x + 1, sum);
        }
    }
    let judged = row[best.clone()]
        .iter()
        .copied()
        .filter(|it| it.is_finite());
    let loss = median(judged.clone());
    (judged.count() >= shortest && loss >= least).then_some(Run {
        line,
        along: best,
        loss,
    })
}
