//! A chamber that a person sets.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::time::{Duration, Instant};

use inkbench_measure::{Celsius, Humidity};

use crate::{Chamber, Climate, InstrumentError};

const NAME: &str = "the manual chamber";

const LOOK_FOR_A_SIGNAL: Duration = Duration::from_millis(50);

pub(crate) struct Manual {
    terminal: Box<dyn Write + Send>,
    next_line: Box<dyn FnMut() -> Receiver<()> + Send>,
    /// The wait for a line that the last question gave up on.
    unanswered: Option<Receiver<()>>,
    /// In real time, whatever the rig's clock, since a person is waited for.
    patience: Duration,
    confirmed: Option<Celsius>,
    signal: Arc<AtomicUsize>,
}

impl Manual {
    pub fn open(patience: Duration) -> Result<Self, InstrumentError> {
        if !(io::stdin().is_terminal() && io::stderr().is_terminal()) {
            return Err(InstrumentError::new(
                NAME,
                "there is no terminal to ask on".into(),
                "run without redirecting input or errors, or use `kind = \"command\"`",
            ));
        }
        Ok(Self {
            terminal: Box::new(io::stderr()),
            next_line: Box::new(next_line),
            unanswered: None,
            patience,
            confirmed: None,
            signal: Arc::default(),
        })
    }

    fn await_answer(&self, answer: &Receiver<()>) -> Result<(), RecvTimeoutError> {
        let began = Instant::now();
        loop {
            let left = self.patience.saturating_sub(began.elapsed());
            match answer.recv_timeout(left.min(LOOK_FOR_A_SIGNAL)) {
                Err(RecvTimeoutError::Timeout)
                    if !left.is_zero() && self.signal.load(Ordering::Relaxed) == 0 => {}
                answered => return answered,
            }
        }
    }
}

/// Gives a message once a line is typed. Standard input has no timeout, so a thread does the waiting.
fn next_line() -> Receiver<()> {
    let (sender, answer) = mpsc::channel();
    std::thread::spawn(move || {
        if let Ok(1..) = io::stdin().read_line(&mut String::new()) {
            let _ = sender.send(());
        }
    });
    answer
}

impl Chamber for Manual {
    fn identity(&self) -> &str {
        "set by hand"
    }

    fn limits(&mut self) -> Result<Option<(Celsius, Celsius)>, InstrumentError> {
        Ok(None)
    }

    fn obstacle(&mut self) -> Result<Option<String>, InstrumentError> {
        Ok(None)
    }

    fn climate(&mut self) -> Result<Climate, InstrumentError> {
        Ok(Climate {
            set_point: self.confirmed,
            ..Climate::default()
        })
    }

    fn is_manual(&self) -> bool {
        true
    }

    fn give_up_on(&mut self, signal: Arc<AtomicUsize>) {
        self.signal = signal;
    }

    fn set_temperature(&mut self, target: Celsius) -> Result<(), InstrumentError> {
        if self.confirmed == Some(target) {
            return Ok(());
        }
        self.confirmed = None;
        // An answer that came too late for the last question does not count for this one.
        let waiting = self
            .unanswered
            .take()
            .filter(|answer| answer.try_recv() == Err(TryRecvError::Empty));
        let answer = waiting.unwrap_or_else(&mut self.next_line);
        let degrees = format!("{:.1} °C", target.0);
        let asked = writeln!(
            self.terminal,
            "\x07Set the chamber to {degrees}, then press Enter."
        );
        let why = match asked.map(|()| self.await_answer(&answer)) {
            Ok(Ok(())) => {
                self.confirmed = Some(target);
                return Ok(());
            }
            Ok(Err(RecvTimeoutError::Timeout)) => {
                self.unanswered = Some(answer);
                format!("within {} s", self.patience.as_secs())
            }
            _ => "before the terminal closed".into(),
        };
        Err(InstrumentError::new(
            NAME,
            format!("nobody confirmed {degrees} {why}"),
            "attend to the chamber by hand; `timeout-s` allows more time",
        ))
    }

    fn set_humidity(&mut self, _: Option<Humidity>) -> Result<bool, InstrumentError> {
        Ok(false)
    }

    fn set_running(&mut self, _: bool) -> Result<(), InstrumentError> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_up_and_takes_no_late_answer_for_the_next_question() {
        let [(first, one), (_second, other)] = [mpsc::channel(), mpsc::channel()];
        let mut lines = [one, other].into_iter();
        let mut chamber = Manual {
            terminal: Box::new(io::sink()),
            next_line: Box::new(move || lines.next().unwrap()),
            unanswered: None,
            patience: Duration::ZERO,
            confirmed: Some(Celsius(0.0)),
            signal: Arc::default(),
        };
        chamber.set_temperature(Celsius(10.0)).unwrap_err();
        first.send(()).unwrap();
        let error = chamber.set_temperature(Celsius(23.0)).unwrap_err();
        assert_eq!(error.cause, "nobody confirmed 23.0 °C within 0 s");
        assert_eq!(chamber.climate(), Ok(Climate::default()));

        chamber.patience = Duration::MAX;
        chamber.give_up_on(Arc::new(AtomicUsize::new(2)));
        chamber.set_temperature(Celsius(23.0)).unwrap_err();
    }
}
