//! One photograph.

use std::hash::{DefaultHasher, Hasher};
use std::io::Cursor;

use image::buffer::ConvertBuffer;
use image::{DynamicImage, ImageDecoder, ImageError, ImageReader, Limits, RgbImage};
use inkbench_input::{MAX_PICTURE_BYTES, PictureEnd, printable};

use crate::grid::Plane;
use crate::light::{LINEAR, LUMINANCE, Srgb};

pub const MAX_FRAME_PIXELS: u64 = 64_000_000;
const LEAST_SIDE: u32 = 128;
/// Enough for the largest frame in 16-bit colour with transparency.
const MOST_MEMORY: u64 = 8 * MAX_FRAME_PIXELS;

/// A file that cannot be judged. It is a fault of the rig.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum FrameError {
    #[error("the photograph's file is larger than {} MB", MAX_PICTURE_BYTES / 1_000_000)]
    TooManyBytes,
    #[error(
        "the photograph is {0} × {1} pixels, but it must have at least {LEAST_SIDE} each way and at most {most} million in all",
        most = MAX_FRAME_PIXELS / 1_000_000
    )]
    Size(u32, u32),
    #[error("the file is not a PNG, JPEG, TIFF or PNM picture")]
    NoPicture,
    #[error("the photograph's file ends too early, so it was not completely written")]
    CutShort,
    #[error("the photograph cannot be decoded: {0}")]
    Damaged(String),
}

impl From<ImageError> for FrameError {
    fn from(error: ImageError) -> Self {
        Self::Damaged(printable(&error.to_string()))
    }
}

/// It is taken as sRGB. A note in the file of how the camera was held is ignored, since a phone
/// that looks straight down changes it at random.
pub struct Frame {
    pixels: RgbImage,
}

impl Frame {
    /// The size is checked from the header, before any pixel is decoded.
    pub fn decode(file: &[u8]) -> Result<Self, FrameError> {
        if file.len() as u64 > MAX_PICTURE_BYTES {
            return Err(FrameError::TooManyBytes);
        }
        let format = image::guess_format(file)
            .ok()
            .filter(|it| it.reading_enabled());
        let mut reader =
            ImageReader::with_format(Cursor::new(file), format.ok_or(FrameError::NoPicture)?);
        // The JPEG decoder would fill in what is missing with grey.
        if PictureEnd::of(file) == PictureEnd::Missing {
            return Err(FrameError::CutShort);
        }
        let mut limits = Limits::default();
        limits.max_alloc = Some(MOST_MEMORY);
        reader.limits(limits);
        let decoder = reader.into_decoder()?;
        let (width, height) = decoder.dimensions();
        if width.min(height) < LEAST_SIDE || u64::from(width) * u64::from(height) > MAX_FRAME_PIXELS
        {
            return Err(FrameError::Size(width, height));
        }
        // `convert` is generic, so it is compiled here and optimised, as `image` itself is not.
        let pixels = match DynamicImage::from_decoder(decoder)? {
            DynamicImage::ImageLuma8(it) => it.convert(),
            DynamicImage::ImageLuma16(it) => it.convert(),
            DynamicImage::ImageRgba8(it) => it.convert(),
            DynamicImage::ImageRgb16(it) => it.convert(),
            other => other.into_rgb8(),
        };
        Ok(Self { pixels })
    }

    /// Its width and height.
    pub fn size(&self) -> [usize; 2] {
        [self.pixels.width(), self.pixels.height()].map(|side| side as usize)
    }

    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        hasher.write(&self.pixels);
        hasher.finish()
    }

    /// False for a camera or a scanner that gives only greys.
    pub(crate) fn has_colour(&self) -> bool {
        let mut some = self.codes().iter().step_by(61);
        some.any(|[red, green, blue]| red.abs_diff(*green).max(blue.abs_diff(*green)) > 8)
    }

    /// The nearest pixel to this place.
    #[inline]
    pub(crate) fn colour(&self, [x, y]: [f32; 2]) -> Srgb {
        let [width, height] = self.size();
        let nearest = |place: f32, length: usize| (place as u32 as usize).min(length - 1);
        self.codes()[nearest(y, height) * width + nearest(x, width)]
    }

    /// The mean light, from 0 to 1, in squares of this side.
    pub(crate) fn luminance(&self, side: usize) -> Plane {
        let area = (side * side) as f32;
        let [red, green, blue] = LUMINANCE.map(|share| LINEAR.map(|light| light * share / area));
        let mut plane = Plane::filled(self.size().map(|length| length / side), 0.0);
        let bands = self.codes().chunks_exact(self.size()[0] * side);
        for (sums, band) in plane.values.chunks_exact_mut(plane.size[0]).zip(bands) {
            for row in band.chunks_exact(self.size()[0]) {
                for (sum, pixels) in sums.iter_mut().zip(row.chunks_exact(side)) {
                    for &[r, g, b] in pixels {
                        *sum += red[usize::from(r)] + green[usize::from(g)] + blue[usize::from(b)];
                    }
                }
            }
        }
        plane
    }

    /// The side of squares that leave about this many, and never too few to work with.
    pub(crate) fn side_for(&self, squares: usize) -> usize {
        let [width, height] = self.size();
        let side = (width * height / squares).isqrt();
        side.clamp(1, width.min(height) / 32)
    }

    fn codes(&self) -> &[Srgb] {
        self.pixels.as_chunks().0
    }
}

/// The usual ending of this file's name.
pub fn extension(file: &[u8]) -> &'static str {
    let format = image::guess_format(file).ok();
    format
        .and_then(|it| it.extensions_str().first())
        .unwrap_or(&"bin")
}
