//! `param-count`: a command with too few or too many parameters.

use inkbench_measure::Severity;
use inkbench_panel::{Controller, SentCommand};

use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::rule::{Rule, each_step};

pub const RULE: Rule = Rule {
    id: "param-count",
    level: "error or warning",
    summary: "a command has too few or too many parameters",
    trigger: "Too few parameters are an error, and too many are a warning. Too many are an error where the \
        extra bytes shift the fields: in UltraChip command 61, UC8151 command 90, Solomon command 44, and \
        an SSD1608 waveform table that has a later controller's length. If the panel's datasheet does not \
        give the command's layout, the finding is always a warning.",
    allowed: "Other parameter counts that the controller accepts, which `inkbench explain PANEL` lists. A \
        read command whose reply is not read. The last command of a trace that has no `end` line.",
    symptom: "a setting has no effect, or the picture folds over",
    fix: "Send every parameter, with D/C high.",
    start: || each_step(|context, step, outcome| outcome.report(fault(context, step))),
    ..Rule::USUAL
};

/// Whether a command lacks parameters that it needs.
pub fn is_short(context: &Context, command: &SentCommand) -> bool {
    let row = context.controller().command(command.opcode);
    row.is_some_and(|row| !row.accepts(command.count) && Some(command.count) < row.count)
}

/// Whether a command is most likely a parameter that was sent with D/C low.
pub fn is_stray(context: &Context, command: &SentCommand) -> bool {
    command.count == 0 && context.controller().command(command.opcode).is_none()
}

fn fault(context: &Context, step: &Moment) -> Option<Fault> {
    let (panel, command) = (&context.panel, step.command()?);
    let row = panel.controller().command(command.opcode)?;
    let (wanted, given) = (row.count?, command.count);
    let short = is_short(context, command);
    let fits = row.accepts(given)
        || row.also_in_colour.contains(&given) && step.before.in_three_colours() != Some(false)
        // A host with no input wire clocks a reply out by writing.
        || row.reads > 0 && given <= row.reads;
    let is_another_rules =
        given == 0 && (row.table || context.controller().is_sleep_opcode(command.opcode));
    let unfinished = command.cut && (short || row.also.iter().any(|&count| count > given));
    if fits || is_another_rules || unfinished {
        return None;
    }
    let later_table = row.table
        && context.controller().is_solomon()
        && (wanted..=given).contains(&panel.thresholds.later_table)
        && wanted < panel.thresholds.later_table;
    let harms = (short || row.surplus_moves_fields || later_table)
        && row.listed
        && !row.tolerated.contains(&given);
    let missing: Vec<_> = row
        .fields
        .iter()
        .filter(|field| field.value(&command.data).is_none())
        .map(|field| field.name.as_str())
        .collect();
    let stray = context
        .command_from(command.event + 1)
        .filter(|next| short && is_stray(context, next));
    let takes_this_table = |it: &Controller| {
        it.command(row.opcode)
            .is_some_and(|own| own.table && own.count == Some(given))
    };
    let owner = (row.table && context.controller().is_solomon())
        .then(|| Controller::all().find(|it| takes_this_table(it)))
        .flatten();
    let hint = match (stray, owner) { (Some(next), _) => format!(
            "the next command, {:02X}, is unknown: it is probably the parameter, sent with D/C low",
            next.opcode
        ),
        (_, Some(owner)) => format!("a table of this length is for the {owner}: is this the driver for another version of the panel?"),
_ if later_table => "a table of this length is for a later controller: is this the driver for another version of the panel?".to_owned(),
_ if short && !missing.is_empty() => format!("send {} too", missing.join(", ")),
        _ => format!("send exactly {wanted}"),
    };
    let unit = if wanted == 1 { "byte" } else { "bytes" };
    let message = format!(
        "{} takes {wanted} {unit}, but is given {given}",
        context.panel.command_name(command.opcode)
    );
    let level = if harms {
        Severity::Error
    } else {
        Severity::Warning
    };
    Some(
        Fault::new(level, step.index, message, hint)
            .showing(stray.map(|next| next.event))
            .during(context.picture_of(step.index)),
    )
}
