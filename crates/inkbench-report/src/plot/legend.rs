//! A legend that flows in rows under a plot.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::marker::Marker;
use super::{Area, MUTED, PlotError, WIDTH, font, label};

const LEFT: i32 = 70;
const ROW_HEIGHT: i32 = 18;
const KEY_WIDTH: i32 = 34;
/// An estimate, since the viewer picks the font.
const CHARACTER_WIDTH: i32 = 7;
const LONGEST_NAME: usize = 70;

pub enum Key {
    Solid(Marker),
    Hollow(Marker),
    /// A bar of this half-height.
    Bar(RGBAColor, i32),
}

pub struct Legend {
    entries: Vec<(Key, String, (i32, i32))>,
}

impl Legend {
    pub fn of(keys: impl IntoIterator<Item = (Key, String)>) -> Self {
        let (mut x, mut y) = (LEFT, ROW_HEIGHT / 2);
        let placed = keys.into_iter().map(|(key, name)| {
            let width =
                KEY_WIDTH + CHARACTER_WIDTH * name.chars().take(LONGEST_NAME).count() as i32;
            if x > LEFT && x + width > WIDTH as i32 {
                (x, y) = (LEFT, y + ROW_HEIGHT);
            }
            x += width;
            (key, name, (x - width, y))
        });
        Self {
            entries: placed.collect(),
        }
    }

    pub fn height(&self) -> u32 {
        (self.entries.last()).map_or(0, |(_, _, (_, y))| (y + ROW_HEIGHT / 2 + 2) as u32)
    }

    pub fn draw(&self, canvas: &Area, top: u32) -> Result<(), PlotError> {
        for (key, name, (x, y)) in &self.entries {
            let (x, y) = (*x, y + top as i32);
            match key {
                Key::Solid(marker) => marker.draw(canvas, (x, y), false)?,
                Key::Hollow(marker) => marker.draw(canvas, (x, y), true)?,
                Key::Bar(colour, half) => {
                    let corners = [(x - 7, y - half), (x + 7, y + half)];
                    canvas.draw(&Rectangle::new(corners, colour.filled()))?;
                }
            }
            label(
                canvas,
                name,
                LONGEST_NAME,
                ((x + 12, y), HPos::Left),
                font(&MUTED),
            )?;
        }
        Ok(())
    }
}
