//! What a trace proves about when its events happened.

use std::time::Duration;

use inkbench_measure::Span;
use inkbench_trace::{EventKind, Trace};

/// The stretch of a trace that one `slack` line covers.
struct Stretch {
    first_event: usize,
    start: Duration,
    /// The slack of this stretch and of all before it.
    total: Duration,
}

pub(crate) struct Times<'a> {
    trace: &'a Trace,
    /// An event without a time has that of the one before it.
    times: Vec<Option<Duration>>,
    stretches: Vec<Stretch>,
    last_stated: Option<usize>,
    /// Each `gap` line, with the sum of all gaps so far.
    gaps: Vec<(usize, Duration)>,
}

impl<'a> Times<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        let mut stretches = vec![Stretch {
            first_event: 0,
            start: Duration::ZERO,
            total: Duration::ZERO,
        }];
        let mut times = Vec::with_capacity(trace.events.len());
        let mut gaps: Vec<(usize, Duration)> = Vec::new();
        let (mut now, mut total) = (None, Duration::ZERO);
        for (first_event, event) in trace.events.iter().enumerate() {
            now = event.time.or(now);
            times.push(now);
            if let EventKind::Gap(gap) = event.kind {
                gaps.push((
                    first_event,
                    gaps.last().map_or(gap, |(_, sum)| sum.saturating_add(gap)),
                ));
            }
            if let EventKind::Slack(slack) = event.kind {
                total = total.saturating_add(slack);
                stretches.push(Stretch {
                    first_event,
                    start: now.unwrap_or_default(),
                    total,
                });
            }
        }
        Self {
            trace,
            times,
            stretches,
            last_stated: trace.events.iter().rposition(|event| event.time.is_some()),
            gaps,
        }
    }

    pub fn at(&self, event: usize) -> Option<Duration> {
        self.times[event]
    }

    /// The last event that has a time of its own.
    pub fn last_stated(&self) -> Option<usize> {
        self.last_stated
    }

    /// How long before its time an event may have happened.
    fn lead(&self, event: usize) -> Duration {
        let within = match self.trace.events[event].kind {
            EventKind::Busy { within, .. } => within,
            _ => Duration::ZERO,
        };
        within + self.trace.sampled.unwrap_or_default()
    }

    /// The time from one event to a later one, if the later one states its time.
    pub fn between(&self, earlier: usize, later: usize) -> Option<Span> {
        let from = self.at(earlier)?;
        let shown = self.trace.events[later].time?.saturating_sub(from);
        let stretch = |event| {
            self.stretches
                .partition_point(|stretch| stretch.first_event <= event)
                - 1
        };
        let mut first = stretch(earlier);
        if !self.lead(earlier).is_zero() {
            let earliest = from.saturating_sub(self.lead(earlier));
            first = self.stretches[..first + 1]
                .partition_point(|stretch| stretch.start < earliest)
                .saturating_sub(1);
        }
        let before = first
            .checked_sub(1)
            .map_or(Duration::ZERO, |stretch| self.stretches[stretch].total);
        let slack = self.stretches[stretch(later)].total - before;
        Some(Span {
            least: shown.saturating_sub(self.lead(later)),
            most: (shown + self.lead(earlier)).saturating_add(slack),
        })
    }

    /// The time that the host made sure of, between two events that both state theirs. A bench's
    /// slack does not count, since a faster host has none; nor does a wait that it did not see.
    pub fn ensured(&self, earlier: usize, later: usize) -> Option<Span> {
        let [from, to] = [earlier, later].map(|event| self.trace.events[event].time);
        let shown = to?.saturating_sub(from?);
        let unseen = self.gaps_before(later) - self.gaps_before(earlier);
        Some(Span {
            least: shown.saturating_sub(self.lead(later) + unseen),
            most: shown + self.lead(earlier),
        })
    }

    pub fn has_gap_between(&self, earlier: usize, later: usize) -> bool {
        self.gaps_before(later) > self.gaps_before(earlier)
    }

    fn gaps_before(&self, event: usize) -> Duration {
        let count = self.gaps.partition_point(|(gap, _)| *gap < event);
        self.gaps[..count]
            .last()
            .map_or(Duration::ZERO, |(_, sum)| *sum)
    }

    /// Whether the edge `later`, though written after `earlier`, may have come before it.
    pub fn may_be_swapped(&self, earlier: usize, later: usize) -> bool {
        let shown = self
            .at(later)
            .zip(self.at(earlier))
            .map(|(later, earlier)| later.saturating_sub(earlier));
        shown.unwrap_or_default() < self.lead(later)
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("10ms cmd 12\n30ms busy high", (0, 1), (20, 20))]
    #[case("sampled 1ms\n10ms cmd 12\n30ms busy high", (0, 1), (19, 21))]
    #[case("10ms busy low within 2ms\n30ms busy high within 3ms", (0, 1), (17, 22))]
    #[case("0 slack 9ms\n5ms slack 1ms\n10ms cmd 12\nslack 2ms\n30ms busy high\nslack 9ms", (2, 4), (20, 23))]
    #[case("0 slack 9ms\n9ms slack 1ms\n10ms busy low within 2ms\n30ms busy high", (2, 3), (20, 32))]
    fn a_span_holds_every_doubt_that_it_crosses(
        #[case] lines: &str,
        #[case] events: (usize, usize),
        #[case] ms: (u128, u128),
    ) {
        let trace = format!("inkbench trace 1\n{lines}").parse().unwrap();
        let span = Times::new(&trace).between(events.0, events.1).unwrap();
        assert_eq!((span.least.as_millis(), span.most.as_millis()), ms);
    }
}
