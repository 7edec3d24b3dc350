//! A capture's own edges around one span, with the span, its limit and the sample period.

use inkbench_measure::{Window, WireEdges};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{self, LEFT, RIGHT, TimeAxis, lane_name};
use super::{Area, BLUE, Colour, GRID, HEADING_HEIGHT, INK, MUTED, RED};
use super::{PlotError, Subject, draw, font, label};
use crate::text::nanoseconds;

const LANE_HEIGHT: i32 = 24;
const SWING: i32 = 14;
const RULER_HEIGHT: i32 = 18;
const LEAST_SAMPLE_WIDTH: f64 = 5.0;
const DOUBT: Colour = RGBColor(0xc9, 0xcf, 0xd6);

fn axis_of(window: &Window) -> TimeAxis {
    TimeAxis {
        ns: window.from_ns..window.to_ns,
    }
}

pub fn shows_samples(window: &Window) -> bool {
    axis_of(window).pixels(window.sample_ns) >= LEAST_SAMPLE_WIDTH
}

/// Lengths from the span's start, each with its name, its figure and its colour.
fn rulers(window: &Window) -> Vec<(&'static str, f64, String, Colour)> {
    let (length, sample) = (window.span_ns[1] - window.span_ns[0], window.sample_ns);
    let limits = [("at least", window.min_ns), ("at most", window.max_ns)];
    let limits = limits.into_iter().filter_map(|(bound, ns)| {
        Some(("limit", ns?, format!("{bound} {}", nanoseconds(ns?)), RED))
    });
    let mut rulers: Vec<_> = limits.collect();
    if length > 0.0 || !rulers.is_empty() {
        let figure = format!("{} ± {}", nanoseconds(length), nanoseconds(sample));
        rulers.insert(0, ("measured", length, figure, BLUE));
    }
    rulers.push(("one sample", sample, nanoseconds(sample), MUTED));
    rulers
}

pub fn plot(window: &Window, subject: &Subject) -> Result<String, PlotError> {
    let (axis, rulers) = (axis_of(window), rulers(window));
    let top = HEADING_HEIGHT as i32 + 2;
    let lanes_end = top + LANE_HEIGHT * window.wires.len() as i32;
    let bottom = lanes_end + RULER_HEIGHT * rulers.len() as i32 + 8;
    let height = (bottom + axis::HEIGHT) as u32 - HEADING_HEIGHT;
    let title = format!("{}: {}", window.name, window.outcome);
    let start = window.span_ns[0];
    draw(&title, subject, height, |canvas| {
        let upright = |ns, to, colour: Colour| {
            canvas.draw(&PathElement::new(
                [(axis.x(ns), top), (axis.x(ns), to)],
                colour,
            ))
        };
        let [left, right] = window.span_ns.map(|ns| axis.x(ns));
        let band = [(left, top), (right, lanes_end)];
        canvas.draw(&Rectangle::new(band, BLUE.mix(0.1).filled()))?;
        if shows_samples(window) {
            let mut samples = axis.every(window.sample_ns, start);
            samples.try_for_each(|ns| upright(ns, lanes_end, GRID))?;
        }
        for (row, wire) in (0..).zip(&window.wires) {
            wave(
                canvas,
                window,
                wire,
                top + LANE_HEIGHT * row + LANE_HEIGHT / 2,
            )?;
        }
        for (row, (name, ns, figure, colour)) in (0..).zip(&rulers) {
            let y = lanes_end + RULER_HEIGHT * row + RULER_HEIGHT / 2 + 4;
            lane_name(canvas, name, y)?;
            ruler(canvas, [left, axis.x(start + ns)], y, figure, colour)?;
        }
        for ns in window.span_ns {
            let ends = [(axis.x(ns), top), (axis.x(ns), lanes_end + 8)];
            canvas.draw(&DashedPathElement::new(ends, 3, 3, BLUE))?;
        }
        let since = format!("{:.6}", start / 1e6);
        let since = since.trim_end_matches('0').trim_end_matches('.');
        axis.draw(canvas, bottom, start, &format!("{since} ms"))
    })
}

fn wave(canvas: &Area, window: &Window, wire: &WireEdges, y: i32) -> Result<(), PlotError> {
    let axis = axis_of(window);
    let level = |high: bool| if high { y - SWING / 2 } else { y + SWING / 2 };
    let mut high = wire.starts_high;
    let mut points = vec![(LEFT, level(high))];
    for &ns in &wire.edges_ns {
        let x = axis.x(ns);
        if shows_samples(window) {
            let doubt = [
                (axis.x(ns - window.sample_ns), level(true)),
                (x, level(false)),
            ];
            canvas.draw(&Rectangle::new(doubt, DOUBT.mix(0.6).filled()))?;
        }
        points.extend([(x, level(high)), (x, level(!high))]);
        high = !high;
    }
    points.push((RIGHT, level(high)));
    // A flat line does not show its level.
    let margin = ((RIGHT + 5, y), HPos::Left);
    label(
        canvas,
        if high { "H" } else { "L" },
        2,
        margin,
        font(&MUTED),
    )?;
    lane_name(canvas, &wire.name.to_uppercase(), y)?;
    canvas.draw(&PathElement::new(points, INK.stroke_width(2)))
}

fn ruler(
    canvas: &Area,
    [left, right]: [i32; 2],
    y: i32,
    figure: &str,
    colour: &Colour,
) -> Result<(), PlotError> {
    let end = |x| [(x, y), (x, y - 4), (x, y + 4), (x, y)];
    let points = [end(left), end(right)].concat();
    canvas.draw(&PathElement::new(points, colour.stroke_width(2)))?;
    let width = figure.chars().count() as i32 * 7;
    let place = match (right + width < RIGHT, left - width > LEFT) {
        (true, _) => ((right + 8, y), HPos::Left),
        (_, true) => ((left - 8, y), HPos::Right),
        _ => {
            let middle = (left + right) / 2;
            let room = [
                (middle - width / 2 - 4, y - 7),
                (middle + width / 2 + 4, y + 7),
            ];
            canvas.draw(&Rectangle::new(room, WHITE.filled()))?;
            ((middle, y), HPos::Center)
        }
    };
    label(canvas, figure, 40, place, font(colour))
}
