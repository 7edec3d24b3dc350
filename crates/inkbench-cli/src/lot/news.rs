//! What the inspector is told as a lot goes on.

use std::path::Path;

use anstyle::AnsiColor;
use inkbench_analysis::lot::{Attempt, Disposition, Due, Ledger, Outcome, Standing, Tally, Weight};
use inkbench_input::printable;
use inkbench_procedures::lot::{Call, News};
use inkbench_report::SIMULATED;
use inkbench_station::RigSpec;

use super::banner::banner;
use crate::keyboard::Keyboard;
use crate::output::{self, counted};

/// A longer list helps nobody at the bench; the report has them all.
const MOST_NAMED: usize = 10;

fn say(line: impl AsRef<str>) {
    output::tell(printable(line.as_ref()));
}

fn opening(ledger: &Ledger, rig: &RigSpec, folder: &Path) {
    let (lot, tally) = (&ledger.lot, Tally::of(ledger));
    let mark = if lot.simulated { SIMULATED } else { "" };
    let (name, size, panel) = (&lot.name, lot.size, &lot.panel.id);
    say(format!("{mark} Lot {name}: {size} × {panel}. {}.", lot.sampling).trim_start());
    let (sample, most) = (lot.sampling.sample, lot.sampling.accept_at_most);
    let how = match lot.picked.is_empty() {
        _ if sample == size => "",
        true => ", drawn at random across cartons and trays",
        false => ", picked at random from the packing list",
    };
    say(format!(
        "Test {sample}{how}. The lot is accepted with at most {most} bad, and rejected with {}.",
        most + 1
    ));
    if !ledger.attempts.is_empty() {
        say(format!(
            "Resuming in {}. {}",
            folder.display(),
            distance(&tally)
        ));
    }
    if lot.simulated {
        return;
    }
    if !rig.setup.is_switched() {
        say("This rig cannot switch the socket off. Cut its supply while you change panels.");
    }
    if !Keyboard::has_terminal() {
        say("Each line is tested as it comes: send a serial number only once its panel is seated.");
    }
}

pub fn closing(ledger: &Ledger) {
    if let count @ 1.. = ledger.doubtful().count() {
        say(format!(
            "warning: no panel has passed since {} failed `contact`, so the cause may be a broken wire or \
             the wrong --panel; resume with --known-good to test them again",
            counted(count, "panel")
        ));
    }
}

pub fn request(serial: &str, call: Call) -> String {
    let because = |due| match due {
        Some(Due::Opening) => "To check the rig first: seat",
        Some(Due::NoContact(_)) => "Is it the panel or the rig? Seat",
        Some(Due::LikeFailures) => "Three panels failed in the same way. Seat",
        Some(Due::Unconfirmed) => "To confirm the last failures: seat",
        None => "To confirm the results so far: seat",
    };
    match call {
        Call::Sample => format!("Seat `{serial}`, then press Enter:"),
        Call::Reseat | Call::ReseatGood => {
            format!("Take `{serial}` out and seat it again, then press Enter:")
        }
        Call::KnownGood(due) => {
            format!(
                "{} the known-good `{serial}`, then press Enter:",
                because(due)
            )
        }
        Call::StandIn(due) => format!(
            "{} `{serial}`, which passed, then press Enter; or type skip:",
            because(Some(due))
        ),
    }
}

pub fn ignored(scan: &str, why: &str) {
    let shown: String = scan.chars().take(80).collect();
    say(format!("Ignored `{shown}`: {why}."));
}

pub fn repeated(serial: &str) {
    ignored(serial, "it is a duplicate");
}

pub fn tell(news: &News<'_>, rig: &RigSpec) {
    let attended = Keyboard::has_terminal();
    match news {
        News::Opening(ledger, folder) => opening(ledger, rig, folder),
        News::Stray(scan, why) => ignored(scan, why),
        News::Duplicate(serial, standing) => {
            ignored(serial, &format!("it is a duplicate, and was {standing}"));
            if attended {
                say("If this is a second panel with the same label, type another.");
            }
        }
        News::Tested(attempt, tally) => tested(attempt, tally, attended),
        News::Confirmed(attempt) => {
            if attended && attempt.outcome == Outcome::Silent {
                output::tell(banner("FAIL", AnsiColor::Red));
            }
            let mark = if rig.is_simulated() { SIMULATED } else { "" };
            let why = match &attempt.outcome {
                Outcome::Silent => "The rig works, so the panel is dead".to_owned(),
                outcome => format!(
                    "It counts as bad, since another panel has passed {}",
                    outcome.failed_tests().join(" or ")
                ),
            };
            let verdict = format!("{mark} `{}`: FAIL. {why}.", attempt.seat.serial);
            say(verdict.trim_start());
        }
        News::Unchecked => {}
    }
}

