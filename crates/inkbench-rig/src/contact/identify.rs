//! Finds out what is in the socket, by probes that harm no controller which still fits.
//!
//! No panel has a part number to read, and one controller's ordinary command burns OTP on another.

use std::time::Duration;

use inkbench_measure::{Level, show_duration};
use inkbench_panel::{Candidates, CommandSet, Controller, Status};

use super::solomon::{self, NEW_PLANE};
use crate::contact::halt::Halt;
use crate::contact::moves::PROBE_TIMEOUT;
use crate::contact::{FLAGS, PROBE_BEGINS, SOLOMON_STATUS, fall_asleep};
use crate::{Busy, Identity, Pulse, RigError, Wires};

/// UltraChip commands (ED029TC1 §6).
const POWER_OFF: u8 = 0x02;
const POWER_ON: u8 = 0x04;
pub const PARTIAL_IN: u8 = 0x91;
const PARTIAL_OUT: u8 = 0x92;
const PARTIAL_FLAG: u8 = 0x40;
const REVISION: u8 = 0x70;
const REVISION_BYTES: usize = 7;
/// ED013TC1 §17-8.
const LIGHT_SLEEP: (u8, &[u8]) = (0x08, &[0xA5]);
/// Longer than any published power-off, after which BUSY has come back on the parts where it does.
const POWER_OFF_TIME: Duration = Duration::from_millis(200);
const WIRES: &str = "reseat the flat cable, and check";

#[derive(Debug, Clone, Copy)]
pub struct Found {
    pub candidates: Candidates,
    /// Its replies reach the adapter.
    pub reads: bool,
}

