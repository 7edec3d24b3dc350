use super::digest::Digest;
use crate::plot::{Plot, PlotError, Subject, busy, clocks, shmoo};
use crate::text::file_safe;

pub fn subject(digest: &Digest) -> Subject {
    Subject {
        name: format!("{} · {}", digest.started(), digest.subject()),
        marks: digest.marks(),
    }
}

pub fn of(digest: &Digest) -> Result<Vec<Plot>, PlotError> {
    let subject = subject(digest);
    let results = || digest.without_points().map(|test| &test.result);
    let mut plots = Vec::new();

    let mut periods = Vec::new();
    for result in results() {
        periods.extend(result.evidence.busy.iter().map(|period| {
            let lane = match result.id.ends_with(&period.activity) {
                _ if digest.run.header.traffic.is_some() => period.activity.clone(),
                true => result.id.clone(),
                false => format!("{}: {}", result.id, period.activity),
            };
            (lane, period)
        }));
    }
    if !periods.is_empty() {
        let mut caption = "Each bar is one stretch of BUSY.".to_owned();
        if periods.iter().any(|(_, period)| period.cut) {
            caption += " A hollow bar's start or end was not seen.";
        }
        let svg = busy::timeline(&periods, &subject)?;
        plots.push(Plot {
            name: "busy".to_owned(),
            caption,
            svg,
        });
    }

    for result in results() {
        if let Some(sweep) = &result.evidence.clocks {
            plots.push(Plot {
                name: format!("clock-{}", file_safe(&result.id)),
                caption: format!(
                    "The panel must work at every clock in the shaded range. Proof of each step: {}.",
                    sweep.oracle.trim_end_matches('.')
                ),
                svg: clocks::sweep(&format!("Clock sweep: {}", result.id), sweep, &subject)?,
            });
        }
        let mut rows: Vec<_> = result.evidence.shmoo.iter().collect();
        rows.sort_by(|a, b| b.volts.0.total_cmp(&a.volts.0));
        let rows = rows
            .iter()
            .map(|row| (format!("{:.2} V", row.volts.0), &row.clocks));
        plots.extend(shmoo::plot(
            &format!("shmoo-{}", file_safe(&result.id)),
            "Shmoo: clock against supply",
            &rows.collect::<Vec<_>>(),
            &subject,
        )?);
    }
    Ok(plots)
}
