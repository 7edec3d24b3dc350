//! Puts one picture on the glass.

use inkbench_measure::{Stop, TestResult, Verdict};
use inkbench_panel::{Picture, Waveform};
use inkbench_rig::Rig;

use crate::attempt::Attempt;
use crate::make_contact;
use crate::outcome::Outcome;
use crate::session::Session;

/// The result is that of `contact` if it did not pass, and else that of the refresh.
pub fn show(rig: &mut Rig, picture: &Picture, waveform: &Waveform) -> Result<TestResult, Stop> {
    let contact = make_contact(rig)?;
    if contact.verdict != Verdict::Pass {
        return Ok(contact);
    }
    let outcome = Outcome::new("show", Default::default());
    let shown = Attempt::of(&mut Session::new(rig), outcome, |session, outcome| {
        session.refresh_to(picture, waveform, outcome)?;
        session.power_off(outcome)
    });
    shown.ended()
}