impl Found {
    fn keep(&mut self, wires: &mut Wires, fits: impl Fn(&'static Controller) -> bool) {
        // What fits none of them shows a fault, which the tests will name.
        self.candidates = Some(self.candidates.those(fits))
            .filter(|it| !it.is_empty())
            .unwrap_or(self.candidates);
        wires.identify(Identity::Open(self.candidates));
    }

    /// Whether some of the candidates have this, and some do not.
    fn differ_in(&self, has: impl Fn(&'static Controller) -> bool) -> bool {
        self.candidates.any(&has) && self.candidates.any(|it| !has(it))
    }
}

/// The controllers whose status this opcode has just given.
fn giving_status(wires: &mut Wires, opcode: u8) -> Result<Candidates, RigError> {
    let byte = wires.read_driven(opcode)?;
    let fits =
        |status: Status| status.opcode == opcode && byte.is_some_and(|byte| status.fits(byte));
    Ok(Candidates::ALL.those(|it| it.signature.status.is_some_and(fits)))
}

/// Leaves the booster off.
pub fn identify(wires: &mut Wires) -> Result<Found, Halt> {
    wires.identify(Identity::UNKNOWN);
    wires.reset()?;
    let rest = wires.busy_level()?;
    let unread = Found {
        candidates: Candidates::ALL,
        reads: false,
    };
    let read = |candidates: Candidates| {
        (!candidates.is_empty()).then_some(Found {
            candidates,
            reads: true,
        })
    };
    let flagged = giving_status(wires, FLAGS)?;
    if let Some(found) = read(flagged)
        .is_none()
        .then(|| giving_status(wires, SOLOMON_STATUS))
        .transpose()?
        .and_then(read)
    {
        return match solomon_power_off(wires)? {
            Some(_) => which_solomon(wires, found),
            None => Err(busy_is_dead(wires, "a Solomon controller")?),
        };
    }
    if let Some(found) = read(by_revision(wires, flagged)?) {
        return match ultrachip_powers_on(wires)? {
            Some(after) => which_ultrachip(wires, found, [rest, after]),
            None => Err(busy_is_dead(wires, "an UltraChip controller")?),
        };
    }
    // The command set that was asked for goes first, since a probe that fails takes its whole timeout.
    let solomon_first = wires.panel().controller().is_solomon();
    for solomon in [solomon_first, !solomon_first] {
        let mut found = unread;
        if !solomon && let Some(after) = ultrachip_powers_on(wires)? {
            found.keep(wires, |it| !it.is_solomon());
            return which_ultrachip(wires, found, [rest, after]);
        }
        if solomon && let Some(off) = solomon_power_off(wires)? {
            let millis = off.length.least.as_secs_f64() * 1e3;
            found.keep(wires, |it| {
                it.signature
                    .power_off_ms
                    .is_some_and(|(least, most)| (least..most).contains(&millis))
            });
            return Ok(found);
        }
    }
    Err(silence(wires, rest)?)
}

/// Those whose revision is the most like the reply, or else those of `flagged` that may give any.
fn by_revision(wires: &mut Wires, flagged: Candidates) -> Result<Candidates, RigError> {
    if !wires.setup().carrier.may_read {
        return Ok(flagged);
    }
    let reply = wires.read(REVISION, REVISION_BYTES)?;
    let likeness = |it: &Controller| it.signature.revision_match(&reply);
    // No guess at a revision rules out the controller that was asked for.
    let asked = wires.panel().controller();
    Ok(match Controller::all().filter_map(likeness).max() {
        Some(best) => Candidates::ALL.those(|it| likeness(it) == Some(best)),
        None => flagged
            .those(|it| it.signature.takes_any_revision() || it == asked && it.datasheet.is_none()),
    })
}

/// Tries what the sheets promise: the width of the temperature register, and room for the panel in RAM.
fn which_solomon(wires: &mut Wires, mut found: Found) -> Result<Found, Halt> {
    const WORD: [u8; 2] = [0x55, 0x50];
    const MARKS: [u8; 2] = [0xC5, 0xDA];
    wires.identify(Identity::Open(found.candidates));
    wires.command(0x1A, &WORD)?;
    if matches!(wires.read(0x1B, 2)?[..], [whole, fraction] if whole == WORD[0] && fraction & 0xF0 != WORD[1])
    {
        found.keep(wires, |it| solomon::temperature_bits(it) == 0xFF00);
    }
    let panel = wires.panel().clone();
    let is_too_small = |it: &Controller| it.max_width < panel.width || it.max_height < panel.height;
    if found.candidates.any(|it| it == panel.controller()) && found.differ_in(is_too_small) {
        let places = [(0, 0), solomon::last_cell(&panel)];
        solomon::disarm(wires)?;
        solomon::set_window(wires, [0, places[1].0], [0, places[1].1])?;
        solomon::poke(wires, NEW_PLANE, &places, &MARKS)?;
        match solomon::peek(wires, NEW_PLANE, &places)?[..] {
            [first, last] if first == MARKS[0] && last != MARKS[1] => {
                found.keep(wires, is_too_small)
            }
            _ => {}
        }
    }
    Ok(found)
}

/// The level at which BUSY rests after a power-on and a power-off, if it answered the first.
///
/// On a Solomon part `04` without a parameter changes nothing, and `02` is no command.
fn ultrachip_powers_on(wires: &mut Wires) -> Result<Option<Level>, RigError> {
    wires.command(POWER_ON, &[])?;
    let on = wires.watch(Level::Low, PROBE_BEGINS, PROBE_TIMEOUT)?;
    wires.command(POWER_OFF, &[])?;
    let off = wires.watch(Level::Low, PROBE_BEGINS, POWER_OFF_TIME)?;
    Ok(matches!(on, Busy::Pulse(_)).then_some(Level::from(!matches!(off, Busy::Stuck { .. }))))
}

/// Turns clock and booster on and off again, and returns the second pulse. On an UltraChip part
/// these commands only write to waveform tables, which the next reset clears.
fn solomon_power_off(wires: &mut Wires) -> Result<Option<Pulse>, Halt> {
    // If the stages were lost, `20` runs a whole refresh, which must not be cut short.
    let timeout = match wires.busy_level()? {
        Level::Low => wires.panel().busy.timeout,
        Level::High => PROBE_BEGINS,
    };
    let mut run = |stages| -> Result<_, RigError> {
        wires.command(0x22, &[stages])?;
        wires.command(0x20, &[])?;
        Ok(match wires.watch(Level::High, PROBE_BEGINS, timeout)? {
            Busy::Pulse(pulse) => Some(pulse),
            Busy::Never | Busy::Stuck { .. } => None,
        })
    };
    match run(0xC0)? {
        Some(on) if on.length.least > PROBE_TIMEOUT => Err(Halt::fail(
            format!(
                "a Solomon controller took {} to power on, which suggests that its parameters do \
                 not arrive, so that it runs every stage of an update",
                show_duration(on.length.middle())
            ),
            format!("{WIRES} D/C, which may be stuck low"),
        )),
        on => Ok(on.and(run(0x03)?)),
    }
}

fn which_ultrachip(
    wires: &mut Wires,
    mut found: Found,
    [after_reset, after_power_off]: [Level; 2],
) -> Result<Found, Halt> {
    found.keep(wires, |it| {
        it.signature
            .busy_after_reset
            .is_none_or(|level| level == after_reset)
    });
    if after_power_off == Level::Low {
        found.keep(wires, |it| it.set != CommandSet::Colour);
    }
    let may_be_colour = found.candidates.any(|it| it.set == CommandSet::Colour);
    if found.reads && !may_be_colour && found.differ_in(|it| it.signature.partial_flag) {
        let has_flag = has_partial_flag(wires)?;
        found.keep(wires, |it| it.signature.partial_flag == has_flag);
    }
    // On a colour part this is a setting of the booster, so there it takes the user's word.
    let may_try = !may_be_colour || wires.panel().controller().signature.light_sleep;
    if may_try && found.differ_in(|it| it.signature.light_sleep) {
        let sleeps = has_light_sleep(wires, found.reads)?;
        // Where reads have brought it down to this, one that does not sleep is better failed for that.
        if sleeps || !found.reads || after_reset == Level::Low {
            found.keep(wires, |it| it.signature.light_sleep == sleeps);
        }
    }
    Ok(found)
}

pub fn in_partial_mode(wires: &mut Wires) -> Result<bool, RigError> {
    Ok(wires.read_byte(FLAGS)? & PARTIAL_FLAG != 0)
}

pub fn has_partial_flag(wires: &mut Wires) -> Result<bool, RigError> {
    let mut flag_after = |opcode| {
        wires.command(opcode, &[])?;
        in_partial_mode(wires)
    };
    Ok([flag_after(PARTIAL_IN)?, flag_after(PARTIAL_OUT)?] == [true, false])
}

fn has_light_sleep(wires: &mut Wires, reads: bool) -> Result<bool, Halt> {
    fall_asleep(wires, LIGHT_SLEEP)?;
    let awake = if reads {
        !giving_status(wires, FLAGS)?.is_empty()
    } else {
        ultrachip_powers_on(wires)?.is_some()
    };
    Ok(!awake)
}

fn busy_is_dead(wires: &mut Wires, controller: &str) -> Result<Halt, RigError> {
    let line = match wires.busy_is_driven()? {
        Some(false) => "nothing drives BUSY".to_owned(),
        _ => format!("BUSY stays {} through a power-on", wires.busy_level()?),
    };
    Ok(Halt::fail(
        format!("{controller} answers reads, but {line}"),
        format!("{WIRES} the BUSY wire for a break or a short"),
    ))
}

/// Only a driven BUSY tells a dead panel from an empty socket.
fn silence(wires: &mut Wires, rest: Level) -> Result<Halt, RigError> {
    let driven = wires.busy_is_driven()?;
    // A level shifter drives BUSY whether or not a panel is behind it.
    let low = rest == Level::Low && !wires.setup().carrier.level_shifter;
    Ok(match driven {
        _ if low || driven == Some(true) => Halt::fail(
            format!("something in the socket holds BUSY {rest}, but it answers no command"),
            format!("{WIRES} SCK, SDA, CS and D/C for a break, and BUSY for a short"),
        ),
        Some(_) => Halt::no_answer(
            "the socket is empty or unpowered: nothing drives BUSY, and nothing answers",
            "seat a panel with its contacts the right way up, and check its supply and BUSY wire",
        ),
        None => Halt::no_answer(
            "nothing answered: an empty socket, broken wires and a panel stuck busy look alike on \
             this rig",
            "seat a panel with its contacts the right way up; check the supply, PWR if the board \
             has that pin, BUSY, SCK, SDA, CS and D/C; `inkbench doctor` tries each wire",
        ),
    })
}
