//! Holds the glass after each of a driver's refreshes to the picture that its traffic should give.

use inkbench_check::Policy;
use inkbench_measure::{Stop, StopCause, Unsettled};
use inkbench_optics::{Outcome, Standing};
use inkbench_rig::look::Roll;
use inkbench_rig::{Halt, Rig, RigError};

use crate::{Driven, mishap};

/// Has the panel show the camera where it lies, and leaves it freshly reset.
pub fn begin(rig: &mut Rig) -> Result<Roll, Stop> {
    let unready = |why: String, hint: &str| Stop {
        cause: StopCause::RigFault,
        message: format!("the camera could not be set up: {why}"),
        hint: Some(hint.to_owned()),
    };
    let look = rig.look().map_err(|halt| match halt {
        Halt::Stop(stop) => stop,
        Halt::Fail { why, hint } | Halt::Inconclusive { why, hint } => unready(why, &hint),
        Halt::NotRun(why) | Halt::MissingFeature(why) => unready(
            why,
            "name a panel that has sequences, and a waveform that can draw a picture",
        ),
    })?;
    rig.wires.reset()?;
    rig.wires.take_events();
    rig.photograph_refreshes()
        .ok_or_else(|| match look.report.outcome {
            Outcome::RigFault(fault) => unready(fault.to_string(), fault.hint()),
            Outcome::Inconclusive { doubt, .. } => unready(doubt.to_string(), doubt.hint()),
            Outcome::Judged(_) => unready(
                "the panel does not show its own test pictures".to_owned(),
                "try it with `inkbench run`",
            ),
        })
}

/// Gives the marked photograph of each refresh that did not pass, with its number.
pub fn judge(roll: Roll, rig: &mut Rig, driven: &mut Driven) -> Vec<(usize, Vec<u8>)> {
    let mut pictures = Vec::new();
    inkbench_check::each_picture(&driven.trace, rig.wires.panel(), |_, it| {
        pictures.push(it.clone())
    });
    let reports = roll
        .develop(rig, &pictures)
        .map_err(|error| driven.stop.get_or_insert(error.into()))
        .unwrap_or_default();
    let mut doubt = |why| {
        driven.doubts.push(Unsettled {
            rule: Policy::CAMERA.to_owned(),
            why,
        })
    };
    if reports.len() != pictures.len() || reports.is_empty() {
        doubt(format!(
            "{} of {} refreshes were photographed",
            reports.len(),
            pictures.len()
        ));
    }
    let mut marked = Vec::new();
    for (number, report) in (1..).zip(reports) {
        let mut defects = report.outcome.defects().iter();
        let certain = defects.find(|it| it.standing == Standing::Certain);
        match (&report.outcome, certain) {
            (Outcome::RigFault(fault), _) => {
                let (cause, hint) = (fault.to_string(), fault.hint());
                let stop = RigError::Camera { cause, hint }.into();
                driven.stop.get_or_insert(stop);
            }
            (_, Some(defect)) => driven.mishaps.push(mishap(
                Policy::CAMERA,
                format!("after refresh {number}, {defect}"),
                "the glass does not show the picture that the traffic should give: check the \
                 waveform, and that no command interrupts the refresh",
            )),
            (Outcome::Inconclusive { doubt: why, .. }, None) => {
                doubt(format!("after refresh {number}, {why}"))
            }
            (Outcome::Judged(defects), None) if defects.is_empty() => continue,
            (Outcome::Judged(defects), None) => doubt(format!(
                "after refresh {number}, {}, unless that is dirt",
                defects[0]
            )),
        }
        marked.extend(report.marked_picture().map(|it| (number, it)));
    }
    marked
}
