//! `over-voltage`: what the guard refuses on a bench, in traffic that has not passed one.

use inkbench_panel::{Hazard, Reception};

use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Knowledge, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "over-voltage",
    summary: "a command sets a rail above its maximum voltage",
    trigger: "A parameter sets a source, gate or VCOM rail higher than the controller's datasheet or the \
        panel file allows. On a bench, inkbench blocks the command before it reaches the panel.",
    allowed: "A voltage that is exactly at the maximum.",
    symptom: "a film that ages fast, or a controller that breaks",
    fix: "Take the voltages from the panel's datasheet, and check that the driver is for this controller.",
    start: || each_step(step),
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

fn step(context: &Context, step: &Moment, outcome: &mut Outcome) {
    let Some(command) = step.sent.filter(|it| it.reception == Reception::Heard) else {
        return;
    };
    let panel = &context.panel;
    let hazard = panel
        .controller()
        .members()
        .flat_map(|it| it.rails.values())
        .filter(|rail| rail.opcode == command.opcode)
        .filter_map(|rail| {
            panel.refuses_parameter(rail.opcode, rail.index, *command.data.get(rail.index)?)
        })
        .find(|hazard| matches!(hazard, Hazard::Voltage { .. }));
    let hint = "take the voltages from the panel's datasheet, and check that the driver is for this controller";
    outcome.report(hazard.map(|hazard| Fault::error(step.index, hazard.to_string(), hint)));
}
