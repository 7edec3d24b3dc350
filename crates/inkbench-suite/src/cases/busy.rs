use std::time::Duration;

use inkbench_measure::Status;
use inkbench_measure::{Limit, Measurement, Origin, Unit, number};
use inkbench_panel::Figure;
use inkbench_panel::{Activity, Panel, Waveform};
use inkbench_rig::contact::period_of;
use inkbench_rig::{Halt, Timed};

use crate::baseline::step;
use crate::cases::power::draw::ROOM;
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, nothing};

pub const DURATION: (&str, Unit) = ("duration", Unit::Milliseconds);
pub const FACTORY_DURATION: (&str, Unit) = ("factory-duration", Unit::Milliseconds);

const OSCILLATOR: (&str, Unit) = ("oscillator", Unit::Megahertz);

pub const POWER_ON: Test = Test {
    id: "busy/power-on",
    summary: "How long the booster takes to start",
    method: "BUSY is timed in ticks of the adapter's clock, and the host's clock gives an upper bound on \
        that time. No datasheet gives a limit, so the limits are set around published measurements of this \
        controller.",
    measures: &[DURATION],
    lacks: nothing,
    run: power_on,
};

pub const REFRESH: Test = Test {
    id: "busy/refresh",
    summary: "How long a refresh takes",
    method: "A refresh with a waveform loaded into the registers must take the time calculated from its \
        frame counts and the frame rate. This checks the oscillator, which must also meet any limit that \
        the datasheet gives for it. If no real waveform table is known, the test uses one that holds every \
        pixel at ground, and the result says so. The factory waveform in OTP is timed too, but is judged \
        only if a baseline or the plan sets a limit. If the controller has no confirmed formula for \
        refresh time, the test passes when BUSY goes active and returns to idle within the timeout.",
    measures: &[DURATION, FACTORY_DURATION, OSCILLATOR],
    lacks: nothing,
    run: refresh,
};

pub const POWER_OFF: Test = Test {
    id: "busy/power-off",
    summary: "How long the booster takes to stop",
    method: "The method is that of busy/power-on, applied to the power-off command in the panel's sleep sequence.",
    measures: &[DURATION],
    lacks: |panel| {
        let stays = "BUSY stays active after power-off on this controller, so the power-off cannot be timed";
        panel.busy.power_off.is_none().then_some(stays)
    },
    run: power_off,
};

