//! `wrong-family`: traffic for another controller is one finding, not one for each command.

use inkbench_panel::memory::Memory;
use inkbench_trace::{Bytes, EventKind};

use crate::context::Context;
use crate::fault::Fault;
use crate::fit::{Fit, Opcodes};
use crate::outcome::Outcome;
use crate::rule::{Knowledge, Rule, afterwards};

pub const RULE: Rule = Rule {
    id: "wrong-family",
    level: "error",
    summary: "the commands are for another controller",
    trigger: "An opcode fits a controller if it is in that controller's table and is sent at least once \
        with the right number of bytes. The rule reports four cases. (1) Three or more opcodes are unknown \
        to the panel but known to a controller from the other maker, and more opcodes fit that controller \
        than fit the panel's. (2) There are eight or more different opcodes, and fewer than half fit. (3) \
        There are eight or more commands with three or more different opcodes, and none fits. (4) A \
        capture holds only I²C traffic. This finding replaces all other findings.",
    allowed: "A few commands for another controller in a sequence that otherwise fits. Commands for a \
        related controller from the same maker, if at least half of the opcodes fit.",
    needs: "Only the bytes sent.",
    symptom: "a new module of the same size shows nothing",
    fix: "Use the driver for this panel's controller, or name the right panel.",
    replaces: |id| id != "spi-framing",
    knows: Knowledge::Nothing,
    needs_commands: false,
    start: || afterwards(check),
    ..Rule::USUAL
};

/// A finding shows this many of the opcodes that do not fit.
const SHOWN: usize = 3;

/// Some displays need only this many opcodes. If they recur and none fits, that is no slip.
const FEWEST_OPCODES: usize = 3;

fn check(context: &Context, _: &Memory, outcome: &mut Outcome) {
    if let Some(fault) = only_i2c(context) {
        return outcome.report(fault);
    }
    let (panel, opcodes) = (&context.panel, Opcodes::of(context));
    let (total, share) = (opcodes.all().len(), panel.thresholds.family_fit);
    let own = context
        .controller()
        .members()
        .max_by_key(|it| opcodes.fitting(it))
        .unwrap_or(context.controller());
    let fitting = opcodes.fitting(own);
    let enough = panel.thresholds.family_opcodes;
    let other_device = total >= enough && !opcodes.enough_fit(own, share)
        || total >= FEWEST_OPCODES && opcodes.commands >= enough && fitting == 0;
    // An unknown relative may have any number of settings of its own, but it powers on and refreshes alike.
    let is_sent = |role| own.role(role).is_some_and(|it| opcodes.suits(it));
    let is_a_relative = context.controller().is_generic && is_sent("PON") && is_sent("DRF");
    let wrong = !is_a_relative && (other_device || opcodes.suit_other_maker(own));
    let mut shown: Vec<_> = opcodes.misfits(own).collect();
    shown.sort_unstable();
    shown.truncate(SHOWN);
    let Some(&first) = shown.first().filter(|_| wrong) else {
        if context.policy.no_panel && opcodes.fits(share).is_empty() {
            let doubt = "no controller fits, but there are too few opcodes to rule one out";
            outcome.doubts.push(doubt.to_owned());
        }
        return;
    };

    let message = if context.policy.no_panel {
        format!(
            "this does not look like any known panel: {fitting} of its {total} opcodes fit the closest controller"
        )
    } else {
        format!(
            "this does not look like {}: {fitting} of its {total} opcodes fit the {}",
            panel.id,
            context.controller()
        )
    };
    let mut hint = opcodes.fits(share).first().map_or_else(
        || "no known panel fits; check the device, and a capture's channels".to_owned(),
        better_panels,
    );
    let burns = |&opcode: &u8| !context.policy.no_panel && panel.controller().burns_otp(opcode);
    let burning: Vec<_> = opcodes.all().filter(burns).collect();
    if !burning.is_empty() {
        hint += &format!(
            "; on this panel, {} would write OTP for good",
            Bytes(&burning)
        );
    }
    outcome.report(
        Fault::error(first, message, hint)
            .showing(shown)
            .during(0..=usize::MAX),
    );
}

fn only_i2c(context: &Context) -> Option<Fault> {
    let has_spi = !context.commands.is_empty()
        || context
            .has_event(|kind| matches!(kind, EventKind::Data(_) | EventKind::Misframed { .. }));
    let mut events = context.trace.events.iter();
    let first = events.position(|event| matches!(event.kind, EventKind::I2c(_)));
    Some(Fault::error(
        first.filter(|_| !has_spi)?,
        "this does not look like a panel: all its traffic is I²C, and a panel's is SPI",
        "probe the panel's clock, data, CS and D/C; `inkbench decode` lists these transfers and any LM75's temperatures",
    ))
}

fn better_panels(best: &Fit) -> String {
    format!(
        "{} fit the {} ({}); use the right driver, or name the right panel",
        best.fitting,
        best.controller,
        best.panels().join(", ")
    )
}
