//! Golden text: a trace without what varies from run to run. Users commit it, so it must not change.

use inkbench_measure::Level;
use inkbench_panel::Panel;
use inkbench_trace::{Event, EventKind, Trace};
use sha2::{Digest, Sha256};

const COMMENT_COLUMN: usize = 40;
const ULTRACHIP_STATUS: u8 = 0x71;
const SOLOMON_STATUS: u8 = 0x2F;

/// What the host sent, as a valid trace with each command and its fields named in a comment.
///
/// Times, BUSY, status polls, what was read, the clock and the rig's own probing are left out.
pub fn golden(trace: &Trace, panel: &Panel) -> String {
    let mut text = Trace {
        panel: Some(panel.id.clone()),
        wire: trace.wire,
        ..Trace::default()
    }
    .to_string();
    for kind in sent(trace) {
        if is_poll(&kind, panel) {
            continue;
        }
        let comment = comment(&kind, panel);
        let lines = Event {
            time: None,
            line: None,
            kind: summarised(kind, panel),
        }
        .to_string()
            + "\n";
        let (first, rest) = lines.split_at(lines.find('\n').unwrap_or_default());
        text += &comment.map_or_else(
            || first.to_owned(),
            |comment| format!("{first:COMMENT_COLUMN$} # {comment}"),
        );
        text += rest;
    }
    text
}

/// Each command with all its data, and the changes of reset and supply.
fn sent(trace: &Trace) -> Vec<EventKind> {
    let mut sent = Vec::new();
    let (mut probing, mut reset, mut supply) = (false, Level::High, true);
    for Event { kind, .. } in &trace.events {
        match (kind, sent.last_mut()) {
            (EventKind::Probe(on), _) => probing = *on,
            _ if probing => {}
            (
                EventKind::Data(more),
                Some(EventKind::Command { data, .. } | EventKind::Data(data)),
            ) => data.extend(more),
            (EventKind::Reset(level), _) if *level != std::mem::replace(&mut reset, *level) => {
                sent.push(kind.clone())
            }
            (EventKind::Power(on), _) if *on != std::mem::replace(&mut supply, *on) => {
                sent.push(kind.clone())
            }
            (
                EventKind::Command { .. }
                | EventKind::Data(_)
                | EventKind::Ram { .. }
                | EventKind::Stress(_)
                | EventKind::End,
                _,
            ) => sent.push(kind.clone()),
            _ => {}
        }
    }
    sent
}

fn is_poll(kind: &EventKind, panel: &Panel) -> bool {
    let status = if panel.family.is_solomon() {
        SOLOMON_STATUS
    } else {
        ULTRACHIP_STATUS
    };
    matches!(kind, EventKind::Command { opcode, .. } if *opcode == status && panel.controller().command(status).is_some())
}

/// A RAM write becomes its length, and the first 64 bits of its SHA-256.
fn summarised(kind: EventKind, panel: &Panel) -> EventKind {
    let is_ram = |opcode| {
        panel
            .controller()
            .command(opcode)
            .is_some_and(|command| command.ram.is_some())
    };
    match kind {
        EventKind::Command { opcode, data } if is_ram(opcode) && !data.is_empty() => {
            let hash = Sha256::digest(&data)
                .iter()
                .take(8)
                .fold(0, |hash, &byte| hash << 8 | u64::from(byte));
            EventKind::Ram {
                opcode,
                bytes: data.len(),
                hash,
            }
        }
        other => other,
    }
}

fn comment(kind: &EventKind, panel: &Panel) -> Option<String> {
    let (opcode, data) = match kind {
        EventKind::Command { opcode, data } => (*opcode, data.as_slice()),
        EventKind::Ram { opcode, .. } => (*opcode, &[][..]),
        _ => return None,
    };
    let Some(command) = panel.controller().command(opcode) else {
        return Some(format!("not a command of the {}", panel.family));
    };
    let fields = command
        .fields
        .iter()
        .filter_map(|field| Some(format!(" {}={}", field.name, field.value(data)?)));
    let fields: String = fields.collect();
    let colon = if fields.is_empty() { "" } else { ":" };
    Some(format!(
        "{}, {}{colon}{fields}",
        command.name, command.title
    ))
}
