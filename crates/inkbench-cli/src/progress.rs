//! A bar on a terminal, and elsewhere a line for each test or point.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use inkbench_measure::Record;
use inkbench_rig::RigError;
use inkbench_suite::Observer;
use inkbench_trace::Event;

use crate::output;

/// Passes records and traffic on to a folder. Dropping it clears the bar.
pub struct Progress<Folder> {
    folder: Folder,
    bar: ProgressBar,
    doing: String,
}

impl<Folder> Progress<Folder> {
    pub fn new(folder: Folder, simulated: bool) -> Self {
        let style =
            ProgressStyle::with_template("{prefix}[{bar:30}] {pos}/{len} {elapsed} {wide_msg}");
        let bar = ProgressBar::no_length()
            .with_style(
                style
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
                    .progress_chars("=> "),
            )
            .with_prefix(if simulated { "SIMULATED " } else { "" });
        Self {
            folder,
            bar,
            doing: String::new(),
        }
    }

    /// Keeps the bar's clock going. That would overwrite a prompt.
    pub fn ticking(self) -> Self {
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(Duration::from_millis(250));
        }
        self
    }
}

impl<Folder> Drop for Progress<Folder> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl<Folder: Observer> Observer for Progress<Folder> {
    fn begin(&mut self, test: &str, done: usize, total: usize) {
        if crate::inspect::may_ask(test) {
            // These tests come last, and a bar would overwrite their questions.
            self.bar.disable_steady_tick();
            self.bar.finish_and_clear();
            self.bar.set_draw_target(ProgressDrawTarget::hidden());
        }
        if self.bar.is_hidden() {
            output::tell(format_args!("[{}/{total}] {test}", done + 1));
        }
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        self.bar.set_message(test.to_owned());
        test.clone_into(&mut self.doing);
    }

    fn waiting(&mut self, status: &str) {
        self.bar.set_message(format!("{}; {status}", self.doing));
    }

    fn record(&mut self, record: &Record) -> Result<(), RigError> {
        self.folder.record(record)
    }

    fn traffic(&mut self, events: &[Event]) -> Result<(), RigError> {
        self.folder.traffic(events)
    }
}
