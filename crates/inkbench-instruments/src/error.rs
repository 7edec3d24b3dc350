/// An instrument did not do as asked, after any retries. This says nothing about the panel.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{instrument}: {cause}")]
pub struct InstrumentError {
    /// Such as `the chamber on /dev/ttyUSB1`.
    pub instrument: String,
    pub cause: String,
    pub hint: Option<String>,
}

impl InstrumentError {
    pub(crate) fn new(instrument: &str, cause: String, hint: &str) -> Self {
        Self {
            instrument: instrument.into(),
            cause,
            hint: Some(hint.into()),
        }
    }
}
