//! A chamber that a person sets.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use inkbench_measure::{Celsius, Humidity};

use crate::{Chamber, Climate, InstrumentError};

const NAME: &str = "the manual chamber";

pub(crate) struct Manual {
    terminal: Box<dyn Write + Send>,
    /// A message for each line typed.
    answers: Receiver<()>,
    /// In real time, whatever the rig's clock, since a person is waited for.
    patience: Duration,
    confirmed: Option<Celsius>,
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
            answers: mpsc::channel().1,
            patience,
            confirmed: None,
        })
    }

    /// Forgets an answer that came too late for the last question, and listens for one line.
    fn listen(&mut self) {
        while self.answers.try_recv().is_ok() {}
        if self.answers.try_recv() == Err(mpsc::TryRecvError::Disconnected) {
            let (sender, answers) = mpsc::channel();
            self.answers = answers;
            // Standard input has no timeout, so a thread does the waiting.
            std::thread::spawn(move || {
                if let Ok(1..) = io::stdin().read_line(&mut String::new()) {
                    let _ = sender.send(());
                }
            });
        }
    }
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

    fn set_temperature(&mut self, target: Celsius) -> Result<(), InstrumentError> {
        if self.confirmed == Some(target) {
            return Ok(());
        }
        self.confirmed = None;
        self.listen();
        let degrees = format!("{:.1} °C", target.0);
        let asked = writeln!(
            self.terminal,
            "\x07Set the chamber to {degrees}, then press Enter."
        );
        let why = match asked.map(|()| self.answers.recv_timeout(self.patience)) {
            Ok(Ok(())) => {
                self.confirmed = Some(target);
                return Ok(());
            }
            Ok(Err(RecvTimeoutError::Timeout)) => format!("within {} s", self.patience.as_secs()),
            _ => "before the terminal closed".into(),
        };
        Err(InstrumentError::new(
            NAME,
            format!("nobody confirmed {degrees} {why}"),
            "see to the chamber by hand; `timeout-s` allows more time",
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

    /// Presses Enter when asked for 10 °C, and is away otherwise.
    struct Person {
        screen: Vec<u8>,
        keyboard: mpsc::Sender<()>,
    }

    impl Write for Person {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.screen.extend(bytes);
            if self
                .screen
                .ends_with("to 10.0 °C, then press Enter.\n".as_bytes())
            {
                self.keyboard.send(()).unwrap();
            }
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn only_an_answer_to_this_question_confirms_it() {
        let (keyboard, answers) = mpsc::channel();
        let mut chamber = Manual {
            terminal: Box::new(Person {
                screen: Vec::new(),
                keyboard: keyboard.clone(),
            }),
            answers,
            patience: Duration::ZERO,
            confirmed: None,
        };
        chamber.set_temperature(Celsius(10.0)).unwrap();
        assert_eq!(chamber.climate().unwrap().set_point, Some(Celsius(10.0)));
        keyboard.send(()).unwrap();
        let error = chamber.set_temperature(Celsius(23.0)).unwrap_err();
        assert_eq!(error.cause, "nobody confirmed 23.0 °C within 0 s");
        assert_eq!(chamber.climate(), Ok(Climate::default()));
    }
}
