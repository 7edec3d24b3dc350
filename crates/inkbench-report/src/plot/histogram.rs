//! How many panels gave each value, against the limits.

use std::ops::Range;

use inkbench_measure::number;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::temperature::extent;
use super::{
    BLUE, GRID, HEADING_HEIGHT, MUTED, ORANGE, PlotError, RED, Subject, draw, font, label,
};

const HEIGHT: u32 = 150;
const LIMITS_HEIGHT: u32 = 18;
const BINS: usize = 48;
/// A limit further off than this many times the values' range is only pointed at.
const REACH: f64 = 2.5;
/// Keeps one panel in thousands visible.
const LEAST_BAR_HEIGHT: i32 = 4;

#[derive(Clone, Copy)]
pub enum Mark {
    Usual,
    Outlier,
    Failed,
}

pub struct Histogram {
    pub values: Vec<(f64, Mark)>,
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// The values and the limits are logarithms.
    pub logarithmic: bool,
    pub axis: String,
}

impl Histogram {
    pub fn draw(&self, title: &str, subject: &Subject) -> Result<String, PlotError> {
        let across = self.across();
        let width = (across.end - across.start) / BINS as f64;
        let mut bins = [[0u32; 3]; BINS];
        for (value, mark) in &self.values {
            bins[(((value - across.start) / width) as usize).min(BINS - 1)][*mark as usize] += 1;
        }
        let tallest = bins.iter().map(|bin| bin.iter().sum()).fold(3, u32::max);
        let show = |value: f64| number(if self.logarithmic { value.exp() } else { value });

        draw(title, subject, HEIGHT, |canvas| {
            let mut chart = ChartBuilder::on(canvas)
                .margin_top(HEADING_HEIGHT + LIMITS_HEIGHT)
                .margin_right(24)
                .x_label_area_size(40)
                .y_label_area_size(62)
                .build_cartesian_2d(across.clone(), 0.0..1.1 * f64::from(tallest))?;
            chart
                .configure_mesh()
                .disable_x_mesh()
                .x_labels(9)
                .y_labels(4)
                .max_light_lines(0)
                .bold_line_style(GRID)
                .axis_style(MUTED)
                .label_style(font(&MUTED))
                .x_label_formatter(&|value| show(*value))
                .y_label_formatter(&|count| number(*count))
                .x_desc(&self.axis)
                .y_desc("panels")
                .draw()?;
            let at = |value: f64, count: u32| {
                chart.backend_coord(&(value.max(across.start).min(across.end), count.into()))
            };
            for (place, bin) in bins.iter().enumerate() {
                let from = across.start + width * place as f64;
                let ((left, floor), (right, _)) = (at(from, 0), at(from + width, 0));
                let mut bottom = floor;
                for (count, colour) in bin.iter().zip([BLUE, ORANGE, RED]).filter(|it| *it.0 > 0) {
                    let top = bottom - (floor - at(from, *count).1).max(LEAST_BAR_HEIGHT);
                    let corners = [(left, top), (right - 1, bottom)];
                    canvas.draw(&Rectangle::new(corners, colour.filled()))?;
                    bottom = top;
                }
            }
            let top = (HEADING_HEIGHT + LIMITS_HEIGHT) as i32;
            for (limit, name, edge, side) in [
                (self.min, "min", across.start, HPos::Left),
                (self.max, "max", across.end, HPos::Right),
            ] {
                let Some(limit) = limit else { continue };
                let mut text = format!("{name} {}", show(limit));
                if across.contains(&limit) {
                    let foot = at(limit, 0);
                    canvas.draw(&PathElement::new(
                        [(foot.0, top), foot],
                        RED.stroke_width(2),
                    ))?;
                } else if limit < across.start {
                    text = format!("← {text}, off the scale");
                } else {
                    text = format!("{text}, off the scale →");
                }
                label(
                    canvas,
                    &text,
                    40,
                    ((at(edge, 0).0, top - 9), side),
                    font(&RED),
                )?;
            }
            Ok(())
        })
    }

    fn across(&self) -> Range<f64> {
        let (least, most) = extent(self.values.iter().map(|(value, _)| *value));
        let reach = REACH * (most - least);
        let limits = [self.min, self.max].into_iter().flatten();
        let near = limits.filter(|limit| (least - reach..=most + reach).contains(limit));
        let (left, right) = extent(near.chain([least, most]));
        // With no limit in view, the bins would be too fine for a sample of fifty.
        let sparse = (left, right) == (least, most) && self.values.len() < 4 * BINS;
        let room = (right - left) * if sparse { 0.5 } else { 0.05 };
        left - room.max(1e-3)..right + room.max(1e-3)
    }
}
