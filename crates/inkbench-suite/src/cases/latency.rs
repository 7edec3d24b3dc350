use inkbench_measure::{Measurement, Span, Unit};
use inkbench_panel::Activity;
use inkbench_rig::contact::{PROBE_BEGINS, send_only};
use inkbench_rig::{Busy, Halt};

use super::busy::timing_waveform;
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, nothing};

pub const TEST: Test = Test {
    id: "timing/busy-latency",
    summary: "BUSY goes active promptly after the power-on, refresh and power-off commands",
    method: "If BUSY goes active late, a driver that polls straight after a command concludes that the \
        panel has finished. This test measures the time from each command's last bit to the edge of BUSY, \
        using the adapter's ticks and the host's clock, with a resolution of about 0.5 ms. No datasheet \
        limits this time, so a long delay is only a warning unless the plan sets a limit. The test fails \
        if BUSY does not respond at all.",
    measures: &[
        ("power-on", Unit::Milliseconds),
        ("refresh", Unit::Milliseconds),
        ("power-off", Unit::Milliseconds),
    ],
    lacks: nothing,
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let panel = session.panel.clone();
    let report = |outcome: &mut Outcome, activity: Activity, latency: Span| {
        let measurement = Measurement::of_span(&activity.to_string(), latency);
        let hint = "a slow level shifter or a capacitor on BUSY delays it";
        outcome.measure(measurement.against(&panel.busy.latency), hint);
    };
    // A table that drives no pixel does as well as any.
    let waveform = panel.waveforms.ground.as_ref();
    let waveform = waveform.map_or_else(|| timing_waveform(&panel), Ok)?;
    for timed in session.refresh(waveform, outcome)? {
        if timed.activity == Activity::Refresh {
            session.spare_refresh = Some((waveform.clone(), timed));
        }
        if let (Activity::PowerOn | Activity::Refresh, Some(latency)) =
            (timed.activity, timed.pulse.latency)
        {
            report(outcome, timed.activity, latency);
        }
    }

    // Where BUSY stays active after power-off, this is the only test that sees it go there.
    let controller = panel.controller();
    session.rig.wires.fence()?;
    send_only(&mut session.rig.wires, &controller.power_off)?;
    let timeout = match panel.busy.power_off {
        Some(_) => panel.busy.timeout,
        None => PROBE_BEGINS,
    };
    let latency = match session
        .rig
        .wires
        .watch(controller.busy_level, 5 * PROBE_BEGINS, timeout)?
    {
        Busy::Pulse(pulse) => pulse.latency,
        Busy::Stuck { latency } => latency,
        Busy::Never => None,
    };
    let latency = latency.ok_or_else(|| {
        Halt::fail(
            "BUSY did not answer the power-off command",
            "reseat the flat cable",
        )
    })?;
    report(outcome, Activity::PowerOff, latency);
    Ok(())
}
