//! What a rule may consult: the whole trace, and the state at each event.

use std::sync::Arc;

use inkbench_measure::{Finding, Level, Severity, Span, show_duration};
use inkbench_panel::{Panel, Tracker};
use inkbench_trace::{Event, EventKind, Trace};

use crate::busy::{Period, periods};
use crate::times::Times;

/// An excerpt only counts the data of a longer command.
const EXCERPT_BYTES: usize = 16;

/// Events are named by their index in the trace.
pub(crate) struct Context<'a> {
    pub trace: &'a Trace,
    pub panel: Arc<Panel>,
    pub times: Times<'a>,
    pub periods: Vec<Period>,
    /// Each `busy` line.
    pub busy_lines: Vec<(usize, Level)>,
    /// Whether each event is in a `stress` or `probe` section, and so gives no finding.
    pub exempt: Vec<bool>,
}

/// One event, as the rules meet it.
pub(crate) struct Step<'a> {
    pub index: usize,
    pub kind: &'a EventKind,
    /// The controller's state ahead of the event.
    pub before: &'a Tracker,
    /// The BUSY period that the event falls in.
    pub period: Option<&'a Period>,
    pub exempt: bool,
}

impl<'a> Context<'a> {
    pub fn new(trace: &'a Trace, panel: &Panel) -> Self {
        let panel = Arc::new(panel.clone());
        let times = Times::new(trace);
        let (mut stress, mut probe) = (false, false);
        let (mut busy_lines, mut exempt) = (Vec::new(), Vec::new());
        for (index, event) in trace.events.iter().enumerate() {
            match event.kind {
                EventKind::Stress(on) => stress = on,
                EventKind::Probe(on) => probe = on,
                EventKind::Busy { level, .. } => busy_lines.push((index, level)),
                _ => {}
            }
            exempt.push(stress || probe);
        }
        Self {
            trace,
            periods: periods(trace, &panel, &times),
            panel,
            times,
            busy_lines,
            exempt,
        }
    }

    pub fn replay(&self, mut visit: impl FnMut(&Step)) {
        let mut tracker = Tracker::new(Arc::clone(&self.panel));
        let mut periods = self.periods.iter().peekable();
        for (index, Event { kind, .. }) in self.trace.events.iter().enumerate() {
            while periods.next_if(|period| period.end < index).is_some() {}
            let period = periods
                .peek()
                .copied()
                .filter(|period| period.start() < index);
            visit(&Step {
                index,
                kind,
                before: &tracker,
                period,
                exempt: self.exempt[index],
            });
            follow(&mut tracker, kind);
        }
    }

    /// A finding at `event` that also shows the `related` ones. The judge fills in the rule.
    pub fn finding(
        &self,
        level: Severity,
        event: usize,
        related: &[usize],
        message: String,
        hint: String,
    ) -> Finding {
        let mut shown = [related, &[event]].concat();
        shown.sort_unstable();
        shown.dedup();
        Finding {
            rule: String::new(),
            level,
            time_s: self.times.at(event).map(|time| time.as_secs_f64()),
            message,
            hint,
            line: self.trace.events[event].line,
            count: 1,
            section: None,
            excerpt: shown
                .into_iter()
                .map(|event| excerpt(&self.trace.events[event]))
                .collect(),
        }
    }

    /// Such as `12 (DRF)`.
    pub fn command_name(&self, opcode: u8) -> String {
        match self.panel.controller().command(opcode) {
            Some(command) => format!("{opcode:02X} ({})", command.name),
            None => format!("{opcode:02X}"),
        }
    }

    /// Such as `line 7` or `at 20.1 ms`.
    pub fn place(&self, event: usize) -> String {
        match (self.trace.events[event].line, self.times.at(event)) {
            (Some(line), _) => format!("on line {line}"),
            (None, Some(time)) => format!("at {}", show_duration(time)),
            (None, None) => format!("in event {}", event + 1),
        }
    }
}

pub(crate) fn follow(tracker: &mut Tracker, kind: &EventKind) {
    match kind {
        EventKind::Command { opcode, data } => {
            tracker.command(*opcode);
            tracker.data(data);
        }
        EventKind::Ram { opcode, .. } => tracker.command(*opcode),
        EventKind::Data(data) => tracker.data(data),
        EventKind::Reset(level) => tracker.reset_pin(*level),
        EventKind::Busy { level, .. } => tracker.busy_pin(*level),
        EventKind::Power(on) => tracker.supply(*on),
        _ => {}
    }
}

pub(crate) fn opcode_of(kind: &EventKind) -> Option<u8> {
    match kind {
        EventKind::Command { opcode, .. } | EventKind::Ram { opcode, .. } => Some(*opcode),
        _ => None,
    }
}

/// One figure if both bounds read alike, else both.
pub(crate) fn show_span(span: Span) -> String {
    let (least, most) = (show_duration(span.least), show_duration(span.most));
    if least == most {
        least
    } else {
        format!("{least} to {most}")
    }
}

/// The event on one line, after its line number if it has one.
fn excerpt(event: &Event) -> String {
    let (kind, more) = match &event.kind {
        EventKind::Command { opcode, data } if data.len() > EXCERPT_BYTES => (
            EventKind::Command {
                opcode: *opcode,
                data: Vec::new(),
            },
            format!(" … ({} bytes)", data.len()),
        ),
        kind => (kind.clone(), String::new()),
    };
    let number = event.line.map(|line| line.to_string()).unwrap_or_default();
    format!("{number:>5} | {}{more}", Event { kind, ..*event })
}
