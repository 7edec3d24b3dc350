//! A panel's facts, for a program.

use inkbench_panel::{Command, NamedLimit, Panel, SequenceStep};
use serde_json::{Map, Value, json};

use crate::output::JSON_FORMAT;

/// The keys that `list panels` and `explain` share.
pub fn summary(panel: &Panel) -> Value {
    json!({
        "id": panel.id,
        "title": panel.title,
        "sheet": panel.sheet,
        "family": panel.controller().id,
        "width": panel.width,
        "height": panel.height,
        "colours": panel.inks.to_string(),
    })
}

pub fn document(panel: &Panel) -> Value {
    let controller = panel.controller();
    let mut document = summary(panel);
    document["format"] = json!(JSON_FORMAT);
    document["fingerprint"] = json!(panel.fingerprint());
    document["busy_level"] = json!(controller.busy_level);
    document["readable"] = json!(controller.readable);
    document["limits"] = panel.limits().iter().map(limit).collect();
    let cosmetic = panel.cosmetic.rows.values().map(|row| {
        json!({
            "type": row.kind.name(),
            "rule": row.to_string(),
            "section": row.section,
            "reading": row.reading,
        })
    });
    document["cosmetic"] = cosmetic.collect();
    document["ceilings_v"] = panel.rail_ceilings().collect();
    document["commands"] = controller
        .commands()
        .map(|row| command(panel, row))
        .collect();
    document["sequences"] = json!({
        "init": steps(&panel.sequences.init),
        "picture": steps(&panel.sequences.picture),
        "sleep": steps(&panel.sequences.sleep),
    });
    document["waveforms"] = waveforms(panel).into();
    document["errata"] = json!(panel.errata);
    document
}

fn limit(
    NamedLimit {
        name,
        parameter,
        limit,
    }: &NamedLimit,
) -> Value {
    let mut row = json!(limit);
    row["name"] = json!(name);
    row["parameter"] = json!(parameter);
    row
}

fn command(panel: &Panel, command: &Command) -> Value {
    json!({
        "opcode": format!("{:02X}", command.opcode),
        "name": command.name,
        "title": command.title,
        "bytes": panel.frame_bytes(command.opcode).or(command.count),
        "reads": command.reads,
        "fields": command.fields.iter().map(|field| &field.name).collect::<Vec<_>>(),
        "listed": command.listed,
        "while_busy": command.while_busy,
        "refused": panel.refuses_command(command.opcode).is_some(),
    })
}

fn waveforms(panel: &Panel) -> Map<String, Value> {
    let named = panel.waveforms.all().map(|(name, waveform)| {
        let described = json!({
            "note": waveform.note,
            "load": steps(&waveform.load),
            "update": steps(&waveform.update),
            "predicted_ms": panel.predicted_refresh(waveform).map(|length| length.as_micros() as f64 / 1e3),
        });
        (name.to_owned(), described)
    });
    named.collect()
}

fn steps(steps: &[SequenceStep]) -> Value {
    steps.iter().map(SequenceStep::to_string).collect()
}
