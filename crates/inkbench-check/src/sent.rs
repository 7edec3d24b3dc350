//! What a host sent, without what varies from run to run.

use inkbench_measure::Level;
use inkbench_panel::Panel;
use inkbench_trace::{EventKind, Trace};
use sha2::{Digest, Sha256};

const ULTRACHIP_STATUS: u8 = 0x71;
const SOLOMON_STATUS: u8 = 0x2F;

pub(crate) struct Sent {
    /// Its index in the trace.
    pub event: usize,
    pub kind: EventKind,
}

/// Each command with all its data, and the changes of reset and supply. Status polls and the rig's
/// own probing are left out.
pub(crate) fn sent(trace: &Trace, panel: &Panel) -> Vec<Sent> {
    let mut sent: Vec<Sent> = Vec::new();
    let (mut probing, mut reset, mut supply) = (false, Level::High, true);
    for (event, kind) in trace.events.iter().map(|event| &event.kind).enumerate() {
        let is_news = match (kind, sent.last_mut().map(|last| &mut last.kind)) {
            (EventKind::Probe(on), _) => {
                probing = *on;
                false
            }
            _ if probing => false,
            (
                EventKind::Data(more),
                Some(EventKind::Command { data, .. } | EventKind::Data(data)),
            ) => {
                data.extend(more);
                false
            }
            (EventKind::Reset(level), _) => *level != std::mem::replace(&mut reset, *level),
            (EventKind::Power(on), _) => *on != std::mem::replace(&mut supply, *on),
            (
                EventKind::Command { .. }
                | EventKind::Data(_)
                | EventKind::Ram { .. }
                | EventKind::Stress(_)
                | EventKind::End,
                _,
            ) => true,
            _ => false,
        };
        if is_news {
            sent.push(Sent {
                event,
                kind: kind.clone(),
            });
        }
    }
    let status = if panel.family.is_solomon() {
        SOLOMON_STATUS
    } else {
        ULTRACHIP_STATUS
    };
    if panel.controller().command(status).is_some() {
        sent.retain(
            |sent| !matches!(sent.kind, EventKind::Command { opcode, .. } if opcode == status),
        );
    }
    sent
}

/// Commands and their data. Status polls do not count, since their number follows the panel's speed.
pub fn bytes_sent(trace: &Trace, panel: &Panel) -> usize {
    let bytes = |sent: &Sent| match &sent.kind {
        EventKind::Command { data, .. } => 1 + data.len(),
        EventKind::Ram { bytes, .. } => 1 + bytes,
        EventKind::Data(data) => data.len(),
        _ => 0,
    };
    sent(trace, panel).iter().map(bytes).sum()
}

/// A RAM write becomes its length, and the first 64 bits of its SHA-256.
pub(crate) fn summarised(kind: &EventKind, panel: &Panel) -> EventKind {
    match kind {
        EventKind::Command { opcode, data }
            if panel.frame_bytes(*opcode).is_some() && !data.is_empty() =>
        {
            let hash = Sha256::digest(data)
                .iter()
                .take(8)
                .fold(0, |hash, &byte| hash << 8 | u64::from(byte));
            EventKind::Ram {
                opcode: *opcode,
                bytes: data.len(),
                hash,
            }
        }
        other => other.clone(),
    }
}
