//! Several sweeps in one plot and one table.

use inkbench_measure::{Verdict, measured};

use super::Sweep;
use super::figures::tenths;
use super::plots::lines;
use crate::plot::marker::Marker;
use crate::plot::temperature::{Chart, Series};
use crate::plot::{Plot, PlotError, Subject};
use crate::{Digest, Table};

/// Each sweep with its name, which starts with its run's number. Empty unless there are several.
fn sweeps<'a>(digests: &'a [Digest]) -> Vec<(String, &'a Sweep<'a>)> {
    let named = (1..).zip(digests).filter_map(|(number, digest)| {
        // Before the subject, which a plot may cut short.
        let marks: String = digest
            .marks()
            .iter()
            .map(|mark| format!("{mark} "))
            .collect();
        Some((
            format!("{number}: {marks}{}", digest.subject()),
            digest.sweep.as_ref()?,
        ))
    });
    Some(named.collect::<Vec<_>>())
        .filter(|all| all.len() > 1)
        .unwrap_or_default()
}

/// `None` unless several of the runs are sweeps.
pub fn table(digests: &[Digest]) -> Option<Table> {
    let rows = sweeps(digests).into_iter().map(|(name, sweep)| {
        let full = &sweep.analysis.full;
        let steps = full.fit.iter().flat_map(|fit| &fit.steps);
        let steps: Vec<_> = steps.map(|step| tenths(step.duration_ms)).collect();
        [
            name,
            Sweep::model(full),
            steps.join(", "),
            Sweep::timeout(full),
        ]
    });
    Table::of(["Sweep", "Model", "Steps ms", "Timeout"], rows)
}

pub fn plot(digests: &[Digest]) -> Result<Option<Plot>, PlotError> {
    let sweeps = sweeps(digests);
    let Some((_, first)) = sweeps.first() else {
        return Ok(None);
    };
    let axis = first.temperature_axis();
    let alike = sweeps
        .iter()
        .all(|(_, sweep)| sweep.temperature_axis() == axis);
    let mut chart = Chart {
        height: 380,
        unlabelled: true,
        x_axis: if alike {
            axis
        } else {
            "temperature, as each sweep defines it (°C)"
        },
        y_axis: "BUSY time (ms)",
        ..Chart::default()
    };
    for (place, (name, sweep)) in sweeps.iter().enumerate() {
        let marker = Marker::nth(place);
        let fitted = sweep
            .analysis
            .full
            .fit
            .iter()
            .flat_map(|fit| lines(fit, marker.colour));
        chart.lines.extend(fitted);
        chart.series.push(Series {
            name: name.clone(),
            marker,
            dots: sweep.dots(measured::REFRESH, |point| {
                point.result.verdict != Verdict::Fail && point.reading(measured::REFRESH).is_some()
            }),
        });
    }
    let swept = digests.iter().filter(|digest| digest.sweep.is_some());
    let mut marks: Vec<_> = swept.flat_map(Digest::marks).collect();
    marks.sort_unstable();
    marks.dedup();
    let subject = Subject {
        name: format!("{} sweeps", sweeps.len()),
        marks,
    };
    let caption = "Each sweep's points and fitted model. Points that failed are only in that sweep's own plot.";
    let svg = chart.draw("Full refresh against temperature", &subject)?;
    Ok(svg.map(|svg| Plot::new("overlay", caption, svg)))
}
