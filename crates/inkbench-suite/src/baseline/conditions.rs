//! Whether the bench is as it was when the limits were learned.

use inkbench_analysis::baseline::TemperatureRange;
use inkbench_analysis::baseline::{Conditions, DRIFT};
use inkbench_measure::Celsius;
use inkbench_panel::Panel;
use inkbench_rig::Halt;
use inkbench_rig::Setup;

use super::step;
use crate::outcome::{Fit, Outcome};
use crate::session::Session;

/// Every difference that shows without a panel in the socket.
pub fn mismatches(
    conditions: &Conditions,
    panel: &Panel,
    setup: &Setup,
    room: Option<Celsius>,
) -> Vec<String> {
    let (learned_on, carrier) = (&conditions.carrier, setup.carrier.id);
    let warmth = |learned: TemperatureRange| match room {
        Some(now) if !learned.is_within(DRIFT, now) => Some(format!(
            "it was learned at {learned}, and the bench is at {now}"
        )),
        None if setup.reference.is_none() && conditions.sensor.is_none() => {
            Some(cannot_tell(learned))
        }
        _ => None,
    };
    let all = [
        (learned_on != carrier).then(|| {
            format!("it was learned on the `{learned_on}` carrier, and this rig has `{carrier}`")
        }),
        (conditions.waveforms != panel.waveforms_fingerprint()).then(|| {
            "it was learned with other waveforms or sequences than the panel file has".into()
        }),
        conditions.room.and_then(warmth),
    ];
    all.into_iter().flatten().collect()
}

fn cannot_tell(learned: TemperatureRange) -> String {
    format!("it was learned at {learned}, and this rig cannot measure the temperature")
}

pub fn fit(
    conditions: &Conditions,
    session: &mut Session<'_>,
    outcome: &mut Outcome,
) -> Result<Fit, Halt> {
    let room = session.rig.ambient()?;
    let mut whys = mismatches(conditions, &session.panel, session.rig.setup(), room);
    if whys.is_empty() && conditions.room.and(room).is_none() {
        whys.extend(by_own_sensor(conditions, session, outcome)?);
    }
    Ok(match whys.is_empty() {
        true => Fit::Holds,
        false => Fit::Mismatch(whys.join("; ")),
    })
}

fn by_own_sensor(
    conditions: &Conditions,
    session: &mut Session<'_>,
    outcome: &mut Outcome,
) -> Result<Option<String>, Halt> {
    // Without any temperature, only times that do not follow it are learned.
    let Some(learned) = conditions.sensor.or(conditions.room) else {
        return Ok(None);
    };
    let now = match conditions.sensor {
        Some(_) => step::own_temperature(session, outcome, 0)?,
        None => None,
    };
    let code = session.panel.sensor.as_ref().map_or(0.0, |it| it.step.0);
    Ok(match now {
        Some(now) if learned.is_within(Celsius(DRIFT.0.max(code)), now) => None,
        Some(now) => Some(format!(
            "it was learned from panels that read {learned}, and this one reads {now}"
        )),
        None => Some(cannot_tell(learned)),
    })
}
