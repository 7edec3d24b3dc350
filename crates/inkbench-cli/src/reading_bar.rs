//! A bar on a terminal while a long capture is read.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use inkbench_trace::{Capture, Progress};

/// A shorter file is read at once, even if it inflates a thousandfold.
const LONG_FILE_BYTES: u64 = 256 << 10;
const FIRST_SHOWN_AFTER: Duration = Duration::from_millis(400);
const REDRAWN_AFTER: Duration = Duration::from_millis(100);

/// Runs one pass through a capture. The bar is gone when this returns.
pub fn with_bar<T>(capture: &mut Capture, pass: impl FnOnce(&mut Capture) -> T) -> T {
    let progress = capture.progress();
    let short = (progress.length()).is_some_and(|bytes| bytes < LONG_FILE_BYTES);
    if short || !io::stderr().is_terminal() {
        return pass(capture);
    }
    thread::scope(|scope| {
        let (_until_done, done) = channel();
        // With no thread to spare, the file is read with no bar.
        let _ = thread::Builder::new().spawn_scoped(scope, move || show(&progress, &done));
        pass(capture)
    })
}

fn show(progress: &Progress, done: &Receiver<()>) {
    let still_reading = |after| done.recv_timeout(after) == Err(RecvTimeoutError::Timeout);
    if !still_reading(FIRST_SHOWN_AFTER) {
        return;
    }
    let (bar, template) = match progress.length() {
        Some(bytes) => (ProgressBar::new(bytes), "reading [{bar:30}] {percent}%"),
        None => (ProgressBar::no_length(), "reading {decimal_bytes}"),
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    loop {
        bar.set_position(progress.bytes_read());
        if !still_reading(REDRAWN_AFTER) {
            return bar.finish_and_clear();
        }
    }
}
