//! A quantity from lot to lot.

use inkbench_measure::number;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::temperature::extent;
use super::{
    BLUE, GRID, HEADING_HEIGHT, INK, MUTED, ORANGE, PlotError, RED, Subject, WIDTH, draw, font,
    label,
};

const HEIGHT: u32 = 190;
const NAMES_HEIGHT: u32 = 26;
const AXIS_WIDTH: u32 = 72;
const CHARACTER_WIDTH: usize = 8;
const MOST_NAMES: usize = 12;

pub struct Dot {
    /// Its lot's place.
    pub lot: usize,
    pub value: f64,
    /// The least and the greatest.
    pub range: (f64, f64),
    pub limits: [Option<f64>; 2],
    pub shifted: bool,
}

pub fn chart(
    (title, axis): (&str, &str),
    subject: &Subject,
    lots: &[&str],
    dots: &[Dot],
) -> Result<String, PlotError> {
    let (bottom, top) = extent(dots.iter().flat_map(|dot| [dot.range.0, dot.range.1]));
    // A limit far away would flatten the drift.
    let near = 2.0 * bottom - top..=2.0 * top - bottom;
    let limits = |dot: &Dot| (dot.limits.into_iter().flatten()).filter(|it| near.contains(it));
    let (bottom, top) = extent(dots.iter().flat_map(limits).chain([bottom, top]));
    let room = if top > bottom {
        0.1 * (top - bottom)
    } else {
        1.0
    };

    draw(title, subject, HEIGHT, |canvas| {
        let mut chart = ChartBuilder::on(canvas)
            .margin_top(HEADING_HEIGHT + 6)
            .margin_right(12)
            .margin_bottom(NAMES_HEIGHT)
            .y_label_area_size(AXIS_WIDTH)
            .build_cartesian_2d(-0.5..lots.len() as f64 - 0.5, bottom - room..top + room)?;
        chart
            .configure_mesh()
            .disable_x_mesh()
            .y_labels(6)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(MUTED)
            .label_style(font(&MUTED))
            .y_label_formatter(&|value| number(*value))
            .y_desc(axis)
            .draw()?;
        let at = |lot: f64, value: f64| chart.backend_coord(&(lot, value.max(bottom).min(top)));
        let every = lots.len().div_ceil(MOST_NAMES);
        let characters = (WIDTH - AXIS_WIDTH) as usize * every / lots.len() / CHARACTER_WIDTH;
        for (place, name) in lots.iter().enumerate().step_by(every) {
            let under = (
                at(place as f64, bottom).0,
                (HEADING_HEIGHT + HEIGHT) as i32 - 12,
            );
            label(canvas, name, characters, (under, HPos::Center), font(&INK))?;
        }
        let means: Vec<_> = dots.iter().map(|it| at(it.lot as f64, it.value)).collect();
        canvas.draw(&PathElement::new(means, BLUE.mix(0.35)))?;
        for dot in dots {
            let lot = dot.lot as f64;
            for limit in limits(dot) {
                let ends = [at(lot - 0.5, limit), at(lot + 0.5, limit)];
                canvas.draw(&PathElement::new(ends, RED.stroke_width(2)))?;
            }
            let colour = if dot.shifted { ORANGE } else { BLUE };
            let ends = [at(lot, dot.range.0), at(lot, dot.range.1)];
            canvas.draw(&PathElement::new(ends, colour.stroke_width(2)))?;
            canvas.draw(&Circle::new(at(lot, dot.value), 5, colour.filled()))?;
        }
        Ok(())
    })
}
