//! sRGB and CIE lightness.

use std::sync::LazyLock;

use crate::numbers::dot;

pub(crate) type Srgb = [u8; 3];
/// Red, green and blue, in proportion to the light.
pub(crate) type Linear = [f32; 3];

/// The light that each code stands for, from 0 to 1.
pub(crate) static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|code| match code as f32 / 255.0 {
        code @ ..=0.04045 => code / 12.92,
        code => ((code + 0.055) / 1.055).powf(2.4),
    })
});

pub(crate) const LUMINANCE: Linear = [0.2126, 0.7152, 0.0722];

pub(crate) fn linear(colour: Srgb) -> Linear {
    colour.map(|code| LINEAR[usize::from(code)])
}

pub(crate) fn luminance(colour: Linear) -> f32 {
    dot(colour, LUMINANCE)
}

/// Green carries most of the luminance, and a coloured lamp may clip another channel harmlessly.
pub(crate) fn clips([_, green, _]: Srgb) -> bool {
    green >= 254
}

/// CIE 1976 L* of a reflectance from 0 to 1.
pub fn lightness(reflectance: f64) -> f64 {
    match reflectance > 216.0 / 24389.0 {
        true => 116.0 * reflectance.cbrt() - 16.0,
        false => reflectance * 24389.0 / 27.0,
    }
}
