//! The program's process, with the Python stand-ins first on its path.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use inkbench_measure::Celsius;
use rustix::process::{Pid, Signal, kill_process_group};
use wait_timeout::ChildExt;

use super::channel::Channel;
use crate::driver::Program;

/// From SIGTERM to SIGKILL.
const GRACE: Duration = Duration::from_secs(1);

macro_rules! carried {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../python/", $name)))),*] };
}

const STAND_INS: [(&str, &str); 10] = carried![
    "sitecustomize.py",
    "_inkbench.py",
    "spidev.py",
    "RPi/__init__.py",
    "RPi/GPIO.py",
    "gpiozero.py",
    "board.py",
    "busio.py",
    "digitalio.py",
    "micropython.py"
];

/// Dropping it ends the program, and all that the program started.
pub struct Process(Child);

fn unpack(folder: &Path) -> io::Result<PathBuf> {
    let python = folder.join("python");
    std::fs::create_dir_all(python.join("RPi"))?;
    (STAND_INS.iter()).try_for_each(|(name, text)| std::fs::write(python.join(name), text))?;
    Ok(python)
}

impl Process {
    pub fn start(
        program: &Program,
        channel: &Channel,
        panel: &str,
        set_point: Option<Celsius>,
    ) -> io::Result<Self> {
        let (name, arguments) = program
            .command
            .split_first()
            .ok_or(io::ErrorKind::NotFound)?;
        let mut python_path = unpack(channel.folder())?.into_os_string();
        if let Some(theirs) = std::env::var_os("PYTHONPATH").filter(|it| !it.is_empty()) {
            python_path.push(":");
            python_path.push(theirs);
        }
        let mut command = Command::new(name);
        command
            .args(arguments)
            .env("INKBENCH_SOCKET", channel.socket())
            .env("INKBENCH_PANEL", panel)
            .env("INKBENCH_PINS", program.pins.to_string())
            .env("PYTHONPATH", python_path)
            .envs(set_point.map(|celsius| ("INKBENCH_CELSIUS", celsius.0.to_string())))
            .stdin(Stdio::null())
            // Standard output is for inkbench's results.
            .stdout(io::stderr())
            .process_group(0);
        command.spawn().map(Self)
    }

    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        for signal in [Signal::TERM, Signal::KILL] {
            let _ = kill_process_group(Pid::from_child(&self.0), signal);
            let _ = self.0.wait_timeout(GRACE);
        }
    }
}
