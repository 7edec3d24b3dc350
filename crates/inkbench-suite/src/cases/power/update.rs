use inkbench_measure::{Limit, Origin, Status, Unit};
use inkbench_panel::{Figure, Pattern, Waveform};
use inkbench_rig::Halt;

use super::draw::{Judge, unresolved_hint};
use crate::cases::busy::timing_waveform;
use crate::metering::{Drawn, Gauge, through_refresh};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, nothing};

const CURRENT: (&str, Unit) = ("current", Unit::Milliamps);
const POWER: (&str, Unit) = ("power", Unit::Milliwatts);
const ENERGY: (&str, Unit) = ("energy", Unit::Millijoules);
pub const BOOSTER_CURRENT: (&str, Unit) = ("booster-current", Unit::Milliamps);

/// Half of what a booster draws with no load at all (SSD1680 §11).
const BOOSTER_RUNS_MA: f64 = 0.5;

pub const TEST: Test = Test {
    id: "power/update",
    summary: "The booster runs, and a refresh draws no more than the sheet allows",
    method: "The current is read from the meter, or else from the supply's read-back, for as long as BUSY \
        shows a refresh. With a real waveform, the panel draws a checkerboard and is left white. A table \
        that holds every pixel at ground loads the booster less, and the result says when one was used. \
        The test fails if the draw is above the datasheet's maximum, or too low for a running booster. A \
        draw of more than twice the typical value is inconclusive. A meter reads mean current, so the \
        inrush peak is not measured.",
    measures: &[BOOSTER_CURRENT, CURRENT, POWER, ENERGY],
    lacks: nothing,
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let hint = "check the booster's inductor, diodes and RESE resistor, and look for a short on the flat \
        cable; test a known-good panel to find out whether the panel or the rig is at fault";
    let judge = Judge::new(session.rig, hint)?;
    let panel = session.panel.clone();
    let draws = panel.waveforms.real();
    let waveform = draws.map_or_else(|| timing_waveform(&panel), Ok)?;
    let drawn = metered_refresh(session, outcome, judge.gauge, waveform);
    if draws.is_none() {
        outcome.note("no pixel was driven, so a real waveform draws more than this");
    } else if !session.white_follows && !matches!(drawn, Err(Halt::Stop(_) | Halt::Fail { .. })) {
        // Panels are stored white.
        session.refresh(waveform, outcome)?;
        session.power_off(outcome)?;
    }
    let drawn = drawn?;
    booster_runs(outcome, judge.gauge, &drawn);
    for ((name, unit), figure) in [
        (CURRENT, Figure::UpdateCurrent),
        (POWER, Figure::UpdatePower),
    ] {
        let value = drawn.load.measurement(name, unit).noting(&waveform.note);
        judge.measure(outcome, value, panel.figures.get(&figure));
    }
    judge.measure(outcome, drawn.energy(ENERGY.0), None);
    Ok(())
}

/// One refresh, from reset to power-off.
fn metered_refresh(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    gauge: Gauge,
    waveform: &Waveform,
) -> Result<Drawn, Halt> {
    let pattern = Pattern::Checkerboard;
    let picture = pattern.draw(&session.panel);
    outcome.sent(pattern.name(), &picture);
    let steps: Vec<_> = session.panel.refresh_steps(waveform).cloned().collect();
    let drawn = through_refresh(session.rig, gauge, &steps, Some(&picture))?;
    drawn.inspect(|drawn| outcome.saw(&drawn.refresh));
    session.power_off(outcome)?;
    drawn.ok_or_else(|| {
        Halt::inconclusive(
            "the refresh was over before the current could be read three times",
            "use a faster meter, or a longer waveform",
        )
    })
}

/// BUSY keeps its times with a dead booster, so only the current shows one.
pub fn booster_runs(outcome: &mut Outcome, gauge: Gauge, drawn: &Drawn) {
    let (name, unit) = BOOSTER_CURRENT;
    let least = Limit::new(Some(BOOSTER_RUNS_MA), None, unit, Origin::Field)
        .citing("half of what an unloaded booster draws, by SSD1680 §11");
    let current = drawn.load.measurement(name, unit).against(&least);
    let hint = match outcome.judged(current.clone()).status {
        Status::Inconclusive => unresolved_hint(gauge),
        _ => {
            "the booster does not run: check its inductor, transistor and RESE resistor, and \
             that the panel's supply goes through the meter"
        }
    };
    outcome.measure(current, hint);
}
