//! Chooses the stretches of a capture whose edges a report draws.

use inkbench_measure::{AcBasis, AcRole, AcRow, Finding, Judgement, Status, Window};
use inkbench_trace::{EventKind, Trace};

const MOST_WINDOWS: usize = 24;
/// Their findings are drawn even with no span. `spi-timing` is shown by its rows.
const RULES_WITH_A_PLACE: [&str; 5] = [
    "spi-framing",
    "busy-command",
    "busy-absent",
    "busy-stuck",
    "busy-polarity",
];
/// Around such a place there is room for a word and a half.
const CLOCKS_AROUND_A_PLACE: f64 = 14.0;
const LEAST_SAMPLES_AROUND: f64 = 6.0;

/// The windows, errors first, and what to say of any that are left out.
pub(super) fn wanted(
    trace: &Trace,
    judgement: &Judgement,
    length_s: Option<f64>,
) -> (Vec<Window>, Option<String>) {
    let timings = trace.events.iter().filter_map(|event| match event.kind {
        EventKind::Timing(timing) => Some(timing),
        _ => None,
    });
    let period = timings.clone().find(|it| it.role == AcRole::WritePeriod);
    let stated_ns = trace.sampled.unwrap_or_default().as_nanos() as f64;
    let sample_ns = period.map_or(stated_ns, |period| period.uncertainty_ns);
    let clock_ns = period.map_or(0.0, |period| period.ns);

    let findings = (judgement.findings.iter()).filter_map(|it| of_finding(it, clock_ns));
    let rows = judgement.ac.iter().filter_map(|row| of_row(row, clock_ns));
    let mut windows: Vec<_> = findings.chain(rows).collect();
    windows.sort_by_key(|(window, _)| match window.outcome.as_str() {
        "error" | "fail" => 0,
        "warning" => 1,
        _ => 2,
    });
    let left_out = (windows.len() > MOST_WINDOWS).then(|| {
        format!(
            "Only the first {MOST_WINDOWS} of {} are drawn.",
            windows.len()
        )
    });
    windows.truncate(MOST_WINDOWS);

    let end_ns = length_s.unwrap_or_default() * 1e9;
    let framed = windows.into_iter().map(|(window, around_ns)| {
        let around_ns = around_ns.max(LEAST_SAMPLES_AROUND * sample_ns);
        Window {
            from_ns: (window.span_ns[0] - around_ns).max(0.0),
            to_ns: (window.span_ns[0] + reach_ns(&window) + around_ns).min(end_ns),
            sample_ns,
            ..window
        }
    });
    (framed.collect(), left_out)
}

/// The span or its limit, whichever is longer.
fn reach_ns(window: &Window) -> f64 {
    let limits = [window.min_ns, window.max_ns].into_iter().flatten();
    limits.fold(window.span_ns[1] - window.span_ns[0], f64::max)
}

/// The window, and how much to show on each side of it.
fn of_finding(finding: &Finding, clock_ns: f64) -> Option<(Window, f64)> {
    let ns = |seconds: f64| (seconds * 1e9).round();
    let mut window = Window {
        name: finding.rule.clone(),
        outcome: finding.level.to_string(),
        message: finding.message.clone(),
        span_ns: [ns(finding.time_s?); 2],
        ..Window::default()
    };
    let Some(span) = finding.span else {
        let has_place = RULES_WITH_A_PLACE.contains(&finding.rule.as_str());
        return has_place.then_some((window, CLOCKS_AROUND_A_PLACE * clock_ns));
    };
    window.span_ns = [ns(span.from_s), ns(span.to_s)];
    match span.limit_s {
        Some(limit) if limit < span.to_s - span.from_s => window.max_ns = Some(ns(limit)),
        limit => window.min_ns = limit.map(ns),
    }
    let around_ns = reach_ns(&window) / 4.0;
    Some((window, around_ns))
}

fn of_row(row: &AcRow, clock_ns: f64) -> Option<(Window, f64)> {
    if row.basis != AcBasis::Measured || matches!(row.status, Status::Pass | Status::Unjudged) {
        return None;
    }
    let end_ns = (row.time_s? * 1e9).round();
    let in_ns = |bound: Option<f64>| Some(row.limit.unit.duration(bound?)?.as_nanos() as f64);
    let window = Window {
        name: row.symbol.clone(),
        outcome: row.status.to_string(),
        message: row.parameter.clone(),
        span_ns: [end_ns - row.value_ns?, end_ns],
        min_ns: in_ns(row.limit.min),
        max_ns: in_ns(row.limit.max),
        ..Window::default()
    };
    // A clock period on each side shows what the edges belong to, unless it would dwarf them.
    let reach = reach_ns(&window);
    Some((window, clock_ns.max(reach).min(reach * 8.0)))
}
