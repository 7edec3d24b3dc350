//! `partial-streak`: partial refreshes let the rest of the picture fade.

use inkbench_panel::SentCommand;
use inkbench_panel::memory::{Area, Memory, ultrachip};
use inkbench_panel::tables::SOLOMON_TABLE;

use super::evidence::lacks_refresh;
use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Cites, Rule};

pub const RULE: Rule = Rule {
    id: "partial-streak",
    level: "warning",
    summary: "too many partial refreshes come in a row",
    trigger: "The number of partial refreshes with no full refresh between them is above `partial-streak` \
        in the panel file's [rules] (10 by default). On UltraChip parts, a refresh is partial if it uses \
        partial mode or, on a part with no such mode, a window smaller than the panel. On Solomon parts, \
        it is partial if it uses differential mode. On the SSD1608, it is partial if its table begins with \
        the bytes of `partial-table`.",
    allowed: "Any number of partial refreshes, with full refreshes between them.",
    needs: "A refresh. The SSD1608 also needs `partial-table` in the panel file's [rules].",
    symptom: "the rest of the picture fades, and ghosts appear",
    fix: "Do a full refresh now and then.",
    lacks: |context| mark(context).err().or(lacks_refresh(context)),
    cites: Cites::Nothing,
    start: || Box::new(Streak::default()),
    ..Rule::USUAL
};

/// What marks a refresh as partial.
enum Mark<'a> {
    PartialMode,
    Window,
    Mode2,
    Table(&'a [u8]),
}

fn mark<'a>(context: &'a Context) -> Result<Mark<'a>, &'static str> {
    let controller = context.controller();
    match &context.panel.thresholds.partial_table {
        _ if controller.role("PTIN").is_some() => Ok(Mark::PartialMode),
        _ if controller.role("DTMW").or(controller.role("PTL")).is_some() => Ok(Mark::Window),
        _ if controller.has_field(0x22, "MODE_2") => Ok(Mark::Mode2),
        _ if !controller.is_solomon() => Err("this controller has no partial refresh"),
        Some(start) => Ok(Mark::Table(start)),
        None => Err("the panel's [rules] do not say which table is partial"),
    }
}

fn is_partial(context: &Context, step: &Moment, refresh: &SentCommand) -> Option<bool> {
    let tracker = step.before;
    match mark(context).ok()? {
        Mark::PartialMode => tracker.partial_mode(),
        Mark::Window => {
            Some(!ultrachip::refresh_window(tracker, refresh)?.covers(Area::of(&context.panel)))
        }
        Mark::Mode2 => Some(tracker.is_mode_2()),
        Mark::Table(start) => Some(tracker.register(SOLOMON_TABLE)?.starts_with(start)),
    }
}

#[derive(Default)]
struct Streak {
    length: usize,
    first_too_many: Option<usize>,
}

impl Check for Streak {
    fn step(&mut self, context: &Context, step: &Moment, outcome: &mut Outcome) {
        let Some(refresh) = step.refresh() else {
            return;
        };
        if is_partial(context, step, refresh) != Some(true) {
            return self.finish(context, step.memory, outcome);
        }
        self.length += 1;
        if self.length > context.panel.thresholds.partial_streak {
            self.first_too_many.get_or_insert(step.index);
        }
    }

    fn finish(&mut self, context: &Context, _: &Memory, outcome: &mut Outcome) {
        let Self {
            length,
            first_too_many: Some(event),
        } = std::mem::take(self)
        else {
            return;
        };
        let most = context.panel.thresholds.partial_streak;
        let message = format!(
            "there are {length} partial refreshes in a row, with no full refresh between them"
        );
        let hint = format!("do a full refresh after every {most}");
        outcome.report(Fault::warning(event, message, hint).caused_by("streak"));
    }
}
