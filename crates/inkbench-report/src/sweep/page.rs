//! The sections that a sweep adds to its run's page.

use inkbench_measure::measured;

use super::Sweep;
use crate::page::Part;
use crate::plot::{PlotError, Subject};

const QUANTITIES: [(&str, &str, &str); 2] = [
    (
        measured::POWER_ON,
        "Power-on time against temperature",
        "BUSY time (ms)",
    ),
    (
        measured::ENERGY,
        "Energy per refresh against temperature",
        "energy (mJ)",
    ),
];

pub fn parts(sweep: &Sweep, subject: &Subject) -> Result<Vec<Part>, PlotError> {
    let part = |title: &str, plot, table, sentences| Part {
        title: title.to_owned(),
        plot,
        table,
        sentences,
    };
    let mut parts = Vec::new();
    for (title, curve) in sweep.curves() {
        let plot = sweep.curve_plot(curve, subject)?;
        parts.push(part(
            title,
            plot,
            Sweep::steps_table(curve),
            sweep.findings(curve),
        ));
    }
    let plotted = |title, plot| part(title, plot, None, Vec::new());
    let tabled = |title, table| part(title, None, table, Vec::new());
    let told = |title, sentences| part(title, None, None, sentences);
    let [power_on, energy] = QUANTITIES.map(|quantity| sweep.quantity_plot(quantity, subject));
    parts.extend([
        plotted("Power-on", power_on?),
        plotted("Energy", energy?),
        part(
            "Sensor error",
            sweep.sensor_plot(subject)?,
            None,
            sweep.sensor_findings(),
        ),
        plotted("Clock margin", sweep.shmoo_plot(subject)?),
        tabled("Points", sweep.points_table()),
        tabled("Conditions at each point", sweep.conditions_table()),
        told("Warnings", sweep.warnings()),
        told("Gaps", sweep.gaps()),
        tabled("Safe state", sweep.safe_table()),
    ]);
    parts.retain(|part| !part.is_empty());
    Ok(parts)
}
