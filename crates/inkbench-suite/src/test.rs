use inkbench_measure::Unit;
use inkbench_panel::Panel;
use inkbench_rig::Halt;

use crate::{Outcome, Session};

/// A conformance test, with the text that `explain` prints.
pub struct Test {
    pub id: &'static str,
    /// What it shows, in a line.
    pub summary: &'static str,
    /// How it does so, and what makes it fail.
    pub method: &'static str,
    /// The measurements that a plan can set limits on.
    pub measures: &'static [(&'static str, Unit)],
    /// Why this panel cannot take the test, on any rig.
    pub lacks: fn(&Panel) -> Option<&'static str>,
    pub run: fn(&mut Session<'_>, &mut Outcome) -> Result<(), Halt>,
}

/// For a test that every panel can take.
pub(crate) fn nothing(_: &Panel) -> Option<&'static str> {
    None
}

pub fn lacks_reads(panel: &Panel) -> Option<&'static str> {
    (!panel.controller().readable).then_some("this controller cannot be read over SPI")
}

/// For a test that would otherwise fail a panel on a guess.
pub(crate) fn lacks_datasheet(panel: &Panel) -> Option<&'static str> {
    let why = "no available datasheet says how this controller should answer";
    panel.controller().datasheet.is_none().then_some(why)
}
