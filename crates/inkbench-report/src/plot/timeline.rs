//! A whole recording on one linear axis: commands, reset, BUSY, I²C and findings.

use inkbench_measure::{Severity, Slice};
use plotters::prelude::*;

use super::axis::{self, LEFT, RIGHT, TimeAxis, lane_name};
use super::{BLUE, Colour, GREEN, GRID, HEADING_HEIGHT, INK, MUTED, ORANGE, RED};
use super::{PlotError, Subject, draw};

const LANE_HEIGHT: i32 = 32;
const LEAST_BAR: f64 = 8.0;
const MOST_BAR: f64 = 26.0;

pub fn tone(level: Severity) -> Colour {
    match level {
        Severity::Error => RED,
        Severity::Warning => ORANGE,
    }
}

pub fn draw_all(
    slices: &[Slice],
    length_s: f64,
    findings: &[(f64, Severity)],
    subject: &Subject,
) -> Result<String, PlotError> {
    let counts = |of: fn(&Slice) -> u32| slices.iter().map(of).collect::<Vec<_>>();
    let mut lanes = vec![
        ("commands", INK, counts(|slice| slice.commands)),
        ("BUSY", BLUE, counts(|slice| slice.busy.into())),
        ("reset", MUTED, counts(|slice| slice.reset.into())),
        ("I²C", GREEN, counts(|slice| slice.transfers)),
    ];
    lanes.retain(|(_, _, counts)| counts.iter().any(|count| *count > 0));
    let height = LANE_HEIGHT * (lanes.len() as i32 + i32::from(!findings.is_empty())) + 6;
    let axis = TimeAxis {
        ns: 0.0..length_s * 1e9,
    };
    let x = |place: usize| axis.x(axis.ns.end * place as f64 / slices.len() as f64);
    draw(
        "Timeline",
        subject,
        (height + axis::HEIGHT) as u32,
        |canvas| {
            let mut floor = HEADING_HEIGHT as i32;
            let mut next_lane = |name| {
                floor += LANE_HEIGHT;
                canvas.draw(&PathElement::new([(LEFT, floor), (RIGHT, floor)], GRID))?;
                lane_name(canvas, name, floor - 8).map(|()| floor)
            };
            for (name, colour, counts) in &lanes {
                let floor = next_lane(*name)?;
                let most = f64::from(counts.iter().copied().max().unwrap_or(1));
                let mut place = 0;
                for run in counts.chunk_by(u32::eq) {
                    let share = if most > 1.0 {
                        f64::from(run[0]).log(most)
                    } else {
                        0.4
                    };
                    if run[0] > 0 {
                        let top = floor - (LEAST_BAR + (MOST_BAR - LEAST_BAR) * share) as i32;
                        let corners = [(x(place), top), (x(place + run.len()), floor)];
                        canvas.draw(&Rectangle::new(corners, colour.filled()))?;
                    }
                    place += run.len();
                }
            }
            if !findings.is_empty() {
                let y = next_lane("findings")? - 7;
                let place = |&(time_s, level): &(f64, Severity)| (level, axis.x(time_s * 1e9));
                let marks: std::collections::BTreeSet<_> = findings.iter().map(place).collect();
                for (level, x) in marks {
                    match level {
                        Severity::Error => canvas.draw(&Cross::new((x, y), 5, RED.stroke_width(3))),
                        _ => canvas.draw(&TriangleMarker::new((x, y), 6, ORANGE.filled())),
                    }?;
                }
            }
            axis.draw(canvas, HEADING_HEIGHT as i32 + height, 0.0, "the start")
        },
    )
}
