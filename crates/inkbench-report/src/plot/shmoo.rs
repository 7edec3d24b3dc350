//! A shmoo plot: a row for each condition, a column for each clock step, and whether it worked.

use inkbench_measure::{ClockSweep, Unit, number};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::legend::{Key, Legend};
use super::marker::{Marker, Shape};
use super::{
    BLUE, GRID, HEADING_HEIGHT, INK, MUTED, Plot, PlotError, RED, Subject, WIDTH, draw, font, label,
};

const LEFT: i32 = 130;
const TOP: i32 = HEADING_HEIGHT as i32 + 22;
const ROW_HEIGHT: i32 = 20;
const AXIS_HEIGHT: i32 = 40;
/// The least distance between the labels of two steps, in pixels.
const LABEL_PITCH: i32 = 36;
const WORKS: Marker = Marker {
    shape: Shape::Circle,
    colour: BLUE,
};
const FAILS: Marker = Marker {
    shape: Shape::Cross,
    colour: RED,
};

/// `rows` are named, and go from the top down. `None` if no step was tried.
pub fn plot(
    name: &str,
    title: &str,
    rows: &[(String, &ClockSweep)],
    subject: &Subject,
) -> Result<Option<Plot>, PlotError> {
    let steps = rows.iter().flat_map(|(_, sweep)| &sweep.steps);
    let mut clocks: Vec<_> = steps
        .filter(|step| step.trials > 0)
        .map(|step| step.mhz)
        .collect();
    clocks.sort_by(f64::total_cmp);
    clocks.dedup();
    let Some((_, first)) = rows.first().filter(|_| !clocks.is_empty()) else {
        return Ok(None);
    };
    let x = |column: usize| {
        LEFT + (column * (WIDTH as usize - LEFT as usize - 4) / clocks.len()) as i32
    };
    let middle = |column: usize| i32::midpoint(x(column), x(column + 1));
    let bottom = TOP + ROW_HEIGHT * rows.len() as i32;
    let keys = [
        (Key::Solid(WORKS), "no errors"),
        (Key::Solid(FAILS), "errors"),
        (Key::Bar(GRID.mix(0.5), 6), "not tried"),
    ];
    let legend = Legend::of(keys.map(|(key, name)| (key, name.to_owned())));
    let legend_top = (bottom + AXIS_HEIGHT) as u32;

    let svg = draw(
        title,
        subject,
        legend_top + legend.height() - HEADING_HEIGHT,
        |canvas| {
            for (row, (name, sweep)) in (0..).zip(rows) {
                let top = TOP + ROW_HEIGHT * row;
                let y = top + ROW_HEIGHT / 2;
                label(canvas, name, 22, ((LEFT - 8, y), HPos::Right), font(&INK))?;
                for (column, mhz) in clocks.iter().enumerate() {
                    let tried = sweep
                        .steps
                        .iter()
                        .filter(|step| step.mhz == *mhz && step.trials > 0);
                    let errors = tried.map(|step| step.errors).max();
                    let marker = errors.map(|errors| if errors == 0 { WORKS } else { FAILS });
                    let tint = marker.map_or(GRID.mix(0.5), |marker| marker.colour.mix(0.18));
                    let cell = [(x(column) + 1, top + 1), (x(column + 1), top + ROW_HEIGHT)];
                    canvas.draw(&Rectangle::new(cell, tint.filled()))?;
                    if let Some(marker) = marker {
                        marker.draw(canvas, (middle(column), y), false)?;
                    }
                }
            }
            let mut labelled = i32::MIN;
            for (column, mhz) in clocks.iter().enumerate() {
                if middle(column) >= labelled + LABEL_PITCH {
                    labelled = middle(column);
                    let below = ((labelled, bottom + 12), HPos::Center);
                    label(canvas, &number(*mhz), 8, below, font(&MUTED))?;
                }
            }
            let below = (
                (i32::midpoint(LEFT, WIDTH as i32), bottom + 30),
                HPos::Center,
            );
            label(canvas, "clock step (MHz)", 20, below, font(&MUTED))?;

            let limit = x(clocks.partition_point(|mhz| *mhz <= first.sheet_mhz));
            let line = [(limit, TOP - 18), (limit, bottom)];
            canvas.draw(&PathElement::new(line, INK.stroke_width(2)))?;
            let text = format!("sheet's limit: {}", Unit::Megahertz.show(first.sheet_mhz));
            let beside = match limit > WIDTH as i32 / 2 {
                true => ((limit - 6, TOP - 10), HPos::Right),
                false => ((limit + 6, TOP - 10), HPos::Left),
            };
            label(canvas, &text, 40, beside, font(&INK))?;
            legend.draw(canvas, legend_top)
        },
    )?;
    let caption = format!(
        "The sheet allows every step left of the line. Proof of each step: {}.",
        first.oracle.trim_end_matches('.')
    );
    Ok(Some(Plot::new(name, caption, svg)))
}
