//! The BUSY timeline: a lane for each activity, and a bar for each time that it kept BUSY active.

use inkbench_measure::{BusyPeriod, number};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::{BLUE, GRID, HEADING_HEIGHT, INK, MUTED, PlotError, Subject, WIDTH, draw, font, label};

const LANE_HEIGHT: u32 = 22;
const AXIS_HEIGHT: u32 = 40;
const NAMES_WIDTH: u32 = 215;
const LENGTHS_WIDTH: u32 = 165;
/// Keeps a period of microseconds visible on an axis of minutes.
const LEAST_BAR_WIDTH: i32 = 2;
/// Bounds the axis, whatever a damaged record says.
const LONGEST_S: f64 = 1e9;

/// `periods` are each paired with the name of their lane.
pub fn timeline(periods: &[(String, &BusyPeriod)], subject: &Subject) -> Result<String, PlotError> {
    let mut lanes: Vec<(&str, Vec<&BusyPeriod>)> = Vec::new();
    for (name, period) in periods {
        match lanes.iter_mut().find(|(lane, _)| lane == name) {
            Some((_, lane)) => lane.push(period),
            None => lanes.push((name, vec![period])),
        }
    }
    let end_s = |period: &BusyPeriod| period.start_s + period.duration_ms / 1e3;
    let last_s = periods
        .iter()
        .map(|(_, period)| end_s(period))
        .fold(1e-3, f64::max);
    let axis_s = last_s.min(LONGEST_S) * 1.02;
    let height = LANE_HEIGHT * lanes.len() as u32 + AXIS_HEIGHT;

    draw("BUSY timeline", subject, height, |canvas| {
        let mut chart = ChartBuilder::on(canvas)
            .margin_top(HEADING_HEIGHT)
            .margin_left(NAMES_WIDTH)
            .margin_right(LENGTHS_WIDTH)
            .x_label_area_size(AXIS_HEIGHT)
            .build_cartesian_2d(0.0..axis_s, 0.0..1.0)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .x_labels(8)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(MUTED)
            .label_style(font(&MUTED))
            .x_label_formatter(&|seconds| number(*seconds))
            .x_desc("time since the start (s)")
            .draw()?;
        let x = |seconds: f64| chart.backend_coord(&(seconds.max(0.0).min(axis_s), 0.0)).0;
        for (row, (name, lane)) in (0..).zip(&lanes) {
            let y = (HEADING_HEIGHT + LANE_HEIGHT * row + LANE_HEIGHT / 2) as i32;
            canvas.draw(&PathElement::new([(x(0.0), y), (x(axis_s), y)], GRID))?;
            label(canvas, name, 34, ((x(0.0) - 8, y), HPos::Right), font(&INK))?;
            let margin = ((WIDTH as i32 - 4, y), HPos::Right);
            label(canvas, &lengths(lane), 28, margin, font(&INK))?;
            for period in lane {
                let left = x(period.start_s);
                let right = x(end_s(period)).max(left + LEAST_BAR_WIDTH);
                let style = if period.cut {
                    BLUE.stroke_width(1)
                } else {
                    BLUE.filled()
                };
                canvas.draw(&Rectangle::new([(left, y - 6), (right, y + 6)], style))?;
            }
        }
        Ok(())
    })
}

fn lengths(lane: &[&BusyPeriod]) -> String {
    let all = || lane.iter().map(|period| period.duration_ms);
    let least = number(all().fold(f64::INFINITY, f64::min));
    let most = number(all().fold(0.0, f64::max));
    let cut = lane.iter().any(|period| period.cut);
    match lane {
        [_] if cut => format!("at least {least} ms"),
        [only] => format!("{least} ± {} ms", number(only.uncertainty_ms)),
        _ if cut => format!("{} × at least {least} ms", lane.len()),
        _ => format!("{} × {least} to {most} ms", lane.len()),
    }
}
