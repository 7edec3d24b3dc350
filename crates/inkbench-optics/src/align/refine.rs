//! From a rough alignment to a small part of a pixel.
//!
//! Each tile says how far its part of the picture is out, whatever the light there, and the warp
//! is bent to suit them all. The blur shrinks from round to round.

use super::Warp;
use super::warp::TERMS;
use crate::blur::Kernel;
use crate::grid::{Block, Mask, Plane, tiles};
use crate::numbers::{Fit, covariance, quantile};
use crate::view::Light;

/// The blur in pixels, the side of a tile, and the most steps.
const ROUNDS: [(f32, usize, usize); 3] = [(3.5, 32, 10), (1.8, 16, 5), (0.9, 16, 4)];
/// A round ends once a step is below this share of its blur.
const SETTLED: f32 = 0.03;
const MATCHING: f32 = 0.8;
/// Keeps a step small in any direction of which the picture says nothing.
const DAMPING: f32 = 0.02;
/// A dead line looks like a shift of the cells beside it. So a tile counts for less if it differs
/// from the picture by this many times as much as the usual tile does.
const FLAWED: f32 = 1.5;

/// How hard the warp resists bending.
#[derive(Clone, Copy)]
pub(crate) enum Stiffness {
    /// The picture has detail everywhere, so it can show the lens's distortion.
    Lens,
    /// The picture may be mostly blank.
    Perspective,
}

impl Stiffness {
    fn against(self, term: usize) -> f32 {
        match (self, term) {
            (_, 0..3) => 0.0,
            (Self::Lens, _) => 0.02,
            (Self::Perspective, 3..6) => 0.5,
            (Self::Perspective, _) => 5.0,
        }
    }
}

pub(crate) struct Refined {
    pub warp: Warp,
    /// The share of the tiles with detail that look like the picture.
    pub matched: f32,
    /// In pixels, of nearly the worst of those.
    pub misfit: f32,
}

struct Tile {
    centre: [f32; 2],
    likeness: f32,
    /// The light that one unit of the picture gives here.
    gain: f32,
    /// Two equations for how far it is out: the factors of x and y, and their sum.
    equations: [([f32; 2], f32); 2],
}

/// `drawn` may be in any unit that rises with `light`.
pub(crate) fn refine(
    mut warp: Warp,
    light: &Light,
    drawn: &Plane,
    known: &Mask,
    stiffness: Stiffness,
) -> Refined {
    // The outermost pixels are mixed with the border.
    let known = known.zip(&known.solid(1), |own, solid| f32::from(own && solid));
    let mut found = Vec::new();
    for (sigma, side, steps) in ROUNDS {
        let kernel = Kernel::of_blur(sigma);
        let cover = kernel.blur(&known);
        let soften = |plane: &Plane| {
            let sums = kernel.blur(&plane.zip(&known, |value, known| value * known));
            sums.zip(&cover, |sum, cover| sum / cover.max(1e-3))
        };
        let (model, blocks) = (soften(drawn), tiles(drawn.size, side).values);
        for _ in 0..steps {
            let seen = soften(&warp.resample(0, 1.0, |place| light.at(place)));
            found = Vec::from_iter(
                blocks
                    .iter()
                    .filter_map(|it| Tile::new(it, &model, &seen, &known)),
            );
            if bend(&mut warp, &found, stiffness).is_none_or(|step| step < SETTLED * sigma) {
                break;
            }
        }
    }
    let matching = found.iter().filter(|tile| tile.likeness > MATCHING);
    Refined {
        warp,
        matched: matching.clone().count() as f32 / found.len().max(1) as f32,
        misfit: quantile(matching.map(Tile::distance), 0.95),
    }
}

/// Gives the largest change of any term.
fn bend(warp: &mut Warp, tiles: &[Tile], stiffness: Stiffness) -> Option<f32> {
    let usual_gain = quantile(tiles.iter().map(|tile| tile.gain * tile.likeness), 0.75);
    let tolerated = match stiffness {
        Stiffness::Lens => FLAWED * quantile(tiles.iter().map(Tile::unexplained), 0.5).max(1e-4),
        // In such a picture, a tile with finer detail than the rest matches less well, flawed or not.
        Stiffness::Perspective => 1.0,
    };
    let mut fit = Fit::<{ 2 * TERMS }>::new();
    for tile in tiles.iter().filter(|tile| tile.likeness > 0.0) {
        let terms = warp.terms(tile.centre);
        let soundness = tolerated / tile.unexplained().max(tolerated);
        let weight =
            (tile.likeness * (tile.gain / usual_gain).min(1.0)).powi(4) * soundness.powi(4);
        for (factors, sum) in tile.equations {
            fit.add(
                std::array::from_fn(|it| factors[it / TERMS] * terms[it % TERMS]),
                sum,
                weight,
            );
        }
    }
    let coefficients = warp.bend.as_flattened_mut();
    for (index, coefficient) in coefficients.iter().enumerate() {
        fit.expect(index, -coefficient, stiffness.against(index % TERMS));
        fit.expect(index, 0.0, DAMPING);
    }
    let steps = fit.solve()?;
    for (coefficient, step) in coefficients.iter_mut().zip(steps) {
        *coefficient += step;
    }
    steps.into_iter().map(f32::abs).reduce(f32::max)
}

impl Tile {
    /// `None` where the picture has no detail.
    fn new(block: &Block, model: &Plane, seen: &Plane, known: &Plane) -> Option<Self> {
        let points = block.points().filter(|&at| known[at] > 0.0);
        let count = points.clone().count() as f32;
        let [drawn, x, y, light] = covariance(points.map(|at| {
            let [x, y] = model.slope(at);
            [model[at], x, y, seen[at]]
        }));
        if drawn[0] < 2e-3 {
            return None;
        }
        let gain = (light[3] / drawn[0]).max(1e-12).sqrt();
        // What a change of contrast would explain says nothing about the place.
        let beyond_gain =
            |of: [f32; 4], with: usize| count * (of[with] - of[0] * drawn[with] / drawn[0]);
        let [pull_x, pull_y] = [x, y].map(|slope| -beyond_gain(slope, 3) / gain);
        // The Cholesky factors of the two normal equations.
        let xx = (beyond_gain(x, 1).max(0.0) + 1e-3).sqrt();
        let xy = beyond_gain(x, 2) / xx;
        let yy = ((beyond_gain(y, 2) - xy * xy).max(0.0) + 1e-3).sqrt();
        Some(Self {
            centre: block.centre(),
            likeness: drawn[3] / (drawn[0] * gain),
            gain,
            equations: [
                ([xx, xy], pull_x / xx),
                ([0.0, yy], (pull_y - xy * pull_x / xx) / yy),
            ],
        })
    }

    fn unexplained(&self) -> f32 {
        1.0 - self.likeness
    }

    /// How far it is out, in the directions in which it has edges.
    fn distance(&self) -> f32 {
        let [([xx, xy], one), ([_, yy], other)] = self.equations;
        one.hypot(other) / (xx.hypot(xy).hypot(yy) / std::f32::consts::SQRT_2)
    }
}
