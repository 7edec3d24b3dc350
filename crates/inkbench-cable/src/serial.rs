use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parity {
    None,
    Even,
    Odd,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LineSettings {
    pub baud: u32,
    pub data_bits: u8,
    pub parity: Parity,
    pub stop_bits: u8,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SerialError {
    #[error("the port was not found")]
    NotFound,
    #[error("another program has the port open")]
    InUse,
    #[error("this user may not open the port")]
    Denied,
    #[error("the port was disconnected")]
    Disconnected,
    #[error("the system reported: {0}")]
    System(String),
}

/// Opens serial ports by name. A simulated instrument's port is `sim:` and its kind.
pub trait SerialHost: Send {
    fn open(&mut self, port: &str, line: LineSettings) -> Result<Box<dyn SerialLine>, SerialError>;
}

/// An open port. Implementations only forward: framing, gaps and retries belong to the caller.
pub trait SerialLine: Send {
    fn write(&mut self, bytes: &[u8]) -> Result<(), SerialError>;

    /// Returns as soon as there is a byte, or with none once `timeout` has passed on the rig's clock.
    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, SerialError>;
}
