//! Pictures, and the bytes that put a whole frame of one into RAM.

mod image;
mod pattern;

use base64::prelude::{BASE64_STANDARD, Engine};
use inkbench_measure::NamedPicture;

pub use image::Image;
pub use pattern::Pattern;

use crate::{Colours, Family, Panel};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ink {
    White,
    Black,
    /// Red or yellow, on three-colour glass.
    Colour,
    /// In a picture made from a trace: a pixel that the trace does not give.
    Unknown,
}

/// Pixels in the panel's own orientation: x along the sources, y along the gates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture {
    width: u16,
    height: u16,
    pixels: Vec<Ink>,
}

impl Picture {
    pub fn from_fn(width: u16, height: u16, mut ink: impl FnMut(u16, u16) -> Ink) -> Self {
        let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        Self {
            width,
            height,
            pixels: places.map(|(x, y)| ink(x, y)).collect(),
        }
    }

    /// Width and height.
    pub fn size(&self) -> (u16, u16) {
        (self.width, self.height)
    }

    pub fn has(&self, ink: Ink) -> bool {
        self.pixels.contains(&ink)
    }

    /// As the records keep it.
    pub fn named(&self, name: impl Into<String>) -> NamedPicture {
        NamedPicture {
            name: name.into(),
            png_base64: BASE64_STANDARD.encode(self.to_png()),
        }
    }

    /// A PNG of two bits a pixel, with red for the third colour and grey for the unknown.
    pub fn to_png(&self) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width.into(), self.height.into());
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_depth(png::BitDepth::Two);
        encoder.set_palette([255, 255, 255, 0, 0, 0, 200, 0, 0, 150, 160, 190].as_slice());
        let rows = self.pixels.chunks(self.width.into());
        let packed: Vec<u8> = rows
            .flat_map(|row| row.chunks(4))
            .map(|four| {
                four.iter()
                    .zip([6, 4, 2, 0])
                    .map(|(ink, shift)| (*ink as u8) << shift)
                    .sum()
            })
            .collect();
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&packed))
            .expect("a picture has pixels, and memory takes any write");
        file
    }

    /// The ink at a place; white outside the picture.
    pub fn get(&self, x: u16, y: u16) -> Ink {
        if x >= self.width || y >= self.height {
            return Ink::White;
        }
        self.pixels[usize::from(y) * usize::from(self.width) + usize::from(x)]
    }
}

impl Panel {
    /// How many bytes a RAM command takes for one row. `None` for other commands.
    pub fn row_bytes(&self, opcode: u8) -> Option<usize> {
        let ram = self.controller().command(opcode)?.ram?;
        Some((usize::from(self.ram_width()) * usize::from(ram.bits)).div_ceil(8))
    }

    /// How many bytes a RAM command takes for a whole frame. `None` for other commands.
    pub fn frame_bytes(&self, opcode: u8) -> Option<usize> {
        Some(self.row_bytes(opcode)? * usize::from(self.height))
    }

    /// The RAM command that holds the third colour, if this panel has one.
    pub fn colour_plane(&self) -> Option<u8> {
        match (self.colours, self.family) {
            (Colours::ThreeColour, Family::Uc8151) => Some(0x13),
            (Colours::ThreeColour, Family::Ssd1680) => Some(0x26),
            _ => None,
        }
    }

    /// The bytes of a RAM command for a whole frame, at the default data polarity; none for other commands.
    ///
    /// The picture is cut or padded with white to fit. With no colour plane, the third colour is drawn black.
    pub fn encode(&self, picture: &Picture, opcode: u8) -> Vec<u8> {
        let Some(ram) = self
            .controller()
            .command(opcode)
            .and_then(|command| command.ram)
        else {
            return Vec::new();
        };
        let colour_plane = self.colour_plane();
        let is_set = |ink| match colour_plane {
            Some(plane) if plane == opcode => ink == Ink::Colour,
            Some(_) => ink != Ink::Black,
            None => ink == Ink::White,
        };
        let per_byte = 8 / ram.bits;
        let ones = (1u8 << ram.bits) - 1;
        let byte = |first: u16, y| {
            (first..first + u16::from(per_byte)).fold(0, |byte, x| {
                byte << ram.bits | if is_set(picture.get(x, y)) { ones } else { 0 }
            })
        };
        (0..self.height)
            .flat_map(|y| {
                (0..self.ram_width())
                    .step_by(per_byte.into())
                    .map(move |x| byte(x, y))
            })
            .collect()
    }

    /// The parameters with which a resolution or window command names the whole panel.
    ///
    /// A mode byte before them (UC8173 `12`) or a scan byte after them (UC8151 `90`, Solomon `01`) is left out.
    pub fn size_parameters(&self, opcode: u8) -> Option<Vec<u8>> {
        let width = u8::try_from(self.ram_width()).ok();
        let right = u8::try_from(self.ram_width().checked_sub(1)?).ok()?;
        let [height_high, height_low] = self.height.to_be_bytes();
        let [bottom_high, bottom_low] = self.height.checked_sub(1)?.to_be_bytes();
        let solomon = self.family.is_solomon();
        Some(match (self.family, opcode) {
            (Family::Uc8151 | Family::Uc8157, 0x61) => vec![width?, height_high, height_low],
            (Family::Uc8151, 0x90) => vec![0, right, 0, 0, bottom_high, bottom_low],
            (Family::Uc8173, 0x61) => vec![right, bottom_high, bottom_low],
            (Family::Uc8173, 0x12 | 0x14) => vec![0, 0, 0, right, bottom_high, bottom_low],
            (_, 0x01) if solomon => vec![bottom_low, bottom_high],
            (_, 0x44) if solomon => vec![0, right / 8],
            (_, 0x45) if solomon => vec![0, 0, bottom_low, bottom_high],
            _ => return None,
        })
    }

    /// The width, rounded up to whole bytes of RAM.
    fn ram_width(&self) -> u16 {
        self.width
            .next_multiple_of(if self.family == Family::Uc8157 { 4 } else { 8 })
    }
}
