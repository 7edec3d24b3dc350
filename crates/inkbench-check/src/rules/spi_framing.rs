//! `spi-framing`: bytes that are cut or marked wrongly are not the bytes that were meant.

use std::ops::RangeInclusive;

use inkbench_panel::SentCommand;
use inkbench_panel::memory::Memory;
use inkbench_trace::{EventKind, FramingPin, Wire};

use crate::context::{Context, Moment};
use crate::events::restarts;
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Cites, Knowledge, Rule};

pub const RULE: Rule = Rule {
    id: "spi-framing",
    summary: "bytes are cut short, or D/C does not mark them properly",
    trigger: "The rule reports three things. Chip select is released or D/C changes in the middle of a \
        word, as when 9-bit words are sent on a 4-wire bus or the reverse. Data arrives after a reset with \
        no command before it. Sixteen or more commands in a row have no data, although some of them need \
        data. This finding replaces all other findings.",
    allowed: "Chip select raised between any two bytes, or held through a command and its data. Runs of \
        status polls or of no-operation commands. A frame cut off by the start or end of a capture. If a \
        capture is sampled too slowly to count a word's clocks, the result is inconclusive.",
    needs: "A capture of the pins, to see faults inside a word. The other checks need only the bytes sent.",
    symptom: "nothing at all, or garbage",
    fix: "Flush the bus before moving chip select or D/C, and check for swapped pins.",
    knows: Knowledge::Nothing,
    needs_commands: false,
    cites: Cites::Nothing,
    replaces: |_| true,
    explained_by: &["wrong-family"],
    start: || Box::new(SpiFraming::default()),
    ..Rule::USUAL
};

/// No other rule's error explains a fault with this span.
const CERTAIN: RangeInclusive<usize> = RangeInclusive::new(1, 0);

#[derive(Default)]
struct SpiFraming {
    /// Whatever went wrong first, the rest follows from it.
    first: Option<Fault>,
    /// The reset that no command has followed yet.
    reset: Option<usize>,
}

impl Check for SpiFraming {
    fn step(&mut self, context: &Context, step: &Moment, _: &mut Outcome) {
        let (count, message, hint) = match *step.kind {
            EventKind::Misframed { pin, count } => {
                let (message, hint) = match pin {
                    FramingPin::Cs if context.trace.wire == Wire::Three => (
                        "chip select ends inside a 9-bit word",
                        "flush the bus before raising chip select; 8-bit words need a D/C wire, BS low and --wire 4",
                    ),
                    FramingPin::Cs => (
                        "chip select ends inside a byte",
                        "flush the bus before raising chip select; 9-bit words need BS high and --wire 3",
                    ),
                    FramingPin::Dc => (
                        "D/C changes inside a byte",
                        "flush the bus before changing D/C",
                    ),
                };
                (count, message, hint)
            }
            EventKind::Data(_) if self.reset.is_some() => (
                1,
                "data is sent with no command since the reset",
                "D/C must be low for a command: check for a stuck or swapped pin",
            ),
            _ => {
                self.reset = restarts(step.kind)
                    .then_some(step.index)
                    .or(self.reset)
                    .filter(|_| step.sent.is_none());
                return;
            }
        };
        if self.first.is_none() && !step.exempt {
            let fault = Fault::error(step.index, message, hint).counting(count);
            self.first = Some(fault.showing(self.reset).during(CERTAIN));
        }
    }

    fn finish(&mut self, context: &Context, _: &Memory, outcome: &mut Outcome) {
        if let Some(event) = context.undersampled {
            return outcome.doubts.push(format!(
                    "the capture is too slow to decode: {} its edges come within a sample of each other, and \
                     the framing does not confirm the words; sample at four times the clock or more, with \
                     chip select probed",
                    context.place(event)
                ));
        }
        let faults = self.first.take().into_iter().chain(only_commands(context));
        outcome.report(faults.min_by_key(|fault| (fault.span != CERTAIN, fault.event)));
    }
}

/// With D/C stuck low, every parameter is taken for a command.
fn only_commands(context: &Context) -> Option<Fault> {
    let controller = context.controller();
    let needs_data = |command: &&SentCommand| {
        controller
            .command(command.opcode)
            .is_some_and(|row| row.ram.is_some() || row.count > Some(0))
    };
    let commands: Vec<_> = context.judged_commands().collect();
    let run = commands
        .split(|command| command.count + command.read > 0)
        .find(|run| {
            // Polls do not lengthen a run.
            let counted = run
                .iter()
                .filter(|command| !controller.allows_while_busy(command.opcode));
            counted.count() >= context.panel.thresholds.commands_without_data
                && run.iter().any(needs_data)
        })?;
    let message = format!(
        "{} commands in a row have no data, though some need it",
        run.len()
    );
    let fault = Fault::error(
        run.first()?.event,
        message,
        "D/C is stuck low, or is on another pin",
    );
    Some(if run.len() == commands.len() {
        fault.during(CERTAIN)
    } else {
        fault
    })
}
