use inkbench_instruments::MAX_VOLTS;
use inkbench_measure::{Measurement, Unit, Volts};
use inkbench_panel::{Activity, Figure, Panel};
use inkbench_rig::Setup;
use inkbench_rig::contact::period_of;
use inkbench_rig::{Halt, Rig};

use super::update::{BOOSTER_CURRENT, booster_runs};
use crate::cases::busy::timing_waveform;
use crate::metering::{Gauge, metered};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::Test;

const DURATION: (&str, Unit) = ("duration", Unit::Milliseconds);
/// What the rig powers a panel up at.
const USUAL: Volts = Volts(3.3);
/// Kept clear of the absolute maximum, which a supply that is a little high would pass.
const SETTING_ERROR: Volts = Volts(0.05);

pub const HIGH: Test = Test {
    id: "power/supply-high",
    summary: "The panel works at the top of its supply range",
    method: "The supply is set to the datasheet's maximum. If the rig cannot reach that voltage, it goes \
        as near as it can and the result says so. At that voltage, writes must arrive at 1 MHz, a refresh \
        must start and finish, and the meter, if there is one, must show the booster running. The supply \
        is then restored. The test is not run if the carrier board has a regulator.",
    measures: &[DURATION, BOOSTER_CURRENT],
    lacks,
    run: high,
};

pub const LOW: Test = Test {
    id: "power/supply-low",
    summary: "The panel works at the bottom of its supply range",
    method: "The method is that of power/supply-high, at the datasheet's minimum voltage. On so low a \
        supply, the adapter's 3.3 V signals would power the panel through its inputs, so the test is not \
        run unless the rig declares a level shifter.",
    measures: &[DURATION, BOOSTER_CURRENT],
    lacks,
    run: low,
};

fn sheet_range(panel: &Panel) -> Option<(Volts, Volts)> {
    let supply = panel.figures.get(&Figure::Supply)?;
    Some((Volts(supply.min?), Volts(supply.max?)))
}

const NO_RANGE: &str = "the panel file gives no supply range";

pub fn lacks(panel: &Panel) -> Option<&'static str> {
    sheet_range(panel).is_none().then_some(NO_RANGE)
}

/// Why this rig cannot move the panel's supply at all.
pub fn out_of_reach(setup: &Setup) -> Option<String> {
    if setup.supply.is_none() {
        return Some("the rig has no supply that it can set ([supply] in a rig file)".to_owned());
    }
    let carrier = setup.carrier.id;
    (setup.carrier.regulator).then(|| {
        format!("the `{carrier}` carrier's regulator stands between the supply and the panel")
    })
}

pub fn show(volts: Volts) -> String {
    Unit::Volts.show(volts.0)
}

/// The sheet's supply range, and the part of it that this rig may apply.
pub struct Reach {
    sheet: (Volts, Volts),
    pub lowest: Volts,
    pub highest: Volts,
    usual: Volts,
}

impl Reach {
    pub fn of(rig: &Rig) -> Result<Self, Halt> {
        let setup = rig.setup();
        if let Some(why) = out_of_reach(setup) {
            return Err(Halt::NotRun(why));
        }
        let sheet = sheet_range(rig.wires.panel()).ok_or_else(|| Halt::not_run(NO_RANGE))?;
        let rating = rig.wires.panel().figures.get(&Figure::SupplyRating);
        let bearable = rating
            .and_then(|it| it.max)
            .map_or(MAX_VOLTS.0, |max| (max - SETTING_ERROR.0).min(MAX_VOLTS.0));
        let highest = Volts((sheet.1.0.min(bearable) * 100.0).round() / 100.0);
        Ok(Self {
            sheet,
            lowest: Volts(sheet.0.0.max(setup.lowest_supply().0)),
            highest,
            usual: Volts(USUAL.0.min(highest.0)),
        })
    }

    pub fn short_of_bottom(&self) -> Option<String> {
        (self.lowest > self.sheet.0).then(|| {
            format!(
                "the sheet's {} was not tried: under {}, the adapter's 3.3 V signals need a level \
                 shifter (`level-shifter` in a rig file)",
                show(self.sheet.0),
                show(self.lowest)
            )
        })
    }

    pub fn short_of_top(&self) -> Option<String> {
        (self.highest < self.sheet.1).then(|| {
            format!(
                "the sheet's {} was not tried: for safety, the rig stops at {}",
                show(self.sheet.1),
                show(self.highest)
            )
        })
    }

    /// Runs `body` at `volts`. The supply moves only with the booster off.
    pub fn at<T>(
        &self,
        session: &mut Session<'_>,
        volts: Volts,
        body: impl FnOnce(&mut Session<'_>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        session.rig.wires.set_supply(volts)?;
        let ended = match body(session) {
            // The safe state follows, and switches the supply off.
            Err(Halt::Stop(stop)) => return Err(Halt::Stop(stop)),
            Err(Halt::Fail { why, .. }) => Err(fails_at(volts, &why)),
            other => other,
        };
        session.rig.wires.stand_by()?;
        session.rig.wires.set_supply(self.usual)?;
        session.rig.wires.reset()?;
        ended
    }
}

pub fn fails_at(volts: Volts, why: &str) -> Halt {
    Halt::fail(
        format!("at {}, {why}", show(volts)),
        "measure the supply at the panel, since leads and a meter drop some of it; test a known-good panel \
         to find out whether the panel or the rig is at fault",
    )
}

fn high(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let reach = Reach::of(session.rig)?;
    outcome.result.notes.extend(reach.short_of_top());
    works_at(session, outcome, &reach, reach.highest)
}

fn low(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let reach = Reach::of(session.rig)?;
    if let Some(short) = reach.short_of_bottom() {
        return Err(Halt::not_run(short));
    }
    works_at(session, outcome, &reach, reach.lowest)
}

fn works_at(
    session: &mut Session<'_>,
    outcome: &mut Outcome,
    reach: &Reach,
    volts: Volts,
) -> Result<(), Halt> {
    let oracle = session.oracles.oracle()?;
    let panel = session.panel.clone();
    let waveform = timing_waveform(&panel)?;
    let steps: Vec<_> = panel.refresh_steps(waveform).cloned().collect();
    outcome.note(format!("at {}", show(volts)));
    reach.at(session, volts, |session| {
        oracle.again(&mut session.rig.wires)?;
        let refresh = match metered(session.rig, &steps)? {
            Some(drawn) => {
                booster_runs(outcome, Gauge::Meter, &drawn);
                outcome.saw(&drawn.refresh);
                drawn.refresh
            }
            None => {
                outcome.note("no meter showed that the booster runs");
                period_of(&session.play(&steps, outcome)?, Activity::Refresh)?
            }
        };
        let duration = Measurement::of_span(DURATION.0, refresh.pulse.length);
        let hint = "compare it with busy/refresh, at the usual supply";
        outcome.measure(duration.noting(&waveform.note), hint);
        session.power_off(outcome)
    })
}
