use inkbench_measure::{Level, Limit, Measurement, Origin, Unit};
use inkbench_panel::Activity;
use inkbench_rig::{Busy, Halt, MUST_BEGIN_WITHIN, Timed, Wires};

use super::{SUSPECT, expect_echo};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::Test;

const DURATION: (&str, Unit) = ("duration", Unit::Milliseconds);
const VCOM: (&str, Unit) = ("vcom", Unit::Volts);

/// ED029TC1 §6 (29) and (30): the shortest measurement, with the sources at 0 V, and its result.
const MEASURE: u8 = 0x80;
const FOR_3_S: u8 = 0x01;
const MEASURED: u8 = 0x81;

pub const TEST: Test = Test {
    id: "commands/vcom",
    summary: "VCOM can be measured, or set",
    method: "An UltraChip controller measures VCOM for 3 s with its sources at 0 V, and BUSY must show the \
        measurement. The datasheet gives no tolerance for the time or the voltage, so an unexpected value \
        is only a warning. On a Solomon controller, two VCOM settings are written with the booster off, \
        and both must read back unchanged.",
    measures: &[DURATION, VCOM],
    lacks: |panel| {
        let shows = ["AMV", "READ_OPTIONS"]
            .iter()
            .any(|it| panel.controller().lists(it));
        (!shows).then_some("this sheet has no way to measure VCOM or to read it back")
    },
    run,
};

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    if !session.panel.controller().is_solomon() {
        return measure(session, outcome);
    }
    session.need_reads()?;
    read_back(&mut session.rig.wires)
}

fn measure(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    session.init(outcome)?;
    session.rig.wires.fence()?;
    session.rig.wires.command(MEASURE, &[FOR_3_S])?;
    let timeout = session.panel.busy.timeout;
    let Busy::Pulse(pulse) = session
        .rig
        .wires
        .watch(Level::Low, MUST_BEGIN_WITHIN, timeout)?
    else {
        return Err(Halt::fail(
            "BUSY does not go active and then idle during a VCOM measurement",
            SUSPECT,
        ));
    };
    outcome.saw(&Timed {
        activity: Activity::Other,
        opcode: Some(MEASURE),
        pulse,
    });
    let around = Limit::new(Some(1500.0), Some(6000.0), DURATION.1, Origin::Assumed)
        .citing("half to twice the sheet's 3 s");
    outcome.measure(
        Measurement::of_span(DURATION.0, pulse.length).against(&around),
        SUSPECT,
    );
    if session.reads {
        let volts = -f64::from(2 + (session.rig.wires.read_byte(MEASURED)? & 0x3F)) / 20.0;
        let inside = Limit::new(Some(-3.0), Some(-0.1), VCOM.1, Origin::Assumed)
            .citing("within the sheet's range for VCOM");
        outcome.measure(
            Measurement::new(VCOM.0, volts, 0.025, VCOM.1).against(&inside),
            SUSPECT,
        );
    }
    session.power_off(outcome)
}

/// SSD1680 §7: `2C` sets VCOM, here to −1.0 V and −2.1 V, and the second byte of `2D` returns it.
fn read_back(wires: &mut Wires) -> Result<(), Halt> {
    let written = [0x28, 0x54];
    let mut read = Vec::new();
    wires.reset()?;
    for code in written {
        wires.command(0x2C, &[code])?;
        read.extend(wires.read(0x2D, 2)?.pop());
    }
    wires.reset()?;
    expect_echo("VCOM", &written, &read)
}
