//! `window-range`: a window that is wrong puts good data in the wrong place.

use inkbench_panel::memory::{Area, Memory, Write, solomon, ultrachip};

use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Rule};

pub const RULE: Rule = Rule {
    id: "window-range",
    level: "error or warning",
    summary: "a window, or the address counter, does not fit the panel or the data",
    trigger: "On UltraChip parts, a window in use reaches outside the panel or ends before it starts. On \
        Solomon parts, a RAM write begins outside its window, runs against the direction set by command \
        11, lands outside the panel without filling its window exactly, or starts part-way into the window \
        and wraps round. On any controller, the amount of data fits a window that differs by one byte or \
        one row. The finding is only a warning if a Solomon window is too large but the picture still \
        lands correctly, or if an UltraChip window's columns are not whole bytes.",
    allowed: "A window whose start equals its end. A descending window when command 11 has set the counter \
        to count down. The default window after a reset, as long as no data lands outside the panel.",
    needs: "The bytes sent, including a reset or the commands that set the window.",
    symptom: "a slanted, shifted or torn picture",
    fix: "Give the last column as x + width − 1, and set the counters after the window.",
    explained_by: &["param-count", "required-setting"],
    start: || Box::new(WindowRange::default()),
    ..Rule::USUAL
};

const LAST_COLUMN: &str =
    "both ends are included, so the last column is x + width − 1, and the last row y + height − 1";

#[derive(Default)]
struct WindowRange {
    /// For each RAM command in order, the commands that placed it.
    placed_by: Vec<(usize, Vec<usize>)>,
}

impl Check for WindowRange {
    fn step(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        let Some(command) = step.command() else {
            return;
        };
        let writes = context.panel.frame_bytes(command.opcode).is_some();
        if !writes && !command.starts_refresh {
            return;
        }
        let is_solomon = context.controller().is_solomon();
        let setters = match is_solomon {
            true => vec![solomon::X_WINDOW, solomon::Y_WINDOW, 0x4E, 0x4F],
            false => Vec::from_iter(ultrachip::window_command(step.before)),
        };
        let setters = setters
            .iter()
            .filter(|opcode| step.before.register(**opcode).is_some());
        let mut setters = setters.filter_map(|opcode| step.latest(*opcode));
        if writes {
            self.placed_by.push((step.index, setters.clone().collect()));
        }
        let (window, event) = match context.controller().has_field(command.opcode, "W") {
            _ if is_solomon => return,
            true => (
                ultrachip::refresh_window(step.before, command),
                Some(step.index),
            ),
            false => (ultrachip::data_window(step.before), setters.next()),
        };
        if let Some((window, event)) = window.zip(event) {
            let fault = ultrachip_window(context, step, window, event);
            outcome.judged |= fault.is_some();
            outcome.report(fault.map(|fault| fault.during(context.picture_of(step.index))));
        }
    }

    fn finish(&mut self, context: &Context, memory: &Memory, outcome: &mut Outcome) {
        for write in &memory.writes {
            if let Some(fault) = walk(context, write)
                .or_else(|| off_by_one(context, write))
                .or_else(|| past_the_panel(context, write))
            {
                let setters = self
                    .placed_by
                    .binary_search_by_key(&write.event, |(event, _)| *event);
                let setters = setters
                    .map(|place| self.placed_by[place].1.clone())
                    .unwrap_or_default();
                outcome.report(
                    fault
                        .showing(setters)
                        .during(context.picture_of(write.event)),
                );
            }
        }
        if !outcome.judged && memory.writes.is_empty() {
            outcome.skip(super::evidence::no_placed_write(memory));
        }
    }
}

