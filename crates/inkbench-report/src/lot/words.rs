//! What every report says of a lot, so that the terminal, the page and JUnit agree.

use inkbench_analysis::lot::Coverage;
use inkbench_analysis::lot::{Disposition, Sampled, Standing, Tally, Weight};
use inkbench_measure::Scope;
use inkbench_measure::{Amendment, Change, Decision};

use super::facts::time;
use crate::text::counted;
use crate::text::unjudged;

#[derive(Clone, Copy)]
pub struct LotWords<'a>(pub &'a Tally<'a>);

impl LotWords<'_> {
    pub fn subject(self) -> String {
        format!("lot {} of {}", self.0.lot.name, self.0.lot.panel.id)
    }

    pub fn scope(self) -> &'static str {
        match self.0.scope() {
            Scope::Electrical => "electrical only",
            Scope::Visual => "electrical and visual",
        }
    }

    pub fn plan(self) -> String {
        let (size, sampling) = (self.0.lot.size, self.0.lot.sampling);

        format!(
            "{sampling}: test {} of {size}, accept with at most {} bad, reject with {}",
            sampling.sample,
            sampling.accept_at_most,
            u64::from(sampling.accept_at_most) + 1
        )
    }

    /// Such as `50 of 50 tested, 1 failed`.
    pub fn counts(self) -> String {
        let (tested, sample) = (self.0.tested(), self.0.lot.sampling.sample as usize);
        let drawn = match tested > sample {
            true => format!("{tested} tested for a sample of {sample}"),
            false => format!("{tested} of {sample} tested"),
        };
        let unresolved = match self.0.with(Standing::Unresolved).count() {
            0 => String::new(),
            count => format!(", {count} unresolved"),
        };
        let overruled = (self.0.overrule()).map(|(_, it)| format!("; overruled by {}", it.by));
        format!(
            "{drawn}, {} failed{unresolved}{}",
            self.0.failed(),
            overruled.unwrap_or_default()
        )
    }

    /// What people have decided against the tests, in sentences.
    pub fn amendments(self) -> Vec<String> {
        let sentence = |it: &&Amendment| {
            let what = match &it.change {
                Change::Void(serial) => format!("voided the results of `{serial}`"),
                Change::Overrule(Decision::Accept) => {
                    "overruled the open lot, and accepted it".to_owned()
                }
                Change::Overrule(Decision::Reject) => {
                    "overruled the open lot, and rejected it".to_owned()
                }
            };
            format!(
                "On {}, {} {what}. Reason: {}",
                time(it.at),
                it.by,
                it.reason
            )
        };
        self.0.amendments.iter().map(sentence).collect()
    }

    /// What the passes do not speak for, in sentences.
    pub fn unjudged(self) -> Vec<String> {
        let Coverage {
            unjudged_tests,
            unjudged_limits,
            left_out,
        } = &self.0.coverage;
        let plan = (!left_out.is_empty()).then(|| {
            format!(
                "The plan `{}` leaves out these tests: {}.",
                self.0.lot.plan,
                left_out.join("; ")
            )
        });
        let apart = self.0.agreement.disagreements.iter().map(|it| {
            format!(
                "The stations' readings of the known-good panel's {} differ by {}, which is more \
                 than their uncertainty.",
                it.name,
                it.unit.show(it.by)
            )
        });
        apart
            .chain(plan)
            .chain(unjudged(unjudged_tests, unjudged_limits))
            .collect()
    }

    /// What keeps the lot open. Empty once it is decided.
    pub fn wanting(self) -> Vec<String> {
        if self.0.disposition() != Disposition::Open {
            return Vec::new();
        }
        let unresolved = || self.0.with(Standing::Unresolved);
        let unconfirmed = unresolved()
            .filter(|it| it.deciding.weight == Weight::Unproven)
            .count();
        let wants = [
            (self.0.undrawn(), "still to be drawn and tested"),
            (
                unconfirmed,
                "failed in a way that a fault of the rig could explain, and no panel has passed \
                 that test since: run the same command again with --known-good",
            ),
            (
                unresolved().count() - unconfirmed,
                "drawn for the sample but still without a verdict; a drawn panel cannot be \
                 replaced by another",
            ),
            (
                self.0.unbracketed(),
                "passed after the last rig check: test the known-good panel again",
            ),
        ];
        let wants = wants.into_iter().filter(|(count, _)| *count > 0);
        let stop =
            (self.0.stop).map(|stop| format!("the last sitting was stopped: {}", stop.message));
        let agreement = &self.0.agreement;
        let dispute = (agreement.disputed > 0 || agreement.could_fail_a_pass()).then_some(
            "the stations disagree by enough to change a panel's verdict: find the faulty station \
             with `inkbench gauge`",
        );
        wants
            .map(|(count, what)| format!("{} {what}", counted(count, "panel")))
            .chain(stop)
            .chain(dispute.map(str::to_owned))
            .collect()
    }

    /// Why a panel is not good.
    pub fn why(panel: &Sampled) -> String {
        let doubt = match panel.deciding.weight {
            Weight::Nothing if panel.deciding.attempt.outcome.lacks_contact() => {
                Some("the panel must be reseated and tested again")
            }
            Weight::Unproven => Some("not confirmed, as no panel has passed this test since"),
            Weight::Withdrawn => Some("withdrawn, as the rig was in doubt"),
            Weight::Voided => Some("voided"),
            Weight::Nothing | Weight::Unbracketed | Weight::Good | Weight::Bad => None,
        };
        let parts = [doubt, panel.deciding.attempt.why.as_deref()];
        Vec::from_iter(parts.into_iter().flatten()).join("; ")
    }
}
