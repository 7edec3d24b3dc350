//! The computer's own serial ports.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use inkbench_cable::{LineSettings, Parity, SerialError, SerialHost, SerialLine};
use serialport::{DataBits, SerialPort, StopBits};

const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// Opens ports such as `/dev/ttyUSB0` and `COM3`, each for this process alone.
#[derive(Debug, Clone, Copy, Default)]
pub struct SystemPorts;

impl SerialHost for SystemPorts {
    fn open(&mut self, port: &str, line: LineSettings) -> Result<Box<dyn SerialLine>, SerialError> {
        let unsupported = |()| SerialError::System("unsupported framing".into());
        let opened = serialport::new(port, line.baud)
            .data_bits(DataBits::try_from(line.data_bits).map_err(unsupported)?)
            .stop_bits(StopBits::try_from(line.stop_bits).map_err(unsupported)?)
            .parity(match line.parity {
                Parity::None => serialport::Parity::None,
                Parity::Even => serialport::Parity::Even,
                Parity::Odd => serialport::Parity::Odd,
            })
            // A 34401A sends nothing until it sees DTR.
            .dtr_on_open(true)
            .open();
        Ok(Box::new(SystemLine(opened.map_err(from_port)?)))
    }
}

struct SystemLine(Box<dyn SerialPort>);

impl SerialLine for SystemLine {
    fn write(&mut self, bytes: &[u8]) -> Result<(), SerialError> {
        self.0.set_timeout(WRITE_TIMEOUT).map_err(from_port)?;
        self.0.write_all(bytes).map_err(from_io)
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, SerialError> {
        let start = Instant::now();
        loop {
            // Windows takes a timeout of zero for none at all.
            let left = timeout.saturating_sub(start.elapsed());
            let left = left.max(Duration::from_millis(1));
            self.0.set_timeout(left).map_err(from_port)?;
            return match self.0.read(buffer) {
                Ok(0) => Err(SerialError::Disconnected),
                Ok(count) => Ok(count),
                Err(error) if error.kind() == ErrorKind::TimedOut => Ok(0),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => Err(from_io(error)),
            };
        }
    }
}

fn from_port(error: serialport::Error) -> SerialError {
    match error.kind() {
        // On Windows this also stands for a missing port, and only the text tells which.
        serialport::ErrorKind::NoDevice if cfg!(unix) => SerialError::InUse,
        serialport::ErrorKind::Io(_) => from_io(error.into()),
        _ => SerialError::System(error.to_string()),
    }
}

fn from_io(error: io::Error) -> SerialError {
    match error.kind() {
        ErrorKind::NotFound => SerialError::NotFound,
        ErrorKind::PermissionDenied => SerialError::Denied,
        ErrorKind::BrokenPipe => SerialError::Disconnected,
        _ => SerialError::System(error.to_string()),
    }
}
