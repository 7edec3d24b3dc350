#![allow(clippy::unwrap_used)]

mod built_in;

use std::sync::Arc;

use inkbench_panel::{Panel, Step, Tracker};

fn panel(id: &str) -> Panel {
    Panel::load(id).unwrap()
}

/// A tracker that has followed steps separated by semicolons.
fn after(id: &str, steps: &str) -> Tracker {
    let mut tracker = Tracker::new(Arc::new(panel(id)));
    play(&mut tracker, steps);
    tracker
}

fn play(tracker: &mut Tracker, steps: &str) {
    for text in steps.split_terminator(';') {
        tracker.follow([&Step::try_from(text.to_owned()).unwrap()]);
    }
}
