//! Plots as SVG, each with a title, its subject, and marks such as the simulator's.

mod axis;
pub mod busy;
pub mod clocks;
pub mod drift;
pub mod edges;
pub mod histogram;
mod legend;
pub mod marker;
pub mod readings;
pub mod sequence;
pub mod shmoo;
pub mod temperature;
pub mod timeline;

use askama::Template;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::text::plain;

pub type PlotError = DrawingAreaErrorKind<std::io::Error>;
pub type Colour = RGBColor;
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const WIDTH: u32 = 760;
const HEADING_HEIGHT: u32 = 44;
const FONT_SIZE: u32 = 15;

pub const INK: RGBColor = RGBColor(0x1c, 0x23, 0x2b);
pub const MUTED: RGBColor = RGBColor(0x58, 0x63, 0x6f);
const GRID: RGBColor = RGBColor(0xe1, 0xe5, 0xea);
pub const BLUE: RGBColor = RGBColor(0x1f, 0x5c, 0x99);
pub const RED: RGBColor = RGBColor(0xb3, 0x26, 0x1e);
pub const ORANGE: RGBColor = RGBColor(0xc8, 0x66, 0x00);
const GREEN: RGBColor = RGBColor(0x17, 0x69, 0x3a);
const PURPLE: RGBColor = RGBColor(0x5b, 0x2d, 0x90);

/// What a plot is of, so that its file can travel without the page.
pub struct Subject {
    pub name: String,
    /// Such as `SIMULATED`.
    pub marks: Vec<&'static str>,
}

#[derive(Template)]
#[template(
    ext = "html",
    source = "<figure>{{ svg|safe }}{% if !caption.is_empty() %}<figcaption>{{ caption }}</figcaption>{% endif %}</figure>"
)]
pub struct Plot {
    /// The file's name, without `.svg`.
    pub name: String,
    pub caption: String,
    pub svg: String,
}

impl Plot {
    pub fn new(name: &str, caption: impl Into<String>, svg: String) -> Self {
        Self {
            name: name.to_owned(),
            caption: caption.into(),
            svg,
        }
    }
}

fn font(colour: &RGBColor) -> TextStyle<'static> {
    ("sans-serif", FONT_SIZE).into_font().color(colour)
}

fn bold(colour: &RGBColor) -> TextStyle<'static> {
    ("sans-serif", FONT_SIZE + 2, FontStyle::Bold)
        .into_font()
        .color(colour)
}

/// Writes `text` at a pixel of the whole plot, cut to `room` characters.
fn label(
    canvas: &Area,
    text: &str,
    room: usize,
    (at, side): ((i32, i32), HPos),
    style: TextStyle,
) -> Result<(), PlotError> {
    let mut text = plain(text);
    if text.chars().count() > room {
        text = text.chars().take(room - 1).chain(['…']).collect();
    }
    canvas.draw_text(&text, &style.pos(Pos::new(side, VPos::Center)), at)
}

/// Draws the heading, and has `body` draw in the `height` pixels below it.
fn draw(
    title: &str,
    subject: &Subject,
    height: u32,
    body: impl FnOnce(&Area) -> Result<(), PlotError>,
) -> Result<String, PlotError> {
    let mut svg = String::new();
    {
        let size = (WIDTH, HEADING_HEIGHT + height);
        let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        canvas.fill(&WHITE)?;
        label(&canvas, title, 70, ((4, 12), HPos::Left), bold(&INK))?;
        label(
            &canvas,
            &subject.name,
            100,
            ((4, 30), HPos::Left),
            font(&MUTED),
        )?;
        if !subject.marks.is_empty() {
            let corner = ((WIDTH as i32 - 4, 12), HPos::Right);
            label(
                &canvas,
                &subject.marks.join(" · "),
                40,
                corner,
                bold(&PURPLE),
            )?;
        }
        body(&canvas)?;
        canvas.present()?;
    }
    Ok(svg)
}
