//! What the LM75s in a recording read, against time.

use inkbench_measure::Sensor;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{self, LEFT, RIGHT, TimeAxis, lane_name};
use super::{BLUE, GREEN, GRID, HEADING_HEIGHT, ORANGE, PURPLE};
use super::{Plot, PlotError, Subject, draw, font, label};

const HEIGHT: i32 = 150;
const LEGEND_HEIGHT: i32 = 24;

/// `None` unless some sensor's reading changed.
pub fn plot(sensors: &[Sensor], subject: &Subject) -> Result<Option<Plot>, PlotError> {
    if !(sensors.iter()).any(|it| it.min_c < it.max_c && it.points.len() > 1) {
        return Ok(None);
    }
    let points = || sensors.iter().flat_map(|sensor| &sensor.points);
    let low = points().map(|it| it.1.0).fold(f64::MAX, f64::min).floor();
    let high = points().map(|it| it.1.0).fold(low + 1.0, f64::max).ceil();
    let axis = TimeAxis {
        ns: 0.0..points().map(|it| it.0 * 1.02e9).fold(1.0, f64::max),
    };
    let top = HEADING_HEIGHT as i32 + LEGEND_HEIGHT;
    let y = |degrees: f64| top + (f64::from(HEIGHT) * (high - degrees) / (high - low)) as i32;
    let height = LEGEND_HEIGHT + HEIGHT + 8 + axis::HEIGHT;
    let svg = draw("LM75 readings", subject, height as u32, |canvas| {
        for degrees in [low, (low + high) / 2.0, high] {
            let line = [(LEFT, y(degrees)), (RIGHT, y(degrees))];
            canvas.draw(&PathElement::new(line, GRID))?;
            lane_name(canvas, &format!("{degrees} °C"), y(degrees))?;
        }
        let colours = [BLUE, ORANGE, GREEN, PURPLE].into_iter().cycle();
        for ((place, sensor), colour) in (0..).zip(sensors).zip(colours) {
            let name = format!("● 0x{:02X}", sensor.address);
            let corner = ((LEFT + 70 * place, top - 14), HPos::Left);
            label(canvas, &name, 12, corner, font(&colour))?;
            for (time_s, celsius) in &sensor.points {
                let at = (axis.x(time_s * 1e9), y(celsius.0));
                canvas.draw(&Circle::new(at, 2, colour.filled()))?;
            }
        }
        axis.draw(canvas, top + HEIGHT + 8, 0.0, "the start")
    })?;
    Ok(Some(Plot::new("temperatures", "", svg)))
}
