//! `wrong-family`: traffic for another controller is one finding, not one for each command.

use std::collections::{BTreeMap, BTreeSet};

use inkbench_panel::{Command, Family, Panel};
use inkbench_trace::Bytes;

use crate::Rule;
use crate::context::{Context, Step};
use crate::fault::Fault;
use crate::memory::Memory;
use crate::rule::{Check, Outcome};

pub const RULE: Rule = Rule {
    id: "wrong-family",
    level: "error",
    summary: "the commands are for another controller",
    trigger: "An opcode fits a family if it is in that family's table and is sent at least once with the right \
        number of bytes. Either three or more opcodes are unknown to the panel but known to a family of the \
        other maker, and more opcodes fit that family than fit the panel's; or there are eight or more \
        opcodes, and fewer than half fit. This finding replaces all others.",
    allowed: "A few foreign commands in a sequence that otherwise fits. A relative by the same maker, if half \
        or more of the opcodes fit.",
    needs: "Bytes only.",
    symptom: "a new module of the same size shows nothing",
    fix: "Use the driver for this panel's controller, or name the right panel.",
    replaces: |id| id != "spi-framing",
    start: || Box::new(WrongFamily::default()),
    ..Rule::USUAL
};

/// Fewer opcodes of the other maker than this may be slips.
const FOREIGN_OPCODES: usize = 3;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Length {
    written: usize,
    read: usize,
}

impl Length {
    /// A capture's reads were told by the named panel's table, so to another they may be writes.
    fn fits(self, command: &Command) -> bool {
        let count = if self.read <= command.reads {
            self.written
        } else {
            self.written + self.read
        };
        match command.ram {
            Some(_) => count > 0,
            None => command.accepts(count) || command.also_in_colour.contains(&count),
        }
    }
}

#[derive(Default)]
struct WrongFamily {
    /// Each opcode's first event, and the lengths that it came with.
    sent: BTreeMap<u8, (usize, BTreeSet<Length>)>,
}

impl Check for WrongFamily {
    fn step(&mut self, _: &Context, step: &Step) {
        if let Some(command) = step.sent.filter(|_| !step.exempt) {
            let (_, lengths) = self
                .sent
                .entry(command.opcode)
                .or_insert((step.index, BTreeSet::new()));
            lengths.insert(Length {
                written: command.count,
                read: command.read,
            });
        }
    }

    fn finish(self: Box<Self>, context: &Context, _: &Memory) -> Outcome {
        let (panel, total) = (&context.panel, self.sent.len());
        let fit = |family| total - self.misfits(family).count();
        let enough_fit = |family| fit(family) as f64 >= total as f64 * panel.thresholds.family_fit;
        let other_maker = Family::ALL.into_iter().any(|other| {
            let foreign = |&&opcode: &&u8| {
                panel.controller().command(opcode).is_none()
                    && other.controller().command(opcode).is_some()
            };
            other.is_solomon() != panel.family.is_solomon()
                && self.sent.keys().filter(foreign).count() >= FOREIGN_OPCODES
                && fit(other) > fit(panel.family)
        });
        let other_device = total >= panel.thresholds.family_opcodes && !enough_fit(panel.family);
        let mut shown: Vec<_> = self.misfits(panel.family).collect();
        shown.sort_unstable();
        shown.truncate(FOREIGN_OPCODES);
        let Some(&first) = shown.first().filter(|_| other_maker || other_device) else {
            return Outcome::default();
        };

        let message = format!(
            "this does not look like {}: {} of its {total} opcodes fit the {}",
            panel.id,
            fit(panel.family),
            panel.family
        );
        let mut hint = match Family::ALL
            .into_iter()
            .rev()
            .max_by_key(|&family| fit(family))
            .filter(|&best| enough_fit(best))
        {
            Some(best) => {
                let ids: Vec<_> = Panel::of_family(best)
                    .map(|panel| panel.id.as_str())
                    .collect();
                format!(
                    "{} fit the {best} ({}); use the right driver, or name the right panel",
                    fit(best),
                    ids.join(", ")
                )
            }
            None => "no known panel fits; check the device, and a capture's channels".to_owned(),
        };
        let burning: Vec<_> = self
            .sent
            .keys()
            .copied()
            .filter(|&opcode| panel.controller().burns_otp(opcode))
            .collect();
        if !burning.is_empty() {
            hint += &format!(
                "; on this panel, {} would write OTP for good",
                Bytes(&burning)
            );
        }
        Outcome::of([Fault::error(first, message, hint)
            .showing(shown)
            .during(0..=usize::MAX)])
    }
}

impl WrongFamily {
    /// The first event of each opcode that does not fit.
    fn misfits(&self, family: Family) -> impl Iterator<Item = usize> {
        self.sent
            .iter()
            .filter_map(move |(&opcode, (first, lengths))| {
                let command = family.controller().command(opcode);
                let fits = command
                    .is_some_and(|command| lengths.iter().any(|length| length.fits(command)));
                (!fits).then_some(*first)
            })
    }
}
