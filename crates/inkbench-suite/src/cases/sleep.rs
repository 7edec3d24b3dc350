use inkbench_panel::{Panel, SleepMode};
use inkbench_rig::contact::{answers, fall_asleep, powers_on, status_is_valid};
use inkbench_rig::{Booster, Halt, Wires};
use inkbench_trace::Bytes;

use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::Test;

pub const IGNORES: Test = Test {
    id: "sleep/ignores",
    summary: "A sleeping panel ignores commands",
    method: "The panel must first answer while awake. Then, after each of its sleep commands, it must \
        ignore a power-on command, and also a status read if the panel can be read.",
    measures: &[],
    lacks,
    run: ignores,
};

pub const WAKES: Test = Test {
    id: "sleep/wakes",
    summary: "A reset wakes a sleeping panel",
    method: "For each of the panel's sleep commands, the test confirms that the panel is asleep and then \
        sends the normal set-up sequence, which starts with a reset. The panel must then power on and off \
        as usual.",
    measures: &[],
    lacks,
    run: wakes,
};

pub fn lacks(panel: &Panel) -> Option<&'static str> {
    panel
        .sleep_command()
        .is_none()
        .then_some("this controller has no sleep command")
}

pub type Command = (u8, &'static [u8]);

pub fn modes(panel: &Panel) -> Vec<Command> {
    panel
        .controller()
        .sleep
        .iter()
        .map(SleepMode::command)
        .collect()
}

pub fn name((opcode, data): Command) -> String {
    format!("{opcode:02X} {}", Bytes(data))
}

/// Whether the command makes an answering panel deaf. It is left as it is, asleep or not.
fn sleeps(wires: &mut Wires, reads: bool, command: Command) -> Result<bool, Halt> {
    wires.reset()?;
    if !answers(wires, reads)? {
        return Err(Halt::fail(
            "the panel does not answer after a reset",
            "reseat the flat cable, and check the RST wire",
        ));
    }
    fall_asleep(wires, command)?;
    Ok(!(reads && status_is_valid(wires)? || powers_on(wires)?))
}

fn ignores(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let reads = session.reads;
    for command in modes(&session.panel) {
        if !session
            .rig
            .wires
            .stress(Booster::Off, |wires| sleeps(wires, reads, command))?
        {
            return Err(Halt::fail(
                format!("the panel still obeys commands after {}", name(command)),
                "the panel does not go to sleep, and would drain a battery; test a known-good panel to find out whether the panel or the rig is at fault",
            ));
        }
        outcome.note(format!("deaf after {}", name(command)));
    }
    session.is_known_to_sleep = true;
    Ok(())
}

fn wakes(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let (reads, is_known_to_sleep, panel) = (
        session.reads,
        session.is_known_to_sleep,
        session.panel.clone(),
    );
    for command in modes(&panel) {
        session.rig.wires.stress(Booster::Off, |wires| {
            if is_known_to_sleep {
                wires.reset()?;
                fall_asleep(wires, command)?;
            } else if !sleeps(wires, reads, command)? {
                return Err(Halt::not_run(
                    "the panel does not sleep, so there is nothing to wake",
                ));
            }
            match wires
                .play(&panel.sequences.init)
                .and_then(|_| wires.power_off())
                .map_err(Halt::from)
            {
                Err(Halt::Fail { why, .. }) => Err(Halt::fail(
                    format!(
                        "a reset does not wake the panel from {}: {why}",
                        name(command)
                    ),
                    "check the RST wire; only switching the supply off and on will wake it now",
                )),
                other => other.map(drop),
            }
        })?;
        outcome.note(format!("wakes from {}", name(command)));
    }
    Ok(())
}
