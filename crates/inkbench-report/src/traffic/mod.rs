//! The sections that checked traffic adds to its page.

mod tables;

use inkbench_measure::{Overview, Run, Severity, Window};

use crate::page::Part;
use crate::plot::{Plot, PlotError, Subject, edges, readings, sequence, timeline};
use crate::text::file_safe;

/// What comes ahead of the rules and the AC table, and what comes after them.
pub fn parts(
    run: &Run,
    traffic: &Overview,
    subject: &Subject,
) -> Result<[Vec<Part>; 2], PlotError> {
    let findings = run.results.iter().flat_map(|result| &result.findings);
    let marks: Vec<_> = findings
        .filter_map(|it| Some((it.time_s?, it.level)))
        .collect();
    let mut before = titled("Timeline", timelines(traffic, &marks, subject)?);
    before.push(Part {
        table: tables::sensors(traffic),
        plot: readings::plot(&traffic.sensors, subject)?,
        ..part("Temperatures")
    });
    before.push(Part {
        sentences: traffic.notes.clone(),
        ..part("Notes on the capture")
    });

    let windows = (1..).zip(&traffic.windows);
    let windows = windows.map(|(number, window)| window_plot(number, window, subject));
    let mut after = titled("Edges", windows.collect::<Result<_, _>>()?);
    after.push(Part {
        sentences: traffic.missing_windows.iter().cloned().collect(),
        ..part(if after.is_empty() { "Edges" } else { "" })
    });
    let is_cut = traffic.steps.iter().any(|step| step.after_gap > 0);
    after.push(Part {
        table: tables::opcodes(traffic).filter(|_| is_cut),
        ..part("Commands by opcode")
    });
    after.push(Part {
        table: tables::steps(traffic),
        ..part("Commands")
    });
    let mut parts = [before, after];
    for parts in &mut parts {
        parts.retain(|part| !part.is_empty());
    }
    Ok(parts)
}

fn part(title: &str) -> Part {
    Part {
        title: title.to_owned(),
        plot: None,
        table: None,
        sentences: Vec::new(),
    }
}

/// Plots under one heading.
fn titled(mut title: &str, plots: Vec<Plot>) -> Vec<Part> {
    let parts = plots.into_iter().map(|plot| Part {
        plot: Some(plot),
        ..part(std::mem::take(&mut title))
    });
    parts.collect()
}

fn timelines(
    traffic: &Overview,
    findings: &[(f64, Severity)],
    subject: &Subject,
) -> Result<Vec<Plot>, PlotError> {
    let Some(length_s) = traffic.length_s else {
        return Ok(Vec::new());
    };
    let mut plots = vec![Plot::new(
        "timeline",
        "The whole recording, to scale. A taller bar holds more, on a logarithmic scale, and anything short is widened to be seen.",
        timeline::draw_all(&traffic.slices, length_s, findings, subject)?,
    )];
    let pages = sequence::pages(&traffic.steps, findings, subject)?;
    let last = pages.len();
    plots.extend((1..).zip(pages).map(|(number, svg)| {
        let caption = "Each command in order, not to scale. Between two is the time from start to start, if it is 1 ms or more; under it is how much of that time BUSY was active. A red or orange box has an error or a warning.";
        let caption = if number == last { caption } else { "" };
        Plot::new(&format!("commands-{number}"), caption, svg)
    }));
    Ok(plots)
}

fn window_plot(number: usize, window: &Window, subject: &Subject) -> Result<Plot, PlotError> {
    let mut caption = format!("{}: {}.", window.name, window.message.trim_end_matches('.'));
    if edges::shows_samples(window) {
        caption += " Each grid line is a sample, and an edge came somewhere in the grey before it.";
    }
    if window.thinned {
        caption += " Where edges are too dense to draw, some pulses are left out.";
    }
    let name = format!("edges-{number}-{}", file_safe(&window.name));
    Ok(Plot::new(&name, caption, edges::plot(window, subject)?))
}
