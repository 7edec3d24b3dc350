//! `otp-write`: programming OTP changes a panel for good.

use inkbench_panel::{Hazard, Reception};

use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::rule::{Knowledge, Rule, each_step};

pub const RULE: Rule = Rule {
    id: "otp-write",
    summary: "a command programs the panel's OTP",
    trigger: "A command that programs one-time-programmable memory (OTP) is sent. On UltraChip parts these \
        are A0 and A1, and on colour controllers 90 and 91. On Solomon parts they are 2A, 30 and 36; on \
        most, also 08, and 39 with a byte other than 00; and on the SSD1683, also 16 and 17. On the \
        UC8159, a command that goes to its flash memory counts. One finding covers all such commands, and \
        any data sent in program mode. On a bench, inkbench blocks these commands before they reach the \
        panel.",
    allowed: "Reading OTP, loading a table from OTP, and staging options with command 37.",
    symptom: "a panel that is changed for good",
    fix: "Look for data that is sent as a command, or for a driver that is meant for another controller.",
    start: || each_step(|context, step, outcome| outcome.report(fault(context, step))),
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

fn fault(context: &Context, step: &Moment) -> Option<Fault> {
    let (panel, command) = (
        &context.panel,
        step.sent
            .filter(|command| command.reception != Reception::Deaf)?,
    );
    let voltage = || {
        panel
            .refuses_parameter(command.opcode, 0, *command.data.first()?)
            .filter(|hazard| matches!(hazard, Hazard::OtpVoltage { .. }))
    };
    let hazard = step
        .before
        .refuses_command(command.opcode)
        .or_else(voltage)?;
    let hint = "look for data that is sent as a command, or for a driver that is meant for another controller";
    Some(Fault::error(step.index, hazard.to_string(), hint).caused_by("otp"))
}
