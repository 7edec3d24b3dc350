//! A BUSY timeout that is safe for every good panel, and when none can be given.

use inkbench_measure::statistics::{greatest, least};
use inkbench_measure::{
    Celsius, GoodPanels, Run, SweepMode, SweepPlan, SweepPoint, Unit, Verdict, WaveformChoice,
    measured, number,
};
use serde::Serialize;

use super::margin::{Margin, REPEATABILITY, ROOM_C, oscillator, percent};
use super::sample::{Sample, asked_range};
use super::waveforms::Waveforms;
use crate::Moments;

const SHARE: f64 = 0.999;
const CONFIDENCE: f64 = 0.95;
/// Under three frames at any controller's usual rate.
pub const SHORTEST_REFRESH_MS: f64 = 50.0;
const BAND_K: f64 = 5.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Timeout {
    pub ms: u64,
    /// It holds only between these.
    pub from_c: Celsius,
    pub to_c: Celsius,
    /// The same by temperature, coldest first.
    pub bands: Vec<Band>,
    /// The timeout over this panel's own time.
    pub factor: f64,
    /// How it was come by, in sentences.
    pub basis: String,
    /// Where it does not hold, each a sentence.
    pub limits: Vec<String>,
    /// The lines of a plan with which `lot` rejects a panel that is too slow for it.
    pub plan_limit: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Band {
    pub from_c: Celsius,
    pub to_c: Celsius,
    /// What the swept panel itself took.
    #[serde(skip)]
    pub measured_ms: f64,
    pub ms: u64,
}

/// Always above `ms`.
pub fn rounded_up(ms: f64) -> u64 {
    let grain = if ms < 1000.0 { 10.0 } else { 100.0 };
    (((ms / grain).floor() + 1.0) * grain) as u64
}

/// For the records of a panel file that is not at hand.
fn unknown_panels(plan: &SweepPlan) -> GoodPanels {
    let by_sensor = matches!(
        plan.waveform,
        WaveformChoice::Controller | WaveformChoice::Driver
    );
    let refreshes = [measured::REFRESH, measured::PARTIAL_REFRESH].map(str::to_owned);
    GoodPanels {
        sensor_error_k: 3.0,
        from_otp: refreshes.into_iter().filter(|_| by_sensor).collect(),
        ..GoodPanels::default()
    }
}

pub fn good_panels(plan: &SweepPlan) -> GoodPanels {
    plan.good_panels
        .clone()
        .unwrap_or_else(|| unknown_panels(plan))
}

pub fn recommend(
    run: &Run,
    plan: &SweepPlan,
    name: &str,
    samples: &[Sample],
) -> Result<Timeout, String> {
    let good = good_panels(plan);
    if let Some(why) = obstacle(run, plan, name).or_else(|| unfit_specimen(run, plan, &good)) {
        return Err(why);
    }
    // Of equals, the coldest.
    let slowest = (samples.iter().rev())
        .max_by(|a, b| a.median_ms.total_cmp(&b.median_ms))
        .ok_or("no refresh time was measured at any temperature")?;
    let waveforms = Waveforms::of(run, plan, &good, name);
    let (from, to) = range(plan, samples, &waveforms)?;
    let longest = waveforms.longest_ms((from, to));

    let mut sentences = vec![match waveforms.margin_k {
        0.0 => format!(
            "The longest time measured, with its uncertainty, is {}.",
            Unit::Milliseconds.show(longest)
        ),
        margin => format!(
            "A good panel's sensor may be {} K off. Of all the waveforms that such a panel could pick, the slowest takes {} on this panel.",
            number(margin),
            Unit::Milliseconds.show(longest)
        ),
    }];
    let mut margin = match name {
        measured::POWER_ON => passed_by_run(run, name, good.power_on_ms)?,
        measured::POWER_OFF => passed_by_run(run, name, good.power_off_ms)?,
        _ => Margin::of(run, plan, &good, name),
    };
    sentences.append(&mut margin.sentences);
    let times = Vec::from_iter(slowest.repeats.iter().map(|one| one.value));
    let scatter = Moments::of(&times).map(|it| it.tolerance_limits(SHARE, CONFIDENCE).1 / longest);
    let scatter = scatter.unwrap_or(1.0).max(1.0);
    if scatter > 1.001 {
        sentences.push(format!(
            "Covering 99.9 % of this panel's repeated measurements, with 95 % confidence, adds {}.",
            percent(scatter)
        ));
    }
    let factor = margin.factor * scatter;
    let band = |(from, to)| {
        let measured_ms = waveforms.longest_ms((from, to));
        Band {
            from_c: Celsius(from),
            to_c: Celsius(to),
            measured_ms,
            ms: rounded_up(measured_ms * factor),
        }
    };
    let ms = rounded_up(longest * factor);
    Ok(Timeout {
        ms,
        from_c: Celsius(from),
        to_c: Celsius(to),
        bands: spans(from, to).map(band).collect(),
        factor,
        basis: sentences.join(" "),
        limits: limits(plan, Celsius(from), Celsius(to)),
        plan_limit: plan_limit(run, &waveforms, ms as f64 / longest)
            .filter(|_| name == measured::REFRESH),
    })
}

fn spans(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let next = move |at: f64| (((at / BAND_K).floor() + 1.0) * BAND_K).min(to);
    std::iter::successors(Some((from, next(from))), move |&(_, end)| {
        (end < to).then(|| (end, next(end)))
    })
}

/// Only what the panel is known to have reached, whichever way the probe errs.
fn range(
    plan: &SweepPlan,
    samples: &[Sample],
    waveforms: &Waveforms,
) -> Result<(f64, f64), String> {
    let asked = asked_range(plan);
    let inside = |celsius: f64| celsius.max(*asked.start()).min(*asked.end());
    let from = inside(least(samples.iter().map(|sample| sample.warmest)));
    let to = inside(greatest(samples.iter().map(|sample| sample.coldest))).max(from);
    let (from, to) = waveforms.covered((from, to)).ok_or(match plan.mode {
        SweepMode::Forced => "every temperature gave the same time, so the controller may have ignored the forced temperature",
        _ => "the controller's sensor could not be read or overruled, so this panel may have missed the slowest waveform",
    })?;
    if from > to {
        return Err(format!(
            "the sweep does not reach {} K beyond any temperature, as a good panel's sensor may",
            number(waveforms.margin_k)
        ));
    }
    let tenths = |celsius: f64| (celsius * 10.0).round() / 10.0;
    Ok((tenths(from), tenths(to)))
}

/// `run` passes a time up to `limit` in the room, whatever this panel took.
fn passed_by_run(run: &Run, name: &str, limit: Option<f64>) -> Result<Margin, String> {
    let limit =
        limit.ok_or("these records do not say how slow a panel can be and still pass `run`")?;
    let own = least(
        run.points
            .iter()
            .filter_map(|it| Some(it.reading(name)?.low)),
    );
    let factor = (limit / own.max(1.0)).max(REPEATABILITY);
    let sentence = format!(
        "`run` passes up to {}, which is {factor:.2} times this panel's shortest time.",
        Unit::Milliseconds.show(limit)
    );
    Ok(Margin {
        factor,
        sentences: vec![sentence],
    })
}

fn plan_limit(run: &Run, waveforms: &Waveforms, factor: f64) -> Option<String> {
    let name = &run
        .specimen
        .as_ref()?
        .factory
        .as_ref()
        .filter(|_| waveforms.margin_k > 0.0)?
        .name;
    let limit = (waveforms.near_ms(ROOM_C)? * factor / REPEATABILITY).floor();
    Some(format!(
        "[limits.\"busy/refresh\"]\n{name} = {{ max = {limit} }}"
    ))
}

/// For a sweep that began before panels were qualified.
fn unfit_specimen(run: &Run, plan: &SweepPlan, good: &GoodPanels) -> Option<String> {
    if run.specimen.is_some() {
        return None;
    }
    if plan.waveform == WaveformChoice::Table {
        return Some(
            "this sweep may not have played every table: repeat it with this release".to_owned(),
        );
    }
    let (own, (fastest, slowest)) = oscillator(run, good).zip(good.oscillator)?;
    (!(fastest..=slowest).contains(&own)).then(|| {
        format!("the panel's table lasts {own:.2} times its computed time, which `run` fails")
    })
}

fn obstacle(run: &Run, plan: &SweepPlan, name: &str) -> Option<String> {
    let first = |amiss: &dyn Fn(&SweepPoint) -> bool| {
        let point = run.points.iter().find(|point| amiss(point))?;
        Some(point.set_c)
    };
    if let Some(set) = first(&|point| point.result.verdict == Verdict::Fail) {
        return Some(format!("the panel failed at {set}"));
    }
    if let Some(test) = (run.results.iter()).find(|test| test.verdict == Verdict::Fail) {
        return Some(format!("the panel failed {}", test.id));
    }
    if let Some(test) = (run.results.iter()).find(|test| test.verdict == Verdict::Inconclusive) {
        return Some(format!("the panel did not pass {}", test.id));
    }
    let too_short = |point: &SweepPoint| {
        point
            .reading(measured::REFRESH)
            .is_some_and(|it| it.high < SHORTEST_REFRESH_MS)
    };
    if let Some(set) = first(&too_short) {
        return Some(format!(
            "BUSY was too short at {set} for a refresh to have run"
        ));
    }
    let unbounded = |point: &SweepPoint| {
        (point.result.measurements.iter()).any(|one| one.name == name && one.bracket)
    };
    if let Some(set) = first(&unbounded) {
        return Some(format!("a refresh at {set} was not seen to end"));
    }
    let (done, planned) = (run.points.len(), plan.points.len());
    if done < planned || run.stop.is_some() || run.elapsed_s.is_none() {
        return Some(format!(
            "the sweep is unfinished, with {done} of {planned} points measured"
        ));
    }
    let coldest = Celsius(least(plan.points.iter().map(|point| point.set_c.0)));
    if planned > 0 && first(&|point| point.set_c == coldest && point.settled).is_none() {
        return Some(format!("the coldest point, {coldest}, did not settle"));
    }
    let untimed = |point: &SweepPoint| point.left_out().is_some() || point.reading(name).is_none();
    let set = first(&|point| point.settled && untimed(point))?;
    Some(format!("no refresh was timed at {set}"))
}

fn limits(plan: &SweepPlan, from: Celsius, to: Celsius) -> Vec<String> {
    let waveform = match plan.waveform {
        WaveformChoice::Fixed => "The timeout is valid only for the one waveform that was loaded.",
        WaveformChoice::Driver => {
            "The timeout is valid only for this driver, and for the waveforms that it played."
        }
        WaveformChoice::Table => "The timeout is valid only for the panel file's tables.",
        WaveformChoice::Controller => {
            "A supplier can change the waveform in OTP from one batch to the next."
        }
    };
    let forced = "The temperatures were forced, so the timeout does not allow for the effect of real cold or heat on the controller's clock.";
    let others = [waveform]
        .into_iter()
        .chain((plan.mode == SweepMode::Forced).then_some(forced));
    [format!("The timeout is valid only from {from} to {to}.")]
        .into_iter()
        .chain(others.map(str::to_owned))
        .collect()
}