fn ultrachip_window(context: &Context, step: &Moment, window: Area, event: usize) -> Option<Fault> {
    let panel = Area::in_whole_bytes(&context.panel);
    if window.is_empty() {
        let hint = "rows above 255 need their high byte, which comes first";
        return Some(Fault::error(
            event,
            format!("the window ends before it starts: {window}"),
            hint,
        ));
    }
    if !panel.covers(window) {
        return Some(Fault::error(
            event,
            format!("the window, {window}, reaches outside the panel, {panel}"),
            LAST_COLUMN,
        ));
    }
    let [left, right] = step
        .before
        .fields(ultrachip::window_command(step.before)?, ["HRST", "HRED"])?;
    let multiple = ultrachip::column_step(step.before);
    ((left, right) != (window.left, window.right)).then(|| Fault::warning(event,
 format!("the window's columns, {left} to {right}, are not whole bytes, and are taken as {} to {}", window.left, window.right),
 format!("start at a multiple of {multiple}, and end one short of a multiple of {multiple}")))
}

/// What only a Solomon counter can get wrong.
fn walk(context: &Context, write: &Write) -> Option<Fault> {
    let (walk, window) = (write.walk?, write.window);
    let name = context.panel.command_name(write.opcode);
    let fills = walk.start == Some(0) && write.bytes.is_multiple_of(write.room());
    let (message, hint) = match walk.start {
        None => (
            format!(
                "{name} starts at byte {}, row {}, which is outside its window, {window}",
                walk.from[0], walk.from[1]
            ),
            "set 4E and 4F after the window; like 44, 4E counts bytes and not pixels",
        ),
        _ if walk.backwards => (
            format!("the window of {name} runs against the direction that 11 sets"),
            "when the counter counts up, the start must be the lower end of the window; when it counts down, the higher",
        ),
        _ if walk.lands_outside
            && !fills
            && (walk.chosen || write.bytes > walk.line || !write.cut) =>
        {
            (
                format!(
                    "{name} writes outside the panel, {}, since its window is {window}",
                    Area::of(&context.panel)
                ),
                if walk.chosen {
                    LAST_COLUMN
                } else {
                    "a reset leaves the window as large as the RAM: set 44 and 45 to the panel's size"
                },
            )
        }
        Some(start @ 1..) if write.bytes <= write.room() && start + write.bytes > write.room() => (
            format!(
                "{name} starts {start} bytes into its window, {window}, and wraps past the end"
            ),
            "set 4E and 4F to the window's start before each picture",
        ),
        Some(_) => return None,
    };
    Some(Fault::error(write.event, message, hint).caused_by(hint))
}

fn off_by_one(context: &Context, write: &Write) -> Option<Fault> {
    if write.bytes == write.room() || write.cut || write.window.covers(Area::of(&context.panel)) {
        return None;
    }
    // A Solomon window may be written a few rows at a time, so only a narrower one shows.
    let (widths, heights): (&[isize], &[isize]) = match write.walk {
        None => (&[0, -1, 1], &[0, -1, 1]),
        Some(walk)
            if write.bytes > walk.line
                && (!write.bytes.is_multiple_of(walk.line) || walk.left_out.is_some()) =>
        {
            (&[-1], &[0, -1])
        }
        Some(_) => return None,
    };
    let (columns, rows) = (write.columns, write.window.height());
    let sizes = widths.iter().flat_map(|across| {
        heights.iter().map(move |down| {
            (
                columns.saturating_add_signed(*across),
                rows.saturating_add_signed(*down),
            )
        })
    });
    let (across, down) = sizes
        .into_iter()
        .find(|(across, down)| across * down == write.bytes)?;
    let message = format!(
        "{} carries {across} x {down} bytes, and its window, {}, holds {columns} x {rows}",
        context.panel.command_name(write.opcode),
        write.window
    );
    Some(Fault::error(write.event, message, LAST_COLUMN).caused_by("off by one"))
}

fn past_the_panel(context: &Context, write: &Write) -> Option<Fault> {
    let panel = Area::in_whole_bytes(&context.panel);
    write
        .walk
        .filter(|walk| (walk.chosen || walk.lands_outside) && !panel.covers(write.window))?;
    Some(Fault::warning(
        write.event,
        format!(
            "the window, {}, reaches past the panel, {panel}",
            write.window
        ),
        LAST_COLUMN,
    ))
}
