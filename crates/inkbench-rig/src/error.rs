use std::fmt::Display;
use std::io;
use std::path::PathBuf;

use inkbench_cable::UsbError;
use inkbench_instruments::InstrumentError;
use inkbench_measure::{Stop, StopCause};

/// The rig could not do what was asked. None of these says anything about the panel.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum RigError {
    #[error(transparent)]
    Usb(#[from] UsbError),
    #[error("this inkbench was built without FTDI's driver")]
    NoDriver,
    #[error("no FT232H (0403:6014) was found")]
    NoAdapter,
    #[error("no FT232H is attached as `{wanted}`")]
    NoSuchAdapter { wanted: String, found: Vec<String> },
    #[error("{} FT232H adapters are attached, and inkbench will not guess", .0.len())]
    SeveralAdapters(Vec<String>),
    #[error("the adapter is in use by another program")]
    InUse,
    #[error("the kernel's serial driver holds the adapter")]
    HeldByKernel { port: String },
    #[error("there is no permission to use the adapter")]
    NoPermission,
    #[error("the adapter did not enter MPSSE mode")]
    NoMpsse,
    #[error("the adapter stopped answering")]
    Timeout,
    #[error("the adapter's replies are out of step with its commands")]
    LostSync,
    #[error("{0} does not go to the level that the adapter drives")]
    Shorted(String),
    #[error("the reference sensor does not answer at address {0:#04X}")]
    NoReference(u8),
    #[error("the reference sensor {cause}")]
    BadReference { cause: String, hint: &'static str },
    #[error(transparent)]
    Instrument(#[from] InstrumentError),
    #[error("{cause}")]
    Camera { cause: String, hint: &'static str },
    #[error("the rig has no {0}")]
    Lacks(&'static str),
    #[error("the guard refused {0}")]
    Refused(String),
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    #[error("{}: this user may not open it", .0.display())]
    LockedOut(PathBuf),
    #[error("stopped by signal {0}")]
    Interrupted(i32),
}

impl RigError {
    pub fn file(path: impl Into<PathBuf>, error: &io::Error) -> Self {
        Self::File {
            path: path.into(),
            cause: error.to_string(),
        }
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<String> {
        let text = |hint: &str| Some(hint.to_owned());
        match self {
            Self::Usb(UsbError::NoUsb) => text(
                "in a container, a virtual machine or WSL, pass the adapter through; or try \
                 inkbench without one: `--rig sim`",
            ),
            Self::Usb(UsbError::Disconnected) => text(
                "this says nothing about the panel, which may still be powered: plug the adapter \
                 back in and run `inkbench doctor`",
            ),
            Self::Usb(UsbError::Indistinct) => text(
                "put `driver = \"usb\"` in the rig file, which opens an adapter by its port; or give each adapter a serial number",
            ),
            Self::Usb(UsbError::NotOpened) if cfg!(target_os = "macos") => text(
                "close any program that uses the adapter's serial port, and remove FTDI's VCP \
                 driver if it is installed",
            ),
            Self::Usb(_) | Self::Timeout | Self::LostSync => {
                text("replug the adapter, try another cable or port, and run `inkbench doctor`")
            }
            Self::NoDriver => {
                text("take `driver` out of the rig file, or build with the `d2xx` feature")
            }
            Self::NoAdapter if cfg!(windows) => text(
                "check that the USB cable carries data; if Zadig gave the adapter a libusb \
                 driver, restore FTDI's in Device Manager; or try `--rig sim`",
            ),
            Self::NoAdapter => text(
                "check that the USB cable carries data, or try inkbench without an adapter: \
                 `--rig sim`",
            ),
            Self::NoSuchAdapter { found, .. } | Self::SeveralAdapters(found) => {
                Some(format!("give --rig one of: {}", found.join(", ")))
            }
            Self::InUse => text("close that program, such as a serial terminal or OpenOCD"),
            Self::HeldByKernel { port } => Some(format!(
                "run `echo -n {port}:1.0 | sudo tee /sys/bus/usb/drivers/ftdi_sio/unbind`, or \
                 install inkbench's udev rule, which does that at every replug (`inkbench doctor \
                 --udev-rule`)"
            )),
            Self::NoPermission => text(
                "run `inkbench doctor --udev-rule | sudo tee /etc/udev/rules.d/60-inkbench.rules`, \
                 then `sudo udevadm control --reload`, and replug the adapter",
            ),
            Self::NoMpsse => text("replug it, and check that it is an FT232H"),
            Self::Shorted(_) => {
                text("look for a short or another driver on that wire, with the panel taken out")
            }
            Self::NoReference(_) => text(
                "check the sensor's supply, its address pins, and the pull-ups on SCL and SDA; or \
                 take [reference] out of the rig file",
            ),
            Self::BadReference { hint, .. } | Self::Camera { hint, .. } => text(hint),
            Self::Instrument(error) => (error.hint.clone())
                .or_else(|| text("check its cable and its power, and run `inkbench doctor`")),
            Self::Lacks(_) => text("fit it, and name it in the rig file"),
            Self::Refused(_) => text("nothing of it reached the panel; correct what sent it"),
            Self::File { .. } => text("check that the disk has room, and that you may write there"),
            Self::LockedOut(_) => {
                text("have its owner run inkbench once, or delete it while nobody is using the rig")
            }
            Self::Interrupted(_) => None,
        }
    }
}

impl From<RigError> for Stop {
    fn from(error: RigError) -> Self {
        Self {
            cause: match error {
                RigError::Interrupted(signal) => StopCause::Signal(signal),
                // What is in the socket can short a wire as well as the rig can.
                RigError::Shorted(_) => StopCause::NoAnswer,
                _ => StopCause::RigFault,
            },
            message: error.to_string(),
            hint: error.hint(),
        }
    }
}

impl miette::Diagnostic for RigError {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.hint()?))
    }
}
