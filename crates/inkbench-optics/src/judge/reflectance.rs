//! Reflectance and contrast against grey references, and the ghost in L*.

use super::{Maps, Photographs};
use crate::align::Warp;
use crate::grid::{Block, Mask, Plane};
use crate::light::{clips, lightness, linear, luminance};
use crate::numbers::{mean, spread};
use crate::{Frame, Quality, Stand};

const LEAST_REFERENCES: usize = 3;
const MOST_GLARE: f32 = 0.15;
const MOST_EXPOSURE_RANGE: f32 = 1.04;
/// A reference whose light varies by more than this share is not where it is said to be.
const MOST_UNEVENNESS: f32 = 0.3;
/// The lighting is known only on the glass, so a reference must be within this share of its size.
const FURTHEST: f32 = 0.75;
/// Until a bench has been compared with a spectrophotometer: in points of reflectance, and as a
/// share of black or of the contrast.
const WHITE_UNCERTAINTY: f32 = 0.02;
const BLACK_UNCERTAINTY: f32 = 0.15;
/// A ghost's L* hardly depends on it.
const USUAL_WHITE: f32 = 0.35;

/// A matt grey patch next to the glass, in its plane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GreyReference {
    /// From 0 to 1.
    pub reflectance: f32,
    /// In the photograph's pixels, from its top left.
    pub centre: [f32; 2],
    /// All within this many pixels of the centre is on the patch.
    pub radius: f32,
}

/// The truth is within `uncertainty` of `value`, to either side.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    pub value: f32,
    pub uncertainty: f32,
}

/// Of the middle of the glass. White and black are from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reflectance {
    pub white: Estimate,
    pub black: Estimate,
    pub contrast: Estimate,
}

/// Why there is no reflectance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Unmeasured {
    #[error("the camera did not get a good view of the panel in black and in white")]
    NotSeen,
    #[error("fewer than three grey references are in view")]
    NoReferences,
    #[error("the camera's exposure changes between photographs, so it must be locked")]
    Exposure,
    #[error("there is glare on the glass")]
    Glare,
    #[error(
        "a grey reference is too bright, too far from the glass, or not where it is said to be"
    )]
    BadReference,
    #[error(
        "there must be one grey reference darker than the panel's black, and one lighter than its white"
    )]
    NotBracketed,
}

/// The light of each reference in one photograph, or NaN for one that cannot be used.
pub(crate) struct GreyLevels(Vec<f32>);

impl GreyLevels {
    pub fn of(frame: &Frame, references: &[GreyReference]) -> Self {
        let level = |grey: &GreyReference| {
            // The square within its circle.
            let ends = |axis: usize| [-0.7, 0.7].map(|side| grey.centre[axis] + side * grey.radius);
            let is_in_view =
                (0..2).all(|it| ends(it)[0] >= 0.0 && ends(it)[1] <= frame.size()[it] as f32);
            let block =
                is_in_view.then(|| Block([0, 1].map(ends).map(|[a, b]| a as usize..b as usize)))?;
            let colours = block
                .points()
                .map(|at| frame.colour(at.map(|it| it as f32)));
            let levels = colours.clone().map(|colour| luminance(linear(colour)));
            let (level, clipped) = (
                mean(levels.clone()),
                mean(colours.map(|it| f32::from(clips(it)))),
            );
            (clipped < 0.01 && spread(levels) < MOST_UNEVENNESS * level).then_some(level)
        };
        Self(
            references
                .iter()
                .map(|grey| level(grey).unwrap_or(f32::NAN))
                .collect(),
        )
    }
}

pub(super) fn measure(
    stand: &Stand,
    photographs: &Photographs,
    maps: &Maps,
    quality: &Quality,
    warp: &Warp,
    damaged: &Mask,
) -> Result<Reflectance, Unmeasured> {
    let require = |is_fine: bool, why| if is_fine { Ok(()) } else { Err(why) };
    require(
        stand.greys.len() >= LEAST_REFERENCES,
        Unmeasured::NoReferences,
    )?;
    require(
        quality.exposure_range <= MOST_EXPOSURE_RANGE,
        Unmeasured::Exposure,
    )?;
    require(quality.glare <= MOST_GLARE, Unmeasured::Glare)?;

    let size = damaged.size;
    let middle = Block(size.map(|side| side / 4..side - side / 4));
    // Each place's light, against that in the middle.
    let shading = |place: [f32; 2]| maps.lighting.at(place) / maps.lighting.at(middle.centre());
    let shadings = Vec::from_iter(stand.greys.iter().map(|grey| {
        let place = warp.on_glass(grey.centre);
        let is_near = (0..2).all(|it| (place[it] / size[it] as f32 - 0.5).abs() <= 0.5 + FURTHEST);
        if is_near { shading(place) } else { f32::NAN }
    }));
    let reflectance = |shot: usize, light: &Plane| {
        let points = middle.points().filter(|&at| !damaged[at]);
        let level = mean(points.map(|at| light[at] / shading(at.map(|it| it as f32))));
        let levels = photographs.greys[shot]
            .0
            .iter()
            .zip(&shadings)
            .map(|(level, shading)| level / shading);
        let steps = stand
            .greys
            .iter()
            .zip(levels)
            .map(|(grey, level)| [grey.reflectance.ln(), level.ln()]);
        interpolate(steps.collect(), (level * photographs.exposures[shot]).ln()).map(f32::exp)
    };
    let (black, white) = (reflectance(0, &maps.black)?, reflectance(3, &maps.white)?);
    // The references' shading is extrapolated, so half of the correction may be wrong.
    let guessed = shadings
        .iter()
        .map(|it| (it - 1.0).abs() / 2.0)
        .fold(0.0, f32::max);
    let relative = |value: f32| Estimate {
        value,
        uncertainty: value * BLACK_UNCERTAINTY.hypot(guessed),
    };
    Ok(Reflectance {
        white: Estimate {
            value: white,
            uncertainty: WHITE_UNCERTAINTY.hypot(white * guessed),
        },
        black: relative(black),
        contrast: relative(white / black),
    })
}

/// Each step is a reflectance and its level.
fn interpolate(mut steps: Vec<[f32; 2]>, level: f32) -> Result<f32, Unmeasured> {
    steps.sort_by(|one, other| one[0].total_cmp(&other[0]));
    let pairs = steps.iter().zip(&steps[1..]);
    let rises = |(dark, light): (&[f32; 2], &[f32; 2])| dark[0] < light[0] && dark[1] < light[1];
    if !(pairs.clone().all(rises) && steps.as_flattened().iter().all(|it| it.is_finite())) {
        return Err(Unmeasured::BadReference);
    }
    let mut around = pairs.filter(|(dark, light)| (dark[1]..=light[1]).contains(&level));
    let (dark, light) = around.next().ok_or(Unmeasured::NotBracketed)?;
    Ok(dark[0] + (light[0] - dark[0]) * (level - dark[1]) / (light[1] - dark[1]))
}

pub(super) fn ghost(maps: &Maps, reflectance: &Result<Reflectance, Unmeasured>) -> Estimate {
    // Without references, neither white nor the camera's tone curve is known.
    let (white, share) = reflectance.map_or((USUAL_WHITE, 0.3), |it| (it.white.value, 0.15));
    let value = (lightness(white.into()) - lightness((white * (1.0 - maps.ghost)).into())) as f32;
    Estimate {
        value,
        uncertainty: 0.2 + share * value.abs(),
    }
}
