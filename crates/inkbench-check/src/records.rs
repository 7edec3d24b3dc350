//! A judgement as the records of a run whose tests are the rules, so that every report can show it.

use std::collections::VecDeque;

use inkbench_measure::{
    Header, Judgement, NamedPicture, Overview, PlannedTest, RECORDS_FORMAT, Record, RigFacts,
    Severity, TestResult, Unsettled, Verdict,
};
use inkbench_panel::Panel;
use inkbench_trace::Trace;

use crate::overview::overview;
use crate::{Policy, RULES, each_picture};

/// A report shows the last this many.
const MOST_PICTURES: usize = 24;
/// A record lists the first this many.
const MOST_BUSY_PERIODS: usize = 2000;

/// `source` names the trace.
pub fn records(
    source: &str,
    trace: &Trace,
    panel: &Panel,
    policy: &Policy,
    judgement: &Judgement,
) -> Vec<Record> {
    // What belongs to no rule, such as a refusal of the guard, must keep the report from passing too.
    let mut ids: Vec<_> = RULES.iter().map(|rule| rule.id).collect();
    let doubts = judgement.inconclusive.iter().map(|it| it.rule.as_str());
    for id in (judgement.findings.iter().map(|it| it.rule.as_str())).chain(doubts) {
        if !ids.contains(&id) {
            ids.push(id);
        }
    }
    let planned = |id: &&str| PlannedTest {
        id: (*id).to_owned(),
        required: policy.requires(id),
        repeats: 1,
    };
    let header = Header {
        format: RECORDS_FORMAT,
        version: env!("CARGO_PKG_VERSION").to_owned(),
        started: jiff::Timestamp::now(),
        panel: panel.facts(),
        serial: None,
        rig: RigFacts {
            simulated: trace.simulated,
            ..RigFacts::default()
        },
        plan: "rules".to_owned(),
        traffic: Some(source.to_owned()),
        sweep: None,
        tests: ids.iter().map(planned).collect(),
        not_observable: Vec::new(),
    };
    let named = (!policy.no_panel).then_some(panel);
    let (refreshes, mut pictures) = named.map(|it| pictures(trace, it)).unwrap_or_default();
    let overview = Overview {
        refreshes,
        ..overview(trace, named, judgement)
    };
    let results = ids.iter().map(|&rule| {
        let mut result = result(rule, judgement);
        match rule {
            "busy-duration" => {
                let (all, kept) = (judgement.busy.len(), MOST_BUSY_PERIODS);
                result.evidence.busy = judgement.busy.iter().take(kept).cloned().collect();
                let note = format!("the BUSY plot has the first {kept} of {all} periods");
                result.notes.extend((all > kept).then_some(note));
            }
            "spi-timing" => result.evidence.ac.clone_from(&judgement.ac),
            "image-match" => result.evidence.pictures = std::mem::take(&mut pictures),
            _ => {}
        }
        Record::Test(Box::new(result))
    });
    let elapsed_s = trace
        .events
        .iter()
        .rev()
        .find_map(|event| event.time)
        .unwrap_or_default()
        .as_secs_f64();
    [Record::Start(Box::new(header))]
        .into_iter()
        .chain(results)
        .chain([
            Record::Traffic(Box::new(overview)),
            Record::End { elapsed_s },
        ])
        .collect()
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
        ..TestResult::new(rule, verdict)
    }
}

/// How many refreshes there are, and the pictures of the last.
fn pictures(trace: &Trace, panel: &Panel) -> (usize, Vec<NamedPicture>) {
    let (mut last, mut number) = (VecDeque::new(), 0);
    each_picture(trace, panel, |_, picture| {
        number += 1;
        if last.len() == MOST_PICTURES {
            last.pop_front();
        }
        last.push_back((number, picture.clone()));
    });
    let named = (last.iter()).map(|(number, picture)| picture.named(format!("refresh {number}")));
    (number, named.collect())
}