pub fn advice(news: &News<'_>) -> Option<String> {
    match news {
        News::Tested(attempt, _) => Some(format!("  help: {}", attempt.hint.as_ref()?)),
        News::Unchecked => Some(
            "warning: three panels in a row failed in the same way, and the rig has not been checked with \
             a good panel; use --known-good to tell a bad lot from a bad socket"
                .to_owned(),
        ),
        News::Opening(..) | News::Stray(..) | News::Duplicate(..) | News::Confirmed(_) => None,
    }
}

fn tested(attempt: &Attempt, tally: &Tally<'_>, attended: bool) {
    let is_sample = attempt.is_of_a_sample();
    let (word, colour) = match (&attempt.outcome, attempt.weight) {
        (Outcome::Pass, _) => ("PASS", AnsiColor::Green),
        (Outcome::Fail(_), _) | (_, Weight::Bad) => ("FAIL", AnsiColor::Red),
        (Outcome::Undecided, _) => ("RETEST", AnsiColor::Yellow),
        (Outcome::Silent, Weight::Unproven) => ("SILENT", AnsiColor::Yellow),
        (_, Weight::Unproven) => ("FAIL", AnsiColor::Red),
        _ => ("RESEAT", AnsiColor::Yellow),
    };
    if attended && is_sample {
        output::tell(banner(word, colour));
    }
    let mark = if tally.lot.simulated { SIMULATED } else { "" };
    let role = if is_sample { "" } else { "Rig check with " };
    let why = attempt.why.as_ref().map(|why| format!(" ({why})"));
    let (serial, why) = (&attempt.seat.serial, why.unwrap_or_default());
    let waits = match attempt.weight {
        Weight::Unproven => " The panel counts as bad once another panel passes that test.",
        _ => "",
    };
    let verdict = format!("{mark} {role}`{serial}`: {word}{why}.{waits}");
    match attended {
        _ if attempt.outcome.lacks_contact() && attempt.weight == Weight::Nothing => {
            say(verdict.trim_start());
        }
        true => [verdict.trim_start(), &distance(tally)]
            .iter()
            .for_each(say),
        false => say(format!("{} {}", verdict.trim_start(), distance(tally))),
    }
}

/// How far the lot is from a decision.
fn distance(tally: &Tally<'_>) -> String {
    let sampling = tally.lot.sampling;
    let (tested, failed) = (tally.tested(), tally.failed());
    let to_go = (sampling.sample as usize).saturating_sub(tested);
    let to_reject = (sampling.accept_at_most as usize + 1).saturating_sub(failed);
    let outlook = match tally.disposition() {
        Disposition::Accept => String::new(),
        Disposition::Reject if to_go == 0 => " Rejected.".to_owned(),
        Disposition::Reject => {
            format!(" Rejected; you may test {to_go} more to complete the sample.")
        }
        Disposition::Open if to_go == 0 => {
            " Test the known-good panel to close the lot.".to_owned()
        }
        Disposition::Open if tally.undrawn() == 0 => " The whole sample has been tried.".to_owned(),
        Disposition::Open => {
            let more = counted(to_reject, "more bad panel");
            format!(" {} to go; {more} would reject the lot.", tally.undrawn())
        }
    };
    let mut line = format!(
        "{tested} of {} tested, {failed} bad.{outlook}",
        sampling.sample
    );
    let unresolved = tally.with(Standing::Unresolved);
    let unresolved: Vec<_> = unresolved.map(|it| format!("`{}`", it.serial)).collect();
    if !unresolved.is_empty() {
        let named = unresolved[..unresolved.len().min(MOST_NAMED)].join(", ");
        let more = if unresolved.len() > MOST_NAMED {
            ", …"
        } else {
            "."
        };
        line += &format!(" Unresolved: {named}{more}");
    }
    line
}
