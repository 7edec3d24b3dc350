//! How much slower than the swept panel the slowest good one can be.

use inkbench_measure::{GoodPanels, Run, SweepPlan, Unit, measured};

use super::waveforms::Waveforms;

pub const ROOM_C: f64 = 25.0;
/// Where `run` does not judge the oscillator: the band that it gives the other controllers.
const ASSUMED_OSCILLATOR: (f64, f64) = (0.9, 1.1);
/// Where nothing is published: the spread of the UC8151's waveforms.
const ASSUMED_WAVEFORMS: f64 = 1.1;
/// A published time has its own panel's oscillator in it, and those were within 2 % of nominal.
const PUBLISHED_OSCILLATORS: f64 = 0.02;
/// Two timings of one unit agree far more closely.
pub const REPEATABILITY: f64 = 1.02;

pub struct Margin {
    pub factor: f64,
    /// What was measured and what was allowed for.
    pub sentences: Vec<String>,
}

pub fn percent(factor: f64) -> String {
    format!("{:.1} %", 100.0 * (factor - 1.0))
}

impl Margin {
    pub fn of(run: &Run, plan: &SweepPlan, good: &GoodPanels, name: &str) -> Self {
        let is_from_otp = good.from_otp.iter().any(|it| it == name);
        let factory = run.specimen.as_ref().and_then(|it| it.factory.as_ref());
        if let Some((time, limit)) = factory
            .filter(|_| is_from_otp)
            .and_then(|it| Some((it, it.max?)))
        {
            let factor = REPEATABILITY * limit / (time.value - time.uncertainty);
            let [own, limit] = [time.value, limit].map(|it| Unit::Milliseconds.show(it));
            let sentence = format!(
                "At room temperature this panel's waveform takes {own}, and the plan allows up to \
                 {limit}. With 2 % for repeatability, that adds {}.",
                percent(factor)
            );
            return Self {
                factor,
                sentences: vec![sentence],
            };
        }
        let (fastest, slowest) = good.oscillator.unwrap_or(ASSUMED_OSCILLATOR);
        let table = run.specimen.as_ref().and_then(|it| it.table.as_ref());
        let slowest = table
            .and_then(|it| Some(it.max? / it.typ?))
            .unwrap_or(slowest)
            .max(slowest);
        let own = oscillator(run, good);
        let factor = (slowest / own.unwrap_or(fastest)).max(REPEATABILITY);
        let sentence = match (own, good.oscillator) {
            (Some(own), _) => format!(
                "This panel's waveform tables take {own:.3} times their calculated time, and \
                 `run` passes panels that take up to {slowest:.2} times, which adds {}.",
                percent(factor)
            ),
            (None, Some(_)) => format!(
                "This panel's oscillator was not measured. Allowing for the whole range of \
                 oscillators that `run` passes adds {}.",
                percent(factor)
            ),
            (None, None) => format!(
                "No test can judge this controller's oscillator, so {} is assumed for it.",
                percent(factor)
            ),
        };
        let mut margin = Self {
            factor,
            sentences: vec![sentence],
        };
        if is_from_otp {
            let room = Waveforms::of(run, plan, good, measured::REFRESH).near_ms(ROOM_C);
            margin.allow_for_waveforms(
                good,
                room.map(|ms| ms / own.unwrap_or(fastest)),
                run.specimen.is_some(),
            );
        }
        margin
    }

    /// `nominal_ms` is this panel's waveform in the room, with an exact oscillator.
    fn allow_for_waveforms(&mut self, good: &GoodPanels, nominal_ms: Option<f64>, qualified: bool) {
        let Some((least, most)) = good.published_ms else {
            self.factor *= ASSUMED_WAVEFORMS;
            return self.sentences.push(format!(
                "No times are published for this glass, so {} is assumed for the spread of \
                 factory waveforms.",
                percent(ASSUMED_WAVEFORMS)
            ));
        };
        let top = most * (1.0 + PUBLISHED_OSCILLATORS);
        let spread = top / (least * (1.0 - PUBLISHED_OSCILLATORS));
        let factor = match nominal_ms {
            // Its oscillator may be faster than any that `run` passes.
            Some(ms) if !qualified => spread.max(top / ms),
            // However slow it is, it may be only in the middle of its own kind.
            Some(ms) if ms <= top => (top / ms).clamp(spread.sqrt(), spread),
            _ => spread,
        };
        self.factor *= factor;
        let [least, most] = [least, most].map(|it| Unit::Milliseconds.show(it));
        self.sentences.push(format!(
            "Published factory waveforms for this glass take {least} to {most} at room \
             temperature, which adds {}.",
            percent(factor)
        ));
    }
}

/// The least that this panel's tables last, over their computed time.
pub fn oscillator(run: &Run, good: &GoodPanels) -> Option<f64> {
    let table = run.specimen.as_ref().and_then(|it| it.table.as_ref());
    table
        .and_then(|it| Some((it.value - it.uncertainty) / it.typ?))
        .or_else(|| {
            let room = run.points.iter().min_by(|a, b| {
                (a.set_c.0 - ROOM_C)
                    .abs()
                    .total_cmp(&(b.set_c.0 - ROOM_C).abs())
            })?;
            Some(room.reading(measured::REFRESH)?.low / good.table_ms?)
        })
}
