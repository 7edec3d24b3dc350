//! A clock sweep: the share of trials that went wrong at each step, against the sheet's limit.

use inkbench_measure::{ClockStep, ClockSweep, Unit, number};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::{BLUE, GRID, HEADING_HEIGHT, INK, MUTED, PlotError, RED, Subject, draw, font, label};

const HEIGHT: u32 = 190;
const LEGEND_HEIGHT: u32 = 20;
/// The least distance between the labels of two steps, in pixels.
const LABEL_PITCH: i32 = 36;
/// Percent, with room for the marks at 0 and 100.
const FLOOR: f64 = -12.0;
const CEILING: f64 = 112.0;

/// Steps of 30/n MHz crowd at the slow end, so the axis is logarithmic.
fn position(mhz: f64) -> f64 {
    if mhz.is_nan() {
        0.0
    } else {
        mhz.clamp(1e-3, 1e4).ln()
    }
}

pub fn sweep(title: &str, sweep: &ClockSweep, subject: &Subject) -> Result<String, PlotError> {
    let mut steps: Vec<&ClockStep> = sweep.steps.iter().filter(|step| step.trials > 0).collect();
    steps.sort_by(|a, b| b.mhz.total_cmp(&a.mhz));
    let limit = position(sweep.sheet_mhz);
    let positions = || steps.iter().map(|step| position(step.mhz));
    let left = positions().fold(limit, f64::min) - 0.15;
    let right = positions().fold(limit, f64::max) + 0.15;

    draw(title, subject, HEIGHT, |canvas| {
        let mut chart = ChartBuilder::on(canvas)
            .margin_top(HEADING_HEIGHT + LEGEND_HEIGHT)
            .margin_right(4)
            .x_label_area_size(40)
            .y_label_area_size(56)
            .build_cartesian_2d(left..right, FLOOR..CEILING)?;
        let allowed = [(left, FLOOR), (limit, CEILING)];
        chart.draw_series([Rectangle::new(allowed, BLUE.mix(0.08).filled())])?;
        chart
            .configure_mesh()
            .disable_x_mesh()
            .x_labels(0)
            .y_labels(3)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(MUTED)
            .label_style(font(&MUTED))
            .y_label_formatter(&|percent| number(*percent))
            .x_desc("clock (MHz, logarithmic)")
            .y_desc("errors (%)")
            .draw()?;
        let at = |x, y| chart.backend_coord(&(x, y));

        let (x, top) = at(limit, CEILING);
        canvas.draw(&PathElement::new(
            [at(limit, FLOOR), (x, top - 16)],
            INK.stroke_width(2),
        ))?;
        let text = format!("sheet's limit: {}", Unit::Megahertz.show(sweep.sheet_mhz));
        let beside = match limit - left > right - limit {
            true => ((x - 6, top - 10), HPos::Right),
            false => ((x + 6, top - 10), HPos::Left),
        };
        label(canvas, &text, 40, beside, font(&INK))?;

        let mut labelled = i32::MAX;
        for step in &steps {
            let percent = 100.0 * (f64::from(step.errors) / f64::from(step.trials)).min(1.0);
            let (x, floor) = at(position(step.mhz), FLOOR);
            canvas.draw(&PathElement::new([(x, floor), (x, floor + 5)], MUTED))?;
            if x.saturating_add(LABEL_PITCH) <= labelled {
                let below = ((x, floor + 14), HPos::Center);
                label(canvas, &number(step.mhz), 8, below, font(&MUTED))?;
                labelled = x;
            }
            mark(canvas, at(position(step.mhz), percent), step.errors == 0)?;
        }
        for (x, works, meaning) in [(590, true, "no errors"), (700, false, "errors")] {
            let y = (HEADING_HEIGHT + HEIGHT) as i32 - 7;
            mark(canvas, (x, y), works)?;
            label(canvas, meaning, 20, ((x + 10, y), HPos::Left), font(&MUTED))?;
        }
        Ok(())
    })
}

fn mark(canvas: &super::Area, at: (i32, i32), works: bool) -> Result<(), PlotError> {
    match works {
        true => canvas.draw(&Circle::new(at, 4, BLUE.filled())),
        false => canvas.draw(&Cross::new(at, 4, RED.stroke_width(2))),
    }
}
