//! The marks of a series. Each has a shape of its own, so that colour is never needed.

use plotters::prelude::*;

use super::{Area, BLUE, Colour, GREEN, INK, MUTED, ORANGE, PURPLE, PlotError};

#[derive(Clone, Copy)]
pub enum Shape {
    Circle,
    Square,
    Up,
    Down,
    Diamond,
    Cross,
}

#[derive(Clone, Copy)]
pub struct Marker {
    pub shape: Shape,
    pub colour: Colour,
}

impl Marker {
    /// The first thirty all differ.
    pub fn nth(place: usize) -> Self {
        const SHAPES: [Shape; 5] = [
            Shape::Circle,
            Shape::Square,
            Shape::Up,
            Shape::Diamond,
            Shape::Down,
        ];
        const COLOURS: [Colour; 6] = [BLUE, ORANGE, GREEN, PURPLE, INK, MUTED];
        Self {
            shape: SHAPES[place % SHAPES.len()],
            colour: COLOURS[place % COLOURS.len()],
        }
    }

    pub(super) fn draw(
        self,
        canvas: &Area,
        (x, y): (i32, i32),
        hollow: bool,
    ) -> Result<(), PlotError> {
        let fill = if hollow { WHITE } else { self.colour }.filled();
        let corners: &[(i32, i32)] = match self.shape {
            Shape::Cross => {
                return canvas.draw(&Cross::new((x, y), 4, self.colour.stroke_width(2)));
            }
            Shape::Circle => {
                canvas.draw(&Circle::new((x, y), 3, fill))?;
                return canvas.draw(&Circle::new((x, y), 3, self.colour));
            }
            Shape::Square => &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
            Shape::Up => &[(0, -5), (4, 3), (-4, 3)],
            Shape::Down => &[(0, 5), (4, -3), (-4, -3)],
            Shape::Diamond => &[(0, -4), (4, 0), (0, 4), (-4, 0)],
        };
        let closed = corners.iter().chain(corners.first());
        let outline: Vec<_> = closed.map(|(right, down)| (x + right, y + down)).collect();
        canvas.draw(&Polygon::new(outline.clone(), fill))?;
        canvas.draw(&PathElement::new(outline, self.colour))
    }
}
