//! `unknown-opcode`: an opcode that the controller's table lacks.

use std::collections::BTreeMap;

use inkbench_panel::{Controller, Panel, SentCommand};
use inkbench_trace::Bytes;

use super::param_count::{is_short, is_stray};
use crate::context::Context;
use crate::fault::Fault;
use crate::rule::{Check, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "unknown-opcode",
    level: "warning",
    summary: "an opcode is not in the controller's table",
    trigger: "An opcode is not in the command table that `inkbench explain PANEL` lists. Each such opcode \
        gives one finding. The finding is never an error, because a controller may have more commands than \
        any datasheet lists.",
    allowed: "Opcodes that are only in the controller's own datasheet. A byte with no data straight after \
        a command that has too few parameters; param-count reports that instead.",
    symptom: "one feature, often sleep, does nothing",
    fix: "Look the command up in this controller's table.",
    start,
    ..Rule::USUAL
};

fn start() -> Box<dyn Check> {
    let mut follows_short = false;
    each_step(move |context, step, outcome| {
        let Some(command) = step.command() else {
            return;
        };
        let controller = context.controller();
        let is_lost_parameter = std::mem::replace(&mut follows_short, is_short(context, command))
            && is_stray(context, command);
        if controller.command(command.opcode).is_none()
            && !controller.burns_otp(command.opcode)
            && !is_lost_parameter
        {
            let message = format!(
                "{:02X} is not a command of the {}",
                command.opcode,
                context.controller()
            );
            outcome.report(Fault::warning(step.index, message, hint(context, command)));
        }
    })
}

fn hint(context: &Context, command: &SentCommand) -> String {
    let sleep = context
        .panel
        .sleep_command()
        .filter(|(_, data)| *data == [0xA5] && *command.data == **data);
    let meant = sleep.map(|(opcode, data)| {
        format!(
            "{} is the parameter of {}",
            Bytes(data),
            context.panel.command_name(opcode)
        )
    });
    // Relatives agree, so each meaning is given once.
    let mut meanings = BTreeMap::new();
    for controller in Panel::built_in()
        .map(Panel::controller)
        .chain(Controller::all())
    {
        if let Some(row) = controller
            .command(command.opcode)
            .filter(|it| !it.is_vendor_setting())
        {
            meanings.entry(&row.title).or_insert(controller);
        }
    }
    let elsewhere = meanings
        .iter()
        .map(|(title, controller)| format!("on the {controller} it is \"{title}\""));
    let clues: Vec<_> = meant.into_iter().chain(elsewhere).collect();
    if clues.is_empty() {
        "no known controller has this command; if yours does, give `--allow unknown-opcode`"
            .to_owned()
    } else {
        clues.join("; ")
    }
}
