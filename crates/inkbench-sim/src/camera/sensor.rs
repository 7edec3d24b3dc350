//! From the light on the sensor to a file: blur, exposure, noise, tone and compression.

use fastrand::Rng;

use super::face::to_srgb;
use super::lens::Lens;
use super::{Build, Format, Trouble, normal};

/// The share of full scale that a perfect reflector would give.
const EXPOSURE: f32 = 1.4;
/// The level of a typical white, at which a grade's noise is stated.
const WHITE_LEVEL: f32 = 0.5;
/// The mean reflectance at which automatic exposure agrees with the locked one.
const METERED: f32 = 0.18;
/// In the panel's pixels.
const INK_SPREAD: f32 = 0.15;
const DEFOCUS: f32 = 1.2;
const TONES: usize = 4096;
const NOISE_DRAWS: usize = 1 << 15;

/// Red, green and blue codes, row by row.
pub(super) fn expose(
    light: Vec<[f32; 3]>,
    lens: &Lens,
    build: &Build,
    trouble: Option<Trouble>,
    rng: &mut Rng,
) -> Vec<u8> {
    let width = lens.size[0];
    let metered = light.iter().step_by(97).map(|pixel| pixel[1]);
    let mean = metered.clone().sum::<f32>() / metered.len() as f32;
    let mut gain = EXPOSURE * (METERED / mean).powf(build.exposure_tracking);
    let (mut noise, mut spread) = (build.noise, INK_SPREAD);
    match trouble {
        Some(Trouble::Capped) => gain = 0.0,
        Some(Trouble::Clipping) => gain *= 4.0,
        Some(Trouble::Noisy) => noise *= 8.0,
        Some(Trouble::OutOfFocus) => spread = DEFOCUS,
        _ => {}
    }
    let mut levels = light.into_flattened();
    let softness = build.blur.hypot(spread * lens.pixels_per_pixel);
    blur(&mut levels, width, softness);

    let tones: [u8; TONES] = std::array::from_fn(|level| {
        let code = to_srgb((level as f32 + 0.5) / TONES as f32);
        let bent = code * code * (3.0 - 2.0 * code);
        (255.0 * (code + build.tone_bend * (bent - code))).round() as u8
    });
    // Drawing anew for each pixel would take longer than all the rest.
    let draws = Vec::from_iter((0..NOISE_DRAWS + width).flat_map(|_| [noise * normal(rng); 3]));
    let veil = build.flare * mean;
    let mut codes = Vec::with_capacity(levels.len());
    for row in levels.chunks_exact_mut(3 * width) {
        for (level, draw) in row
            .iter_mut()
            .zip(&draws[3 * rng.u32(..NOISE_DRAWS as u32) as usize..])
        {
            let signal = gain * (*level + veil);
            let noisy = signal + draw * (WHITE_LEVEL * (signal + 0.005)).sqrt();
            *level = (noisy * TONES as f32).clamp(0.0, TONES as f32 - 1.0);
        }
        codes.extend(
            row.iter()
                .map(|&level| tones[level as i32 as usize % TONES]),
        );
    }
    if trouble == Some(Trouble::Smoothing) {
        codes = median_filtered(&codes, width, lens.pixels_per_pixel.ceil() as usize);
    }
    if build.sharpening > 0.0 {
        let mut soft = Vec::from_iter(codes.iter().map(|&code| f32::from(code)));
        blur(&mut soft, width, build.blur);
        for (code, soft) in codes.iter_mut().zip(soft) {
            let own = f32::from(*code);
            *code = (own + build.sharpening * (own - soft) + 0.5) as u8;
        }
    }
    codes
}

/// A Gaussian blur of rows of red, green and blue.
fn blur(levels: &mut [f32], width: usize, sigma: f32) {
    let reach = (3.0 * sigma).ceil() as usize;
    let bell =
        (0..=2 * reach).map(|tap| (-0.5 * ((tap as f32 - reach as f32) / sigma).powi(2)).exp());
    let total: f32 = bell.clone().sum();
    let weights = Vec::from_iter(bell.map(|weight| weight / total));
    let (stride, last_row) = (3 * width, levels.len() / (3 * width) - 1);
    let source = levels.to_vec();
    let mut padded = vec![0.0; stride + 6 * reach];
    let add = |sums: &mut [f32], terms: &[f32], weight: f32| {
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += weight * term;
        }
    };
    for (y, row) in levels.chunks_exact_mut(stride).enumerate() {
        padded.fill(0.0);
        for (tap, &weight) in weights.iter().enumerate() {
            let from = (y + tap).saturating_sub(reach).min(last_row);
            add(
                &mut padded[3 * reach..],
                &source[from * stride..][..stride],
                weight,
            );
        }
        row.fill(0.0);
        for (tap, &weight) in weights.iter().enumerate() {
            add(row, &padded[3 * tap..], weight);
        }
    }
}

/// The median along each row, and then along each column.
fn median_filtered(codes: &[u8], width: usize, reach: usize) -> Vec<u8> {
    let along = |codes: &[u8], step: usize| {
        let mut window = vec![0; 2 * reach + 1];
        Vec::from_iter((0..codes.len()).map(|index| {
            for (tap, code) in window.iter_mut().enumerate() {
                let near = (index + tap * step).wrapping_sub(reach * step);
                *code = *codes.get(near).unwrap_or(&codes[index]);
            }
            *window.select_nth_unstable(reach).1
        }))
    };
    along(&along(codes, 3), 3 * width)
}

/// Writing to memory fails only for a size that the lens never gives. The file would then be cut
/// short, which is a fault of the rig to whoever reads it.
pub(super) fn encode(
    codes: &[u8],
    [width, height]: [usize; 2],
    format: Format,
    quality: u8,
) -> Vec<u8> {
    let mut file = Vec::new();
    match format {
        Format::Jpeg => {
            let mut encoder = jpeg_encoder::Encoder::new(&mut file, quality);
            encoder.set_sampling_factor(jpeg_encoder::SamplingFactor::R_4_2_0);
            let _ = encoder.encode_image(Rgb(codes, [width, height]));
        }
        Format::Png => {
            let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_compression(png::Compression::Fast);
            let _ = (encoder.write_header()).and_then(|mut writer| writer.write_image_data(codes));
        }
    }
    file
}

/// `Encoder::encode` would compile an encoder for each of its eleven layouts of pixels.
struct Rgb<'a>(&'a [u8], [usize; 2]);

impl jpeg_encoder::ImageBuffer for Rgb<'_> {
    fn get_jpeg_color_type(&self) -> jpeg_encoder::JpegColorType {
        jpeg_encoder::JpegColorType::Ycbcr
    }

    fn width(&self) -> u16 {
        self.1[0] as u16
    }

    fn height(&self) -> u16 {
        self.1[1] as u16
    }

    fn fill_buffers(&self, y: u16, [luma, blue, red, _]: &mut [Vec<u8>; 4]) {
        let row = &self.0.as_chunks().0[usize::from(y) * self.1[0]..][..self.1[0]];
        let converted = || {
            row.iter()
                .map(|&[r, g, b]| jpeg_encoder::rgb_to_ycbcr(r, g, b))
        };
        luma.extend(converted().map(|it| it.0));
        blue.extend(converted().map(|it| it.1));
        red.extend(converted().map(|it| it.2));
    }
}
