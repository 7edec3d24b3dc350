//! `ram-length`: too few bytes leave old RAM showing, and too many wrap or are lost.

use inkbench_panel::memory::{Memory, Write};

use crate::context::Context;
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Rule, afterwards};

pub const RULE: Rule = Rule {
    id: "ram-length",
    level: "error or warning",
    summary: "a RAM write has more or fewer bytes than its window holds",
    trigger: "On UltraChip parts, a RAM command carries more or fewer bytes than its window holds. On \
        Solomon parts, RAM commands with no window or counter command between them count as one write. \
        That write is reported if it is longer than the window. It is also reported if it passes the end \
        of a row and then either stops in mid-row or leaves part of the window unwritten at the refresh. \
        Too many bytes are only a warning if they all have the same value.",
    allowed: "Data split over several trace lines or chip-select frames. Solomon writes made row by row or \
        page by page. A RAM command with no data. A last write that the end of the recording cuts off.",
    needs: "The bytes sent, including a reset or the commands that set the window.",
    symptom: "noise or old content in one band, or half a picture",
    fix: "Send exactly as many bytes as the window holds.",
    explained_by: &["param-count", "required-setting", "window-range"],
    start: || afterwards(check),
    ..Rule::USUAL
};

/// The most that Linux's spidev, and many DMA engines, take in one transfer.
const COMMON_LIMIT: usize = 4096;

fn check(context: &Context, memory: &Memory, outcome: &mut Outcome) {
    if memory.writes.is_empty() {
        return outcome.skip(super::evidence::no_placed_write(memory));
    }
    for write in &memory.writes {
        outcome.report(
            fault(context, write).map(|fault| fault.during(context.picture_of(write.event))),
        );
    }
}

fn fault(context: &Context, write: &Write) -> Option<Fault> {
    let (bytes, room) = (write.bytes, write.room());
    let message = format!(
        "{} sends {bytes} bytes, but its window holds {room}",
        context.panel.command_name(write.opcode)
    );
    let hint = hint(write);
    if bytes > room {
        return Some(match write.only {
            Some(_) => Fault::warning(
                write.event,
                message,
                format!("an oversized clear only wastes time; {hint}"),
            ),
            None => Fault::error(write.event, message, hint),
        });
    }
    let Some(walk) = write.walk else {
        return (bytes < room && !write.cut).then(|| Fault::error(write.event, message, hint));
    };
    let start = walk.start?;
    if write.cut || start % walk.line + bytes <= walk.line {
        return None;
    }
    let end = match walk.left_out {
        _ if (start + bytes) % walk.line != 0 => ", so it stops in mid-row".to_owned(),
        Some(area) => format!(", which leaves {area} unwritten at the refresh"),
        None => return None,
    };
    Some(Fault::error(write.event, message + &end, hint).caused_by(write.opcode))
}

fn hint(write: &Write) -> String {
    let (small, large) = (write.bytes.min(write.room()), write.bytes.max(write.room()));
    let clue = match large / small.max(1) {
        _ if write.bytes == COMMON_LIMIT && write.bytes < write.room() => {
            "; 4096 is a common limit for one SPI transfer, so split the data"
        }
        2 if large % small == 0 => "; a factor of 2 suggests the wrong number of bits a pixel",
        8 if large % small == 0 => "; a factor of 8 suggests pixels counted as bytes",
        _ => "",
    };
    format!(
        "the window, {}, takes {} rows of {} bytes{clue}",
        write.window,
        write.window.height(),
        write.columns
    )
}
