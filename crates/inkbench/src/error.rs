use std::fmt;

use embedded_hal::{digital, spi};
use inkbench_measure::Stop;

use miette::Diagnostic;

/// Why the bench could not be opened or used, with what to do about it.
#[derive(Clone)]
pub struct Error {
    message: String,
    hint: Option<String>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>, hint: Option<String>) -> Self {
        Self {
            message: message.into(),
            hint,
        }
    }

    pub(crate) fn of(error: impl Diagnostic) -> Self {
        Self::new(error.to_string(), error.help().map(|help| help.to_string()))
    }

    pub(crate) fn of_stop(stop: Stop) -> Self {
        Self::new(stop.message, stop.hint)
    }

    pub(crate) fn closed() -> Self {
        Self::new(
            "this handle's bench has finished",
            Some("keep the `Bench` until the driver is done".to_owned()),
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.hint
            .iter()
            .try_for_each(|hint| write!(f, "\nhelp: {hint}"))
    }
}

/// As `Display`, because this is what a failing test prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl digital::Error for Error {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl spi::Error for Error {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}
