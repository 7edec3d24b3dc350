use inkbench_measure::{Limit, Measurement, Origin, Unit};
use inkbench_panel::FrameRate;
use inkbench_rig::contact::busy_length::refresh;
use inkbench_rig::{Booster, Halt, SpiClock};

use super::SUSPECT;
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::Test;

const RATIO: (&str, Unit) = ("ratio", Unit::None);

/// Wide enough for a fixed overhead on so short a refresh. A setting that is ignored is off by 25 % or more.
const BAND: f64 = 0.15;

/// The longer of the oracle's two tables.
const TABLE: usize = 1;

pub const TEST: Test = Test {
    id: "commands/frame-rate",
    summary: "Changing the frame rate changes the refresh time by the expected ratio",
    method: "One short waveform table that drives no pixel is run at two frame rates. The ratio of the two \
        refresh times must be within 15 % of the calculated ratio. Any error in the oscillator cancels out \
        of the ratio.",
    measures: &[RATIO],
    lacks: |panel| {
        let has_two_rates = panel
            .controller()
            .blank_refresh
            .as_ref()
            .is_some_and(|it| it.has_two_rates());
        (panel.busy.band.is_none() || !has_two_rates)
            .then_some("this controller has no confirmed formula for a refresh")
    },
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let ratio = outcome.sharpest(|_| {
        // The RAM is left unwritten, which breaks a rule on purpose.
        let mut time = |rate| {
            session.rig.wires.stress(Booster::Off, |wires| {
                wires.reset()?;
                refresh(wires, TABLE, SpiClock::SLOW, rate)
            })
        };
        let ((usual, predicted), (other, other_predicted)) =
            (time(FrameRate::Usual)?, time(FrameRate::Other)?);
        let (predicted, other_predicted) = predicted
            .zip(other_predicted)
            .ok_or_else(|| Halt::not_run("these tables' times cannot be computed"))?;
        let typ = other_predicted.div_duration_f64(predicted);
        let limit = Limit {
            typ: Some(typ),
            ..Limit::new(
                Some(typ * (1.0 - BAND)),
                Some(typ * (1.0 + BAND)),
                RATIO.1,
                Origin::Derived,
            )
        };
        let low = other.least.div_duration_f64(usual.most);
        // A refresh that a pause of the host hid altogether has no lower bound.
        let high = other.most.div_duration_f64(usual.least).min(1e3);
        let ratio = Measurement::new(RATIO.0, (low + high) / 2.0, (high - low) / 2.0, RATIO.1);
        Ok(ratio.against(&limit.citing("the ratio of the two settings' times ±15 %")))
    })?;
    outcome.measure_panel_alone(ratio, SUSPECT);
    Ok(())
}
