//! How fast captures are decoded, as whole processes: beside sigrok-cli, beside merely inflating, and as they grow.
//!
//! It needs Linux, sigrok-cli and `../shared/captures`.

mod files;
mod process;

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};

use self::process::{Cost, compare, output, peak_megabytes};

const LEAST_SPEED_UP: f64 = 100.0;
const MOST_TIMES_THE_FLOOR: f64 = 3.0;
const LEAST_MEGABYTES_A_SECOND: f64 = 150.0;
/// Ten times the capture may take this many times as long.
const MOST_GROWTH: f64 = 12.0;
const MOST_MEGABYTES: f64 = 100.0;

const CAPTURE: &str = "../../../shared/captures/sigrok-dumps/ssd1306-spi.sr";
const MAP: &str = "sck=CLK,sda=MOSI,cs=CS,dc=DC";
/// So many copies of the capture's 14,788,724 samples make a billion.
const COPIES_IN_A_BILLION: usize = 68;

fn inkbench(verb: &str, file: &Path, flags: [&str; 2]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_inkbench"));
    command.arg(verb).arg(file).args(["--map", MAP]).args(flags);
    command
}

fn words(file: &Path) -> Command {
    inkbench("decode", file, ["--to", "words"])
}

/// The floor: what any reader of the file must do.
fn inflate(file: &str) -> Result<()> {
    let mut archive = zip::ZipArchive::new(BufReader::new(File::open(file)?))?;
    let mut buffer = vec![0; 256 << 10];
    for index in 0..archive.len() {
        let mut member = archive.by_index(index)?;
        while member.read(&mut buffer)? > 0 {}
    }
    Ok(())
}

fn beside_sigrok(capture: &Path) -> Result<bool> {
    let mut sigrok = Command::new("sigrok-cli");
    let decoder = "-P spi:clk=CLK:mosi=MOSI:cs=CS -A spi=mosi-data -i";
    sigrok.args(decoder.split(' ')).arg(capture);
    let expected = output(&mut sigrok)?.replace("spi-1: ", "");
    ensure!(output(&mut words(capture))? == expected, "the words differ");

    let mut floor = Command::new(std::env::current_exe()?);
    floor.arg("inflate").arg(capture);
    let [sigrok, ours, floor, timed, checked] = compare([
        (sigrok, 1),
        (words(capture), 40),
        (floor, 80),
        (inkbench("decode", capture, ["--to", "trace"]), 20),
        (inkbench("check", capture, ["--panel", "gde029"]), 20),
    ])?;
    // sigrok-cli has two threads, so either of its times may be the shorter.
    let speed_up = sigrok.cpu.min(sigrok.wall) / ours.cpu;
    let over_floor = ours.cpu / floor.cpu;
    println!("sigrok-cli: {sigrok}\ninflating alone: {floor}");
    println!(
        "decode --to words: {ours}; {speed_up:.0} times faster, {over_floor:.2} times the floor"
    );
    println!("decode, with the AC rows: {timed}\ncheck: {checked}");
    Ok(speed_up >= LEAST_SPEED_UP && over_floor <= MOST_TIMES_THE_FLOOR)
}

fn growth(capture: &Path, folder: &Path) -> Result<bool> {
    let long = folder.join("long.sr");
    files::repeat_session(capture, 10, &long)?;
    let [once, ten_times] = compare([(words(capture), 40), (words(&long), 4)])?;
    let growth = ten_times.cpu / once.cpu;
    println!("ten times the capture: {ten_times}; {growth:.1} times as long");

    files::repeat_session(capture, COPIES_IN_A_BILLION, &long)?;
    let [billion] = compare([(words(&long), 1)])?;
    let peak = peak_megabytes(&mut words(&long))?;
    println!("a billion samples: {billion}; {peak:.0} MB, with the decoded trace");
    Ok(growth <= MOST_GROWTH && peak <= MOST_MEGABYTES)
}

fn text_formats(folder: &Path) -> Result<bool> {
    let (file, mut met) = (folder.join("text"), true);
    for (name, write) in files::TEXT_FORMATS {
        let bus = files::Bus::random();
        let text = write(&bus);
        std::fs::write(&file, &text)?;
        ensure!(
            output(&mut words(&file))? == bus.words,
            "{name}: the words differ"
        );
        let [Cost { cpu, .. }] = compare([(words(&file), 5)])?;
        let megabytes = text.len() as f64 / 1e6;
        println!("{name}: {:.0} MB/s, on {megabytes:.0} MB", megabytes / cpu);
        met &= megabytes / cpu >= LEAST_MEGABYTES_A_SECOND;
    }
    Ok(met)
}

fn main() -> Result<ExitCode> {
    if let [_, verb, file] = &std::env::args().collect::<Vec<_>>()[..]
        && verb == "inflate"
    {
        return inflate(file).map(|()| ExitCode::SUCCESS);
    }
    let capture = Path::new(env!("CARGO_MANIFEST_DIR")).join(CAPTURE);
    File::open(&capture).with_context(|| format!("this needs {}", capture.display()))?;
    let folder = tempfile::tempdir()?;
    if beside_sigrok(&capture)? & growth(&capture, folder.path())? & text_formats(folder.path())? {
        return Ok(ExitCode::SUCCESS);
    }
    println!(
        "missed: {LEAST_SPEED_UP} times faster, at most {MOST_TIMES_THE_FLOOR} times the floor, at most {MOST_GROWTH} times as long, at most {MOST_MEGABYTES} MB, and {LEAST_MEGABYTES_A_SECOND} MB/s"
    );
    Ok(ExitCode::FAILURE)
}
