//! The parts of `busy-command` that BUSY itself does not show.

use std::time::Duration;

use inkbench_measure::show_duration;
use inkbench_panel::{Activity, Inks, TableSource};

use crate::busy::Period;
use crate::context::{Context, Moment, show_span};
use crate::events::is_hard_reset;
use crate::fault::Fault;

/// The fastest colour refresh from OTP that GxEPD2 has measured takes over twice as long.
const LEAST_COLOUR_REFRESH: Duration = Duration::from_secs(5);

/// Follows a host that has no BUSY wire, and so waits by its clock.
#[derive(Default)]
pub struct BlindWait {
    /// The refresh, the least that it can take, and how that is known.
    running: Option<(usize, Duration, &'static str)>,
}

impl BlindWait {
    pub fn step(&mut self, context: &Context, step: &Moment) -> Option<Fault> {
        let ended = self
            .running
            .take_if(|_| step.needs_idle() || is_hard_reset(step.kind));
        if step.effect.is_some() {
            self.running = least_time(step).map(|(least, basis)| (step.index, least, basis));
        }
        let (refresh, least, basis) = ended?;
        let waited = context
            .times
            .between(refresh, step.index)
            .filter(|it| it.most < least && !context.times.has_gap_between(refresh, step.index))?;
        let message = format!(
            "{} comes {} into a refresh that takes at least {}",
            context.action(step.index),
            show_span(waited),
            show_duration(least)
        );
        Some(
            Fault::error(
                step.index,
                message,
                format!("wait longer, or connect BUSY; {basis}"),
            )
            .showing([refresh])
            .caused_by(basis),
        )
    }
}

fn least_time(step: &Moment) -> Option<(Duration, &'static str)> {
    let (tracker, panel) = (step.before, step.before.panel());
    if let Some((time, (share, _))) = tracker.predicted_refresh().zip(panel.busy.band) {
        return Some((
            time.mul_f64(share),
            "the refresh's time is calculated from its waveform tables",
        ));
    }
    let has_colour = panel.inks != Inks::Bw && (panel.is_packed() || tracker.in_three_colours()?);
    (has_colour && tracker.waveform_source()? == TableSource::Otp).then_some((
        LEAST_COLOUR_REFRESH,
        "this assumes that no colour waveform in OTP is faster than half the fastest published one",
    ))
}

/// BUSY takes a moment to answer a soft reset, and a driver that looks at once finds it idle.
pub fn before_busy_rose(context: &Context, period: &Period) -> Option<Fault> {
    let reset = period
        .cause
        .filter(|it| it.activity == Some(Activity::SoftReset))?
        .event;
    let early = context.command_from(reset + 1).filter(|it| {
        it.event < period.active && !context.controller().allows_while_busy(it.opcode)
    })?;
    context
        .times
        .between(early.event, period.active)
        .filter(|it| !it.least.is_zero())?;
    let message = format!(
        "{} follows the soft reset before BUSY has risen, so the reset may undo it",
        context.action(early.event)
    );
    Some(
        Fault::warning(
            early.event,
            message,
            "wait 10 ms after the soft reset, and only then look at BUSY",
        )
        .showing([reset, period.active])
        .caused_by("soft reset"),
    )
}
