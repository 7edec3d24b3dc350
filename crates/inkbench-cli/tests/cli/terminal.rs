//! The command on a real terminal, as a person at a keyboard meets it.

#![cfg(test)]

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

/// Only a test that has already failed waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
/// An Enter sooner than 300 ms after a scan is taken for the scanner's own.
const A_FINGERS_TIME: Duration = Duration::from_millis(450);

pub struct Terminal {
    child: Child,
    keys: File,
    output: Receiver<Vec<u8>>,
    screen: Vec<u8>,
    /// How much of the screen has been waited for.
    seen: usize,
    typed_text: bool,
}

impl Terminal {
    pub fn start(mut command: Command) -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let keys = File::from(openpt(flags).unwrap());
        grantpt(&keys).and_then(|()| unlockpt(&keys)).unwrap();
        let name = ptsname(&keys, Vec::new()).unwrap();
        let device = || {
            let path = OsStr::from_bytes(name.as_bytes());
            File::options().read(true).write(true).open(path).unwrap()
        };
        command.stdin(device()).stdout(device()).stderr(device());
        let child = command.env("TERM", "xterm").spawn().unwrap();
        let (sender, output) = channel();
        let mut screen = keys.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        Self {
            child,
            keys,
            output,
            screen: Vec::new(),
            seen: 0,
            typed_text: false,
        }
    }

    /// Waits until `text` appears after all that was waited for before.
    pub fn expect(&mut self, text: &str) {
        loop {
            let mut unseen = self.screen[self.seen..].windows(text.len());
            if let Some(start) = unseen.position(|bytes| bytes == text.as_bytes()) {
                self.seen += start + text.len();
                return;
            }
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.screen.extend(bytes),
                Err(_) => panic!("{text:?} never came after:\n{}", self.text()),
            }
        }
    }

    /// Types these keys at once, as a scanner does. `\r` is Enter, and `\x04` ends the input.
    pub fn send(&mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.typed_text = true;
    }

    /// Presses Enter alone, as a person does.
    pub fn enter(&mut self) {
        if std::mem::take(&mut self.typed_text) {
            std::thread::sleep(A_FINGERS_TIME);
        }
        self.keys.write_all(b"\r").unwrap();
    }

    /// Sends SIGINT, as Ctrl-C would if this were the command's controlling terminal.
    pub fn interrupt(&self) {
        crate::signals::send("INT", &self.child);
    }

    /// The exit code, and all that was shown.
    pub fn finish(mut self) -> (i32, String) {
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
            self.screen.extend(bytes);
        }
        let _ = self.child.kill();
        let code = self.child.wait().unwrap().code();
        let text = self.text();
        (
            code.unwrap_or_else(|| panic!("it never ended:\n{text}")),
            text,
        )
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.screen).into_owned()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
