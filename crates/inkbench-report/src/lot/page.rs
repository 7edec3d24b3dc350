//! `report.html` of one lot.

use askama::Template;
use inkbench_analysis::lot::{Disposition, Sampled, Standing, Weight};
use inkbench_analysis::risk::{chance_of_at_most, share_with_chance};
use inkbench_measure::Scope;

use super::attempts::{Index, counts_as, verdict};
use super::facts::time;
use super::spread::{POOLED_WITHIN_C, Spread, Value};
use super::{LotWords, WholeLot, figures};
use crate::lot::PAGES;
use crate::page::Badge;
use crate::plot::Plot;
use crate::{SIMULATED, counted};

/// Keeps the page of a large lot small. The CSV files leave nothing out.
const MOST_ROWS: usize = 100;
const PERCENTS_BAD: [f64; 6] = [0.25, 0.5, 1.0, 2.5, 5.0, 10.0];

#[derive(Template)]
#[template(path = "lot.html")]
pub struct Page<'a> {
    pub lot: &'a WholeLot<'a>,
    pub index: &'a Index<'a>,
    pub spreads: &'a [Spread<'a>],
    pub histograms: &'a [Plot],
    pub known_good: Option<Plot>,
}

/// The first rows of a table.
struct Capped<T> {
    rows: Vec<T>,
    more: usize,
}

impl<T> FromIterator<T> for Capped<T> {
    fn from_iter<I: IntoIterator<Item = T>>(all: I) -> Self {
        let mut all = all.into_iter().fuse();
        let rows = all.by_ref().take(MOST_ROWS).collect();
        let more = all.count();
        Self { rows, more }
    }
}

impl<'a> Page<'a> {
    fn simulated(&self) -> bool {
        self.lot.tally.lot.simulated
    }

    fn title(&self) -> String {
        let disposition = self.lot.tally.disposition().to_string().to_uppercase();
        format!("{disposition}: {}", self.lot.words().subject())
    }

    /// For lots with each share of bad panels. Empty if the plan leaves no panel untested.
    fn chances(&self) -> Vec<(f64, String)> {
        let (size, plan) = (self.lot.tally.lot.size, self.lot.tally.lot.sampling);
        let chance = |percent: f64| match chance_of_at_most(
            plan.accept_at_most.into(),
            plan.sample.into(),
            percent / 100.0,
        ) {
            0.995.. => "over 99 %".to_owned(),
            ..0.005 => "under 1 %".to_owned(),
            chance => format!("{:.0} %", 100.0 * chance),
        };
        let percents = PERCENTS_BAD.into_iter().filter(|_| plan.sample < size);
        percents.map(|percent| (percent, chance(percent))).collect()
    }

    fn proof(&self) -> String {
        let tally = &self.lot.tally;
        let plan = tally.lot.sampling;
        if plan.sample >= tally.lot.size {
            return "The plan tests every panel, so there is no sampling risk.".into();
        }
        let percent = |bad, sample, chance| 100.0 * share_with_chance(bad, sample, chance);
        let mut proof = format!(
            "A sample does not prove that the untested panels are good. If {:.1} % of a lot's panels are \
             bad, this plan still accepts the lot one time in ten.",
            percent(plan.accept_at_most.into(), plan.sample.into(), 0.1)
        );
        if tally.disposition_by_tests() == Disposition::Accept {
            proof += &format!(
                " If the panels were drawn at random, finding {} bad in {} shows that under {:.1} % of the lot is bad, with 95 % confidence.",
                tally.failed(),
                tally.tested(),
                (10.0 * percent(tally.failed() as u64, tally.tested() as u64, 0.05)).ceil() / 10.0
            );
        }
        proof
    }

    fn set_aside(&self) -> Capped<&'a Sampled<'a>> {
        let with = |standing| self.lot.tally.with(standing);
        with(Standing::Bad)
            .chain(with(Standing::Unresolved))
            .collect()
    }

    fn outliers(&self) -> Capped<(&'a Spread<'a>, &'a Value<'a>)> {
        let of = |spread: &'a Spread<'a>| {
            let outliers = spread.values.iter().filter(|it| it.outlier);
            outliers.map(move |value| (spread, value))
        };
        self.spreads.iter().flat_map(of).collect()
    }

    /// Known-good checks, and every attempt that was not a panel's one and only.
    fn deviations(&self) -> Capped<usize> {
        let tally = &self.lot.tally;
        let retested = tally.panels.iter().filter(|it| it.attempts.len() > 1);
        let others = tally
            .attempts
            .iter()
            .enumerate()
            .filter_map(|(number, it)| {
                (!it.attempt.is_of_a_sample() || it.weight >= Weight::Withdrawn).then_some(number)
            });
        let mut numbers: Vec<_> =
            (retested.flat_map(|it| it.attempts.clone()).chain(others)).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().collect()
    }

    fn warnings(&self) -> Vec<String> {
        let any = |is: fn(&Spread) -> bool| self.spreads.iter().any(is);
        let warnings = [
            any(|it| it.split).then(|| {
                format!(
                    "The panels were not all measured under the same conditions. Panels tested more than \
                     {POOLED_WITHIN_C} °C apart, or against different limits, are not pooled."
                )
            }),
            any(|it| it.ambient_c().is_none()).then(|| {
                "The temperature was not measured, so these figures may mix results from different temperatures.".into()
            }),
            any(|it| it.varies() && it.values.len() < 20)
                .then(|| "Ppk and the outlier limits are only rough estimates with fewer than 20 panels.".into()),
        ];
        warnings.into_iter().flatten().collect()
    }
}
