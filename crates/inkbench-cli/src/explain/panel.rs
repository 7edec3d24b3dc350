//! A panel's facts, for a person.

use anstyle::Style;
use inkbench_measure::{number, show_duration};
use inkbench_panel::{Command, NamedLimit, Panel, SequenceStep};

use crate::columns::columns;

const HEADING: Style = Style::new().bold().underline();

pub fn text(panel: &Panel) -> String {
    let sections = [
        (format!("{}: {}", panel.id, panel.title), overview(panel)),
        ("Limits".to_owned(), limits(panel)),
        ("Cosmetic limits".to_owned(), cosmetic(panel)),
        ("Reliability rows".to_owned(), reliability_rows(panel)),
        ("Commands".to_owned(), commands(panel)),
        ("Sequences".to_owned(), sequences(panel)),
        ("Errata".to_owned(), errata(panel)),
    ];
    let shown: Vec<_> = sections
        .iter()
        .filter(|(_, body)| !body.is_empty())
        .map(|(heading, body)| format!("{HEADING}{heading}{HEADING:#}\n{body}"))
        .collect();
    shown.join("\n")
}

fn overview(panel: &Panel) -> String {
    let controller = panel.controller();
    let reads = if controller.readable {
        format!("reads up to {}", panel.read_clock())
    } else {
        "no reads".to_owned()
    };
    let resting = if controller.busy_rests_unpowered {
        " or with the booster off"
    } else {
        ""
    };
    let refresh = match panel.busy.band {
        Some((least, most)) => format!(
            "{} to {} times the length of the loaded table",
            number(least),
            number(most)
        ),
        None => "no confirmed formula for its length".to_owned(),
    };
    let sensor = panel.sensor.as_ref().map_or_else(
        || "none that a host can read".to_owned(),
        |sensor| {
            format!(
                "{} to {}, in steps of {} °C",
                sensor.range.start(),
                sensor.range.end(),
                sensor.step.0
            )
        },
    );
    let ceilings: Vec<_> = panel
        .rail_ceilings()
        .map(|(rail, volts)| format!("{} over {volts} V", rail.to_uppercase()))
        .collect();
    let refused = ["OTP programming".to_owned()]
        .into_iter()
        .chain(ceilings)
        .collect::<Vec<_>>();
    let facts = [
        ("Sheet", panel.sheet.clone()),
        ("Controller", panel.controller().to_string()),
        (
            "Size",
            format!(
                "{} sources x {} gates, {}",
                panel.width, panel.height, panel.inks
            ),
        ),
        (
            "SPI",
            format!("mode 0; writes up to {}; {reads}", panel.write_clock()),
        ),
        (
            "BUSY",
            format!(
                "{} while working{resting}; timeout {}",
                controller.busy_level,
                show_duration(panel.busy.timeout)
            ),
        ),
        ("Refresh", refresh),
        (
            "Rules",
            format!(
                "a refresh should take {} to {}; BUSY is stuck after {}",
                show_duration(panel.thresholds.refresh_min),
                show_duration(panel.thresholds.refresh_max),
                show_duration(panel.thresholds.busy_stuck)
            ),
        ),
        ("Sensor", sensor),
        ("Refused", refused.join(", ")),
    ];
    facts
        .iter()
        .map(|(name, fact)| format!("{name:12}{fact}\n"))
        .collect()
}

fn cosmetic(panel: &Panel) -> String {
    let table = &panel.cosmetic;
    let conditions = table
        .conditions
        .iter()
        .map(|it| format!("Inspect at {it}.\n"));
    let rows = table.rows.values().map(|row| {
        let reading = row
            .reading
            .as_ref()
            .map(|it| format!("{:9}Read so: {it}\n", ""));
        format!(
            "{:9}{row} ({})\n{}",
            row.kind.name(),
            row.source(),
            reading.unwrap_or_default()
        )
    });
    conditions.chain(rows).collect()
}

