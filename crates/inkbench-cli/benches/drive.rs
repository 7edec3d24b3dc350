//! A Python driver that sends its frames byte by byte, as a whole process. It needs `python3`.

use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

const DRIVER: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../examples/drivers/ed029tc1.py"
);
const ROUNDS: usize = 9;
const MOST_SECONDS: f64 = 0.5;

fn seconds(python: &str, pins: &str) -> std::io::Result<f64> {
    let folder = tempfile::tempdir()?;
    let began = Instant::now();
    let status = Command::new(env!("CARGO_BIN_EXE_inkbench"))
        .args("drive --panel ed029tc1 --rig sim --".split(' '))
        .args([python, DRIVER, pins])
        .current_dir(&folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()?;
    match status.success() {
        true => Ok(began.elapsed().as_secs_f64()),
        false => Err(std::io::Error::other(format!("drive ended with {status}"))),
    }
}

fn main() -> std::io::Result<ExitCode> {
    // The interpreter itself, since a version manager's wrapper can take longer than the driver.
    let ask = ["-c", "import sys; print(sys.executable)"];
    let python = Command::new("python3").args(ask).output()?.stdout;
    let python = String::from_utf8_lossy(&python);
    let mut exit = ExitCode::SUCCESS;
    for pins in ["RPi.GPIO", "gpiozero"] {
        let mut times = (0..ROUNDS)
            .map(|_| seconds(python.trim(), pins))
            .collect::<Result<Vec<_>, _>>()?;
        times.sort_by(f64::total_cmp);
        let median = times[ROUNDS / 2];
        println!("spidev and {pins}: {median:.3} s for two planes of 4,736 bytes, with the report");
        if median > MOST_SECONDS {
            println!("missed: at most {MOST_SECONDS} s");
            exit = ExitCode::FAILURE;
        }
    }
    Ok(exit)
}