/// Times the period that `act` returns.
pub fn measure(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    (name, limit): (&str, &Limit),
    mut act: impl FnMut(&mut Session<'_>, &mut Outcome) -> Result<Timed, Halt>,
) -> Result<Measurement, Halt> {
    outcome.sharpest(|outcome| {
        let length = act(session, outcome)?.pulse.length;
        Ok(Measurement::of_span(name, length).against(limit))
    })
}

fn power_on(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let limit = session.panel.busy.power_on.clone();
    let duration = measure(
        session,
        outcome,
        (DURATION.0, &limit),
        |session, outcome| {
            let periods = session.init(outcome)?;
            session.power_off(outcome)?;
            period_of(&periods, Activity::PowerOn)
        },
    )?;
    let hint = "check the supply, and the booster's inductor, transistor and RESE resistor";
    outcome.measure(duration, hint);
    Ok(())
}

fn power_off(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let panel = session.panel.clone();
    let Some(limit) = &panel.busy.power_off else {
        return Err(Halt::not_run("the panel file has no limit for power-off"));
    };
    let duration = measure(session, outcome, (DURATION.0, limit), |session, outcome| {
        session.init(outcome)?;
        period_of(
            &session.play(&panel.sequences.sleep, outcome)?,
            Activity::PowerOff,
        )
    })?;
    outcome.measure(
        duration,
        "the controller's oscillator may be off: see busy/refresh",
    );
    Ok(())
}

/// A real table if one is known, since it loads the booster as use does.
pub fn timing_waveform(panel: &Panel) -> Result<&Waveform, Halt> {
    let all = &panel.waveforms;
    let waveform = [&all.register, &all.ground, &all.factory]
        .into_iter()
        .flatten()
        .next();
    waveform.ok_or_else(|| Halt::not_run("the panel file has no waveform"))
}

/// The band around a predicted refresh, on a controller whose formula is confirmed.
pub fn derived_limit(panel: &Panel, predicted: Duration) -> Option<Limit> {
    let (low, high) = panel.busy.band?;
    let typ = Unit::Milliseconds.of(predicted)?;
    let round = |millis: f64| (millis * 10.0).round() / 10.0;
    let percent = |factor: f64| number((factor - 1.0).abs() * 100.0);
    let limit = Limit {
        typ: Some(round(typ)),
        ..Limit::new(
            Some(round(typ * low)),
            Some(round(typ * high)),
            DURATION.1,
            Origin::Derived,
        )
    };
    Some(limit.citing(format!(
        "the loaded table's time −{} % to +{} %",
        percent(low),
        percent(high)
    )))
}

fn refresh(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let panel = session.panel.clone();
    let timed = timing_waveform(&panel)?;
    let derived = panel
        .predicted_refresh(timed)
        .and_then(|time| derived_limit(&panel, time));
    if derived.is_none() && panel.busy.band.is_some() {
        outcome.warn("this waveform's time cannot be computed, so only a plan's limit judges it");
    }
    let unjudged = &panel.busy.factory_refresh;
    let factory = panel
        .waveforms
        .factory
        .as_ref()
        .filter(|factory| *factory != timed);
    let passes = [
        Some((DURATION.0, timed, derived.as_ref().unwrap_or(unjudged))),
        factory.map(|factory| (FACTORY_DURATION.0, factory, unjudged)),
    ];
    for (name, waveform, limit) in passes.into_iter().flatten() {
        let mut steps: Vec<_> = panel.refresh_steps(waveform).cloned().collect();
        let mut spare = None;
        if panel.waveforms.factory.as_ref() == Some(waveform) {
            step::hold(session, outcome, name, &mut steps)?;
        } else if panel.waveforms.ground.as_ref() == Some(waveform) {
            spare = session
                .spare_refresh
                .take_if(|(timed, _)| timed == waveform);
        }
        let duration = measure(session, outcome, (name, limit), |session, outcome| {
            if let Some((_, refresh)) = spare.take() {
                outcome
                    .note("the refresh with the loaded table was timed during timing/busy-latency");
                return Ok(refresh);
            }
            let periods = session.refresh_by(&steps, waveform, outcome)?;
            session.power_off(outcome)?;
            period_of(&periods, Activity::Refresh)
        })?;
        let hint = "the controller's oscillator, or its temperature, is not what the limit assumes; test a \
            known-good panel on this rig to find out which";
        let frequency = oscillator(&panel, waveform, &duration);
        outcome.measure_panel_alone(duration.noting(&waveform.note), hint);
        if let Some(mut frequency) = frequency {
            let away = session
                .rig
                .ambient()?
                .is_some_and(|room| !ROOM.contains(&room));
            if away && frequency.status == Status::Fail {
                frequency.status = Status::Inconclusive;
            }
            outcome.measure_panel_alone(frequency, "the sheet's limit holds at 25 °C; a known-good panel on this rig shows whether the room is the cause");
        }
    }
    Ok(())
}

/// What a table's length says of the oscillator, where the sheet limits that.
fn oscillator(panel: &Panel, waveform: &Waveform, duration: &Measurement) -> Option<Measurement> {
    let limit = panel
        .figures
        .get(&Figure::Oscillator)
        .filter(|it| it.min.or(it.max).is_some())?;
    let predicted = panel.busy.band.and(panel.predicted_refresh(waveform))?;
    let nominal = limit
        .typ
        .or(limit.min.zip(limit.max).map(|(min, max)| min.midpoint(max)))?;
    let mhz = nominal * DURATION.1.of(predicted)? / duration.value;
    let uncertainty = mhz * duration.uncertainty / duration.value;
    Some(Measurement::new(OSCILLATOR.0, mhz, uncertainty, OSCILLATOR.1).against(limit))
}