fn reliability_rows(panel: &Panel) -> String {
    let rows = panel.clauses.iter().filter_map(|it| it.stress());
    rows.map(|(row, stress)| format!("{row:12} {stress}\n"))
        .collect()
}

fn limits(panel: &Panel) -> String {
    let figure =
        |figure: Option<f64>| figure.map_or_else(|| "-".to_owned(), |figure| figure.to_string());
    let rows = panel.limits().into_iter().map(
        |NamedLimit {
             name,
             parameter,
             limit,
         }| {
            [
                name,
                parameter,
                figure(limit.min),
                figure(limit.typ),
                figure(limit.max),
                limit.unit.to_string(),
                limit.source(),
            ]
        },
    );
    columns(
        ["Name", "Parameter", "Min", "Typ", "Max", "Unit", "Origin"],
        rows,
    )
}

fn commands(panel: &Panel) -> String {
    let rows = panel.controller().commands().map(|command| {
        [
            format!("{:02X}", command.opcode),
            command.name.clone(),
            parameter_count(panel, command),
            command.title.clone(),
            remarks(panel, command),
        ]
    });
    columns(["Op", "Name", "Bytes", "Purpose", "Remarks"], rows)
}

fn parameter_count(panel: &Panel, command: &Command) -> String {
    match (
        panel.frame_bytes(command.opcode).or(command.count),
        command.reads,
    ) {
        (None, _) => "any".to_owned(),
        (Some(0), reads @ 1..) => format!("reads {reads}"),
        (Some(count), _) => [count]
            .iter()
            .chain(&command.also)
            .map(usize::to_string)
            .collect::<Vec<_>>()
            .join(" or "),
    }
}

fn remarks(panel: &Panel, command: &Command) -> String {
    let remarks = [
        (panel.refuses_command(command.opcode).is_some(), "refused"),
        (command.while_busy, "allowed while busy"),
        (
            !command.listed && panel.controller().datasheet.is_some(),
            "not in the sheet's table",
        ),
    ];
    let true_ones: Vec<_> = remarks
        .iter()
        .filter_map(|&(holds, remark)| holds.then_some(remark))
        .collect();
    true_ones.join("; ")
}

fn sequences(panel: &Panel) -> String {
    let sequences = &panel.sequences;
    let mut text =
        "A full refresh is init, a waveform's load, picture, and its update. Then comes sleep.\n"
            .to_owned();
    text += &steps("init", &sequences.init);
    text += &steps("picture", &sequences.picture);
    text += &steps("sleep", &sequences.sleep);
    for (name, waveform) in panel.waveforms.all() {
        text += &format!("\nThe {name} waveform: {}\n", waveform.note);
        text += &steps("load", &waveform.load);
        text += &steps("update", &waveform.update);
        if let Some(length) = panel.predicted_refresh(waveform) {
            text += &format!("{:9}{}\n", "lasts", show_duration(length));
        }
    }
    text
}

/// A labelled sequence, broken into lines between its steps.
fn steps(label: &str, steps: &[SequenceStep]) -> String {
    const LINE_CHARS: usize = 88;
    let mut lines: Vec<String> = Vec::new();
    for step in steps.iter().map(SequenceStep::to_string) {
        match lines.last_mut() {
            Some(line) if line.len() + step.len() <= LINE_CHARS => *line += &format!("; {step}"),
            _ => lines.push(step),
        }
    }
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    labels
        .zip(lines)
        .map(|(label, line)| format!("{label:9}{line}\n"))
        .collect()
}

fn errata(panel: &Panel) -> String {
    let entries: Vec<_> = panel
        .errata
        .iter()
        .map(|erratum| {
            format!(
                "Where  {}\nClaim  {}\nUse    {}\nWhy    {}\n",
                erratum.section, erratum.claim, erratum.correction, erratum.why
            )
        })
        .collect();
    entries.join("\n")
}
