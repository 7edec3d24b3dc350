//! The simulator's glass in Braille dots, lying on its side.

use anstyle::{AnsiColor, Color, Style};
use inkbench_panel::{Ink, Picture};

const MAX_COLUMNS: u16 = 78;
const WHITE_ON_BLACK: Style = AnsiColor::BrightWhite
    .on_default()
    .bg_color(Some(Color::Ansi(AnsiColor::Black)));
/// A character's dots, as across and down, in the order of their bits.
const DOTS: [(u16, u16); 8] = [
    (0, 0),
    (0, 1),
    (0, 2),
    (1, 0),
    (1, 1),
    (1, 2),
    (0, 3),
    (1, 3),
];

/// A dot is white. It stands for several pixels, and shows one that is not as `sent` if there is
/// any, so that shrinking hides no dead line.
pub fn draw(glass: &inkbench_sim::Picture, sent: &Picture) -> String {
    let scale = glass.height.div_ceil(2 * MAX_COLUMNS).max(1);
    let is_white = |(x, y): (u16, u16)| {
        let pixel = glass
            .pixels
            .get(usize::from(y) * usize::from(glass.width) + usize::from(x));
        pixel.is_some_and(|grey| *grey >= 0x80)
    };
    let dot = |across: u16, down: u16| {
        let ys = across * scale..((across + 1) * scale).min(glass.height);
        let xs = down * scale..((down + 1) * scale).min(glass.width);
        let mut pixels = ys.flat_map(|y| xs.clone().map(move |x| (x, y)));
        let first = pixels.clone().next();
        let wrong = pixels.find(|&(x, y)| is_white((x, y)) != (sent.get(x, y) == Ink::White));
        wrong.or(first).is_some_and(is_white)
    };
    let character = |column: u16, row: u16| {
        let lit = (0..)
            .zip(DOTS)
            .filter(|(_, (across, down))| dot(2 * column + across, 4 * row + down));
        char::from_u32(0x2800 + lit.map(|(bit, _)| 1 << bit).sum::<u32>())
    };
    let lines = (0..glass.width.div_ceil(4 * scale)).map(|row| {
        let columns = 0..glass.height.div_ceil(2 * scale);
        let line: String = columns
            .filter_map(|column| character(column, row))
            .collect();
        format!("|{WHITE_ON_BLACK}{line}{WHITE_ON_BLACK:#}|")
    });
    Vec::from_iter(lines).join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_of_one_pixel_survives_shrinking() {
        let (width, height) = (8, 296);
        let pixels = (0..width * height)
            .map(|at| if at % width == 3 { 255 } else { 0 })
            .collect();
        let glass = inkbench_sim::Picture {
            width,
            height,
            pixels,
        };
        let drawn = draw(&glass, &Picture::from_fn(width, height, |_, _| Ink::Black));
        assert!(drawn.contains(&"⠒".repeat(74)), "{drawn}");
    }
}
