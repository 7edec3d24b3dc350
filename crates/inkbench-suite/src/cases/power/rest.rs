use inkbench_measure::Unit;
use inkbench_panel::{Figure, Panel};
use inkbench_rig::Halt;
use inkbench_rig::contact::fall_asleep;

use super::draw::{Doubt, Judge, need_a_limit};
use crate::cases::sleep;
use crate::metering::at_rest;
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::{Test, nothing};

const CURRENT: (&str, Unit) = ("current", Unit::Microamps);
const POWER: (&str, Unit) = ("power", Unit::Microwatts);
const LEAKS: &str = "clean and dry the flat cable and its socket, and look for anything else on the \
    metered supply; test a known-good panel to find out whether the panel or the rig leaks";

pub const STANDBY: Test = Test {
    id: "power/standby",
    summary: "An idle panel with its booster off draws no more than the sheet allows",
    method: "After set-up and a power-off, the panel is left with no clock until its current settles. The \
        current is then read four times. Measuring microamperes needs a meter with a shunt. The result is \
        inconclusive if the instrument cannot resolve the limit, or if the value is more than twice the \
        typical one. A value above the limit is also inconclusive if the carrier board's own current is \
        not declared, or if the bench is not at room temperature.",
    measures: &[CURRENT, POWER],
    lacks: nothing,
    run: standby,
};

pub const SLEEP: Test = Test {
    id: "power/sleep",
    summary: "A sleeping panel draws no more than the sheet allows",
    method: "The method is that of power/standby, applied after each of the panel's sleep commands. If the \
        datasheet has no figure for sleep, the standby limit applies.",
    measures: &[CURRENT, POWER],
    lacks: sleep::lacks,
    run: asleep,
};

fn standby(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let mut judge = Judge::new(session.rig, LEAKS)?;
    let panel = session.panel.clone();
    if panel.controller().standby_may_mean_asleep {
        let unsaid =
            "the sheet does not say whether its standby is idle or asleep: see power/sleep";
        judge
            .doubt
            .get_or_insert_with(|| Doubt::however_high(unsaid));
    }
    session.init(outcome)?;
    session.power_off(outcome)?;
    let load = at_rest(session.rig, judge.gauge)?;
    for ((name, unit), figure) in [
        (CURRENT, Figure::StandbyCurrent),
        (POWER, Figure::StandbyPower),
    ] {
        let value = load.measurement(name, unit);
        judge.measure(outcome, value, panel.figures.get(&figure));
    }
    need_a_limit(outcome)
}

/// The sheet's figure for what this command does.
fn sleep_figure(panel: &Panel, command: sleep::Command) -> Option<Figure> {
    let keeps_ram = panel
        .controller()
        .sleep
        .iter()
        .any(|mode| mode.keeps_ram && mode.command() == command);
    let figure = match keeps_ram {
        true => Figure::SleepCurrent,
        false => Figure::DeepSleepCurrent,
    };
    panel.figures.contains_key(&figure).then_some(figure)
}

fn asleep(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let judge = Judge::new(session.rig, LEAKS)?;
    let panel = session.panel.clone();
    for command in sleep::modes(&panel) {
        session.init(outcome)?;
        session.power_off(outcome)?;
        fall_asleep(&mut session.rig.wires, command)?;
        let load = at_rest(session.rig, judge.gauge)?;
        session.rig.wires.reset()?;
        let after = format!("after {}", sleep::name(command));
        let (figures, note) = match sleep_figure(&panel, command) {
            Some(figure) => ([Some(figure), None], after),
            None => (
                [Figure::StandbyCurrent, Figure::StandbyPower].map(Some),
                format!(
                    "{after}; the sheet has no figure for this sleep, so the standby limit applies"
                ),
            ),
        };
        for ((name, unit), figure) in [CURRENT, POWER].into_iter().zip(figures) {
            let limit = figure.and_then(|figure| panel.figures.get(&figure));
            judge.measure(outcome, load.measurement(name, unit).noting(&note), limit);
        }
    }
    need_a_limit(outcome)
}
