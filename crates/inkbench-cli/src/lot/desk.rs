//! Who answers the lot's questions: an inspector at a terminal, or a pipe of serial numbers.

use std::collections::HashSet;

use inkbench_analysis::lot::Weight;
use inkbench_analysis::lot::{Standing, Tally};
use inkbench_input::printable;
use inkbench_input::visible_serial;
use inkbench_measure::{Stop, StopCause};
use inkbench_procedures::lot::{self, Call, News, Reply, Scan};
use inkbench_station::RigSpec;

use super::news;
use crate::keyboard::Keyboard;
use crate::output;

pub struct Desk<'a> {
    rig: RigSpec,
    keyboard: &'a Keyboard,
    attended: bool,
    /// The samples of this sitting. A pipe's second line for one is no wish to retest it.
    tested: HashSet<String>,
    /// The last scan, if it was a duplicate.
    duplicate: Option<String>,
    /// The last line from a pipe, until its panel has been seated.
    announced: Option<String>,
    /// The advice that has been given, which is not worth giving for every panel.
    advised: HashSet<String>,
}

impl<'a> Desk<'a> {
    pub fn new(rig: RigSpec, keyboard: &'a Keyboard) -> Self {
        Self {
            rig,
            keyboard,
            attended: Keyboard::has_terminal(),
            tested: HashSet::new(),
            duplicate: None,
            announced: None,
            advised: HashSet::new(),
        }
    }

    fn ask(&self, question: &str) -> Result<Option<String>, Stop> {
        let answer = self.keyboard.ask(&printable(question));
        let answer = answer?.map(|line| visible_serial(&line).into_owned());
        Ok(answer.filter(|word| !(self.attended && word.eq_ignore_ascii_case("quit"))))
    }

    fn next_line(&self, question: &str) -> Result<Option<String>, Stop> {
        loop {
            match self.ask(question)? {
                Some(line) if line.is_empty() => {}
                line => return Ok(line),
            }
        }
    }

    fn scan_by_hand(&mut self, tally: &Tally<'_>) -> Result<Option<Scan>, Stop> {
        let question = match wanted(tally).next() {
            Some(serial) => format!("Find and scan `{serial}`, or type quit:"),
            None => "Scan the next panel, or type quit:".to_owned(),
        };
        let duplicate = self.duplicate.take();
        while let Some(line) = self.next_line(&question)? {
            return Ok(Some(match (line.to_lowercase().as_str(), &duplicate) {
                ("another", Some(label)) => Scan::Twin(label.clone()),
                ("unlabelled" | "unlabeled", _) => Scan::Unlabelled,
                _ if is_a_word(&line) => {
                    news::ignored(&line, "it does not apply here");
                    continue;
                }
                _ => Scan::Serial(line),
            }));
        }
        Ok(None)
    }

    fn scan_from_pipe(&mut self, tally: &Tally<'_>) -> Result<Option<Scan>, Stop> {
        // Only the simulator can fetch the panels that were picked by itself.
        if self.rig.simulator().is_some() && !tally.lot.picked.is_empty() {
            let next = wanted(tally).find(|serial| !self.tested.contains(*serial));
            return Ok(next.map(|serial| Scan::Serial(serial.to_owned())));
        }
        loop {
            self.announced = self.next_line("")?;
            match &self.announced {
                Some(line) if self.tested.contains(line) => news::repeated(line),
                line => return Ok(line.clone().map(Scan::Serial)),
            }
        }
    }

    fn seat_by_hand(&self, serial: &str, call: Call) -> Result<Reply, Stop> {
        let question = news::request(serial, call);
        loop {
            let Some(answer) = self.ask(&question)? else {
                return Ok(Reply::Quit);
            };
            match call {
                _ if answer.is_empty() => return Ok(Reply::Seated),
                _ if answer == serial => {}
                Call::StandIn(_) if answer.eq_ignore_ascii_case("skip") => {
                    return Ok(Reply::Skipped);
                }
                _ if is_a_word(&answer) => news::ignored(&answer, "it does not apply here"),
                Call::Sample => return Ok(Reply::Instead(answer)),
                _ => news::ignored(&answer, "that is not the panel asked for"),
            }
        }
    }

    /// A line says that its panel is in the socket. The simulator seats any panel by itself.
    fn seat_from_pipe(&mut self, serial: &str, call: Call) -> Result<Reply, Stop> {
        let announced = self.announced.take().is_some_and(|line| line == serial);
        match call {
            _ if announced || self.rig.simulator().is_some() => Ok(Reply::Seated),
            Call::Sample | Call::Reseat | Call::ReseatGood => Ok(Reply::Seated),
            Call::StandIn(_) => Ok(Reply::Skipped),
            Call::KnownGood(_) => {
                output::tell(printable(&format!(
                    "Waiting for the known-good `{serial}`."
                )));
                match self.next_line("")? {
                    Some(line) if line == serial => Ok(Reply::Seated),
                    None => Ok(Reply::Quit),
                    Some(line) => Err(Stop {
                        cause: StopCause::NoAnswer,
                        message: format!(
                            "the known-good `{serial}` must be tested next, but the input was `{line}`"
                        ),
                        hint: Some("seat it, and resume with its serial number first".to_owned()),
                    }),
                }
            }
        }
    }
}

/// What a person may type at some prompt, and so is never taken for a panel's label.
fn is_a_word(line: &str) -> bool {
    let words = "another unlabelled unlabeled skip undo y yes n no ok q exit help ?";
    words.split(' ').any(|word| word.eq_ignore_ascii_case(line))
}

/// The panels that the lot cannot do without: those picked for it, and unresolved ones once the
/// whole sample is drawn.
fn wanted<'a>(tally: &Tally<'a>) -> impl Iterator<Item = &'a str> {
    let drawn: HashSet<_> = tally.panels.iter().map(|panel| panel.serial).collect();
    let picked = tally.lot.picked.iter().map(String::as_str);
    let named = tally.undrawn() == 0 || !tally.lot.picked.is_empty();
    let unresolved = tally
        .with(Standing::Unresolved)
        .filter(move |it| named && it.deciding.weight != Weight::Unproven);
    (picked.filter(move |serial| !drawn.contains(serial))).chain(unresolved.map(|it| it.serial))
}

impl lot::Desk for Desk<'_> {
    fn scan(&mut self, tally: &Tally<'_>) -> Result<Option<Scan>, Stop> {
        match self.attended {
            true => self.scan_by_hand(tally),
            false => self.scan_from_pipe(tally),
        }
    }

    fn seat(&mut self, serial: &str, call: Call) -> Result<Reply, Stop> {
        if matches!(call, Call::Sample | Call::Reseat) {
            self.tested.insert(serial.to_owned());
        }
        match self.attended {
            true => self.seat_by_hand(serial, call),
            false => self.seat_from_pipe(serial, call),
        }
    }

    fn tell(&mut self, news: News<'_>) {
        if let News::Duplicate(serial, _) = news {
            self.duplicate = Some(serial.to_owned());
        }
        news::tell(&news, &self.rig);
        if let Some(advice) = news::advice(&news)
            && self.advised.insert(advice.clone())
        {
            output::tell(printable(&advice));
        }
    }
}
