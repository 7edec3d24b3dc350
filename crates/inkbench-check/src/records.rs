//! A judgement as the records of a run whose tests are the rules, so that every report can show it.

use std::collections::VecDeque;

use inkbench_measure::{
    Header, Judgement, Overview, PlannedTest, RigFacts, Run, Severity, TestResult, Unsettled,
    Verdict,
};
use inkbench_panel::{Ink, Panel, Picture};
use inkbench_trace::Trace;

use crate::glass::difference;
use crate::overview::overview;
use crate::{Policy, RULES, Rule, each_picture};

/// A report shows the last this many.
const MOST_PICTURES: usize = 24;
/// A record lists the first this many.
const MOST_BUSY_PERIODS: usize = 2000;

/// Stands in for a rule where the traffic gave the rules nothing to judge.
const TRAFFIC: &str = "traffic";

/// The first record. `source` names the traffic, and each rule is a test.
pub fn header(source: &str, panel: &Panel, rig: RigFacts, policy: &Policy) -> Header {
    let planned = |rule: &Rule| PlannedTest {
        id: rule.id.to_owned(),
        required: policy.requires(rule.id),
        repeats: 1,
    };
    Header {
        traffic: Some(source.to_owned()),
        tests: RULES.iter().map(planned).collect(),
        ..Header::new(panel.facts(), rig, "rules")
    }
}

/// As its records would have it, for a verdict.
pub fn run_of(header: Header, judgement: &Judgement) -> Run {
    Run {
        results: results(judgement),
        elapsed_s: Some(0.0),
        ..Run::new(header)
    }
}

/// One for each rule, and for what belongs to none, such as a refusal of the guard.
fn results(judgement: &Judgement) -> Vec<TestResult> {
    let mut ids: Vec<_> = RULES.iter().map(|rule| rule.id).collect();
    let doubts = judgement.inconclusive.iter().map(|it| it.rule.as_str());
    for id in (judgement.findings.iter().map(|it| it.rule.as_str())).chain(doubts) {
        if !ids.contains(&id) {
            ids.push(id);
        }
    }
    let mut results: Vec<_> = ids.iter().map(|id| result(id, judgement)).collect();
    let nothing_judged = match judgement.commands {
        0 => Some("no command could be decoded with certainty, so the traffic cannot pass"),
        _ => (judgement.not_run.len() == RULES.len()).then_some("no rule was run"),
    };
    results.extend(nothing_judged.map(|why| TestResult {
        why: Some(why.to_owned()),
        ..TestResult::new(TRAFFIC, Verdict::Inconclusive)
    }));
    results
}

/// The same results with what a report shows of them, and the overview of the traffic.
pub fn illustrated_results(
    trace: &Trace,
    panel: &Panel,
    policy: &Policy,
    judgement: &Judgement,
) -> (Vec<TestResult>, Overview) {
    let named = (!policy.no_panel).then_some(panel);
    let (refreshes, pictures) = named
        .map(|it| pictures(trace, it, policy))
        .unwrap_or_default();
    let overview = Overview {
        refreshes,
        ..overview(trace, named, judgement)
    };
    let mut results = results(judgement);
    for result in &mut results {
        match result.id.as_str() {
            "busy-duration" => {
                let (all, kept) = (judgement.busy.len(), MOST_BUSY_PERIODS);
                result.evidence.busy = judgement.busy.iter().take(kept).cloned().collect();
                let note = format!("the BUSY plot has the first {kept} of {all} periods");
                result.notes.extend((all > kept).then_some(note));
            }
            "spi-timing" => result.evidence.ac.clone_from(&judgement.ac),
            "image-match" => {
                result.evidence.pictures =
                    pictures.iter().map(|(name, it)| it.named(name)).collect()
            }
            _ => {}
        }
    }
    (results, overview)
}

fn result(rule: &str, judgement: &Judgement) -> TestResult {
    let findings: Vec<_> = judgement
        .findings
        .iter()
        .filter(|finding| finding.rule == rule)
        .cloned()
        .collect();
    let reason = |list: &[Unsettled]| {
        list.iter()
            .find(|it| it.rule == rule)
            .map(|it| it.why.clone())
    };
    let error = findings
        .iter()
        .find(|finding| finding.level == Severity::Error);
    let (verdict, why) = match (
        error,
        reason(&judgement.inconclusive),
        reason(&judgement.not_run),
    ) {
        (Some(error), ..) => (Verdict::Fail, Some(error.message.clone())),
        (None, doubt @ Some(_), _) => (Verdict::Inconclusive, doubt),
        (None, None, lack @ Some(_)) => (Verdict::NotRun, lack),
        (None, None, None) => (Verdict::Pass, None),
    };
    let warnings = findings
        .iter()
        .filter(|finding| finding.level == Severity::Warning);
    TestResult {
        why,
        hint: error.map(|error| error.hint.clone()),
        warnings: warnings.map(|warning| warning.message.clone()).collect(),
        findings: findings.clone(),
        notes: (judgement.waived.iter().filter(|it| it.rule == rule))
            .map(|it| format!("waived: {}", it.why))
            .collect(),
        ..TestResult::new(rule, verdict)
    }
}

/// How many refreshes there are, and the pictures of the last. If any is not as expected, the first
/// of those instead, each between what was expected and the difference.
fn pictures(trace: &Trace, panel: &Panel, policy: &Policy) -> (usize, Vec<(String, Picture)>) {
    let (mut last, mut compared, mut number) = (VecDeque::new(), Vec::new(), 0);
    let mut compare = |number: usize, expected: Option<&Picture>, shown: &Picture| {
        if let Some(expected) = expected.filter(|it| *it != shown && compared.len() < MOST_PICTURES)
        {
            let three = [
                ("expected", expected),
                ("actual", shown),
                ("difference", &difference(expected, shown)),
            ];
            compared.extend(
                three.map(|(what, picture)| (format!("refresh {number}: {what}"), picture.clone())),
            );
        }
    };
    each_picture(trace, panel, |_, picture| {
        let stored = policy.pictures.as_ref().and_then(|all| all.get(number));
        number += 1;
        compare(number, stored, picture);
        if last.len() == MOST_PICTURES {
            last.pop_front();
        }
        last.push_back((number, picture.clone()));
    });
    if let Some((_, shown)) = last.back() {
        compare(number, policy.image.as_ref(), shown);
    }
    if compared.is_empty() {
        compared.extend(
            last.into_iter()
                .map(|(number, picture)| (format!("refresh {number}"), picture)),
        );
    }
    (number, compared)
}

/// The first wrong picture between what was expected and the difference.
pub fn side_by_side(trace: &Trace, panel: &Panel, policy: &Policy) -> Option<Picture> {
    const GAP: u16 = 8;
    let (_, all) = pictures(trace, panel, policy);
    let three = all
        .first_chunk::<3>()
        .filter(|it| it[0].0.ends_with("expected"))?;
    let step = panel.width + GAP;
    Some(Picture::from_fn(
        3 * step - GAP,
        panel.height,
        |x, y| match x % step < panel.width {
            true => three[usize::from(x / step)].1.get(x % step, y),
            false => Ink::Blue,
        },
    ))
}
