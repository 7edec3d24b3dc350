use super::digest::Digest;
use crate::plot::{PlotError, Subject, busy, clocks};
use crate::text::file_safe;

pub struct Plot {
    /// The file's name, without `.svg`.
    pub name: String,
    pub caption: String,
    pub svg: String,
}

pub fn of(digest: &Digest) -> Result<Vec<Plot>, PlotError> {
    let subject = Subject {
        name: format!("{} · {}", digest.started(), digest.subject()),
        simulated: digest.run.header.rig.simulated,
    };
    let results = || digest.tests.iter().map(|test| &test.result);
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
    }
    Ok(plots)
}
