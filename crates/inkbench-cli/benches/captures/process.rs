//! What a whole process costs.

use std::fmt;
use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

const ROUNDS: usize = 3;
/// The unit of the times in `/proc`.
const TICK_SECONDS: f64 = 0.01;

/// Seconds for one run. Targets are held against CPU time, which other work disturbs less.
#[derive(Clone, Copy)]
pub struct Cost {
    pub cpu: f64,
    pub wall: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [cpu, wall] = [self.cpu, self.wall].map(|seconds| seconds * 1e3);
        write!(f, "{cpu:.1} ms of CPU, {wall:.1} ms by the clock")
    }
}

/// The user and system time of all children that have ended.
fn children_seconds() -> Result<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat")?;
    let (_, fields) = stat.rsplit_once(") ").context("no fields")?;
    let ticks = fields.split(' ').skip(13).take(2).map(str::parse::<f64>);
    Ok(ticks.sum::<Result<f64, _>>()? * TICK_SECONDS)
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stdout(Stdio::piped()).output();
    let output = output.with_context(|| format!("{command:?} did not start"))?;
    // `check` gives 1 for its findings.
    ensure!(
        matches!(output.status.code(), Some(0 | 1))
            && output.status.success() | !output.stdout.is_empty(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

fn batch(command: &mut Command, runs: u32) -> Result<Cost> {
    let (cpu, began) = (children_seconds()?, Instant::now());
    for _ in 0..runs {
        output(command)?;
    }
    Ok(Cost {
        wall: began.elapsed().as_secs_f64() / f64::from(runs),
        cpu: (children_seconds()? - cpu) / f64::from(runs),
    })
}

/// Each command's median over rounds in which they take turns, each for its number of runs.
pub fn compare<const N: usize>(mut commands: [(Command, u32); N]) -> Result<[Cost; N]> {
    let mut costs = [const { Vec::new() }; N];
    for _ in 0..ROUNDS {
        for ((command, runs), costs) in commands.iter_mut().zip(&mut costs) {
            costs.push(batch(command, *runs)?);
        }
    }
    Ok(costs.map(|mut costs| {
        costs.sort_by(|a, b| a.cpu.total_cmp(&b.cpu));
        costs[ROUNDS / 2]
    }))
}

/// Of a command that prints more than a pipe holds, and only once its work is done.
pub fn peak_megabytes(command: &mut Command) -> Result<f64> {
    let mut child = (command.stdout(Stdio::piped()).stderr(Stdio::null())).spawn()?;
    let mut stdout = child.stdout.take().context("no output")?;
    stdout.read_exact(&mut [0])?;
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()))?;
    io::copy(&mut stdout, &mut io::sink())?;
    ensure!(child.wait()?.success(), "{command:?} failed");
    let (_, peak) = status.split_once("VmHWM:").context("no peak")?;
    let kibibytes: f64 = peak.split_whitespace().next().context("no peak")?.parse()?;
    Ok(kibibytes * 1024.0 / 1e6)
}
