//! Bi-stability: black, and then white, are left on the glass and photographed.

use std::time::Duration;

use inkbench_measure::{Limit, Measurement, Origin, Stop, Unit, Verdict};
use inkbench_optics::lightness;
use inkbench_rig::{Halt, Rig};
use inkbench_station::make_contact;
use inkbench_suite::cases::image::camera::look_after;
use inkbench_suite::{Attempt, Outcome, Session};

use crate::log::Log;

/// Assumed, in L*. What the camera gets wrong in both photographs cancels.
const DRIFT_UNCERTAINTY: f64 = 0.5;
const FADES: &str = "the picture fades: set the panel aside";

pub fn watch(
    hours: f64,
    (drift, contrast): (Option<f64>, Option<f64>),
    rig: &mut Rig,
    log: &mut Log<'_>,
) -> Result<Verdict, Stop> {
    let contact = make_contact(&mut rig.wires)?;
    let mut attempt = Attempt::of(
        &mut Session::new(rig),
        Outcome::new("retention", Default::default()),
        |session, outcome| {
            if contact.verdict != Verdict::Pass {
                return Err(Halt::inconclusive(
                    "the panel makes no contact",
                    "seat it again, and give the same command",
                ));
            }
            let mut measure = |wait| {
                let measured = look_after(wait, session, outcome)?.reflectance;
                measured.map_err(|why| {
                    Halt::inconclusive(why.to_string(), "check the camera with `inkbench doctor`")
                })
            };
            let (fresh, aged) = (
                measure(Duration::ZERO)?,
                measure(Duration::from_secs_f64(hours * 3600.0))?,
            );
            for (name, fresh, aged) in [
                ("white-drift", fresh.white, aged.white),
                ("black-drift", fresh.black, aged.black),
            ] {
                let moved = Measurement::new(
                    name,
                    (lightness(aged.value.into()) - lightness(fresh.value.into())).abs(),
                    DRIFT_UNCERTAINTY,
                    Unit::None,
                );
                outcome.measure(
                    moved
                        .against(&Limit::new(None, drift, Unit::None, Origin::Sheet))
                        .noting("in L*"),
                    FADES,
                );
            }
            let ratio = f64::from(aged.white.value / aged.black.value);
            let share = f64::from(
                aged.white.uncertainty / aged.white.value
                    + aged.black.uncertainty / aged.black.value,
            );
            outcome.measure(
                Measurement::new("contrast", ratio, ratio * share, Unit::None)
                    .against(&Limit::new(contrast, None, Unit::None, Origin::Sheet)),
                FADES,
            );
            Ok(())
        },
    );
    log.observer.photographs(
        &mut attempt.result,
        std::mem::take(&mut attempt.photographs),
    )?;
    let result = attempt.ended()?;
    let verdict = result.verdict;
    log.result(result).map(|()| verdict)
}
