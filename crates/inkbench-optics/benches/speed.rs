//! What judging a 2.9 inch panel costs, and what the simulator's camera adds.
#![allow(clippy::unwrap_used)]

#[path = "../../conformance/src/memory.rs"]
mod memory;
#[allow(dead_code)]
#[path = "../tests/optics/studio.rs"]
mod studio;

use std::process::ExitCode;
use std::time::Instant;

use inkbench_optics::{Frame, Inspection, Outcome};
use inkbench_sim::camera::{Format, Grade};

use memory::peak_megabytes;
use studio::{FULL_SIZE, Studio};

/// It gives frames of 2 megapixels.
const PIXELS_PER_PIXEL: f32 = 4.9;
const MOST_SECONDS: f64 = 0.5;
const MOST_MEGABYTES: f64 = 200.0;
const MOST_GROWTH: f64 = 12.0;
/// Of the second that a whole simulated run may take.
const MOST_SIMULATED_SECONDS: f64 = 0.8;
const MOST_REFUSAL_SECONDS: f64 = 0.05;

/// The best of five, since the machine may be busy.
fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let began = Instant::now();
        std::hint::black_box(work());
        began.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::INFINITY, f64::min)
}

/// From the files to the marked picture.
fn judging(pixels_per_pixel: f32, format: Format) -> f64 {
    let mut studio = Studio::new(Grade::Good, FULL_SIZE, 1);
    (studio.camera.pixels_per_pixel, studio.camera.format) = (pixels_per_pixel, format);
    let files = studio.files();
    let mut after_the_last = f64::INFINITY;
    let all = seconds(|| {
        let mut inspection = Inspection::new(studio.target(), studio.stand.clone());
        let mut last_came = Instant::now();
        for file in &files {
            last_came = Instant::now();
            inspection.add(Frame::decode(file).unwrap()).unwrap();
        }
        let report = inspection.finish();
        assert_eq!(report.outcome, Outcome::Judged(Vec::new()));
        after_the_last = after_the_last.min(last_came.elapsed().as_secs_f64());
        report.marked_picture()
    });
    let megapixels = Frame::decode(&files[0])
        .unwrap()
        .size()
        .iter()
        .product::<usize>() as f64
        / 1e6;
    println!(
        "{megapixels:.1} megapixels as {format:?}: {all:.3} s, and {after_the_last:.3} s from the last frame to the outcome"
    );
    all
}

fn main() -> ExitCode {
    let usual = judging(PIXELS_PER_PIXEL, Format::Jpeg);
    let lossless = judging(PIXELS_PER_PIXEL, Format::Png);
    let peak = peak_megabytes().unwrap_or(0.0);
    println!("peak memory, with the simulator's camera: {peak:.0} MB");
    let growth = judging(PIXELS_PER_PIXEL * 10f32.sqrt(), Format::Jpeg) / usual;
    println!("ten times the pixels take {growth:.1} times as long");

    let simulated = [Grade::Good, Grade::Poor].map(|grade| {
        let mut studio = Studio::new(grade, FULL_SIZE, 1);
        studio.camera.pixels_per_pixel = 4.0;
        let (alone, all) = (seconds(|| studio.files()), seconds(|| studio.inspect().marked_picture()));
        println!("the {grade:?} camera's four frames: {alone:.3} s, and {all:.3} s with judging and marking");
        all
    });
    let bad = [b"P5 30000 30000 255 ".to_vec(), vec![7; 100_000_000]];
    let refusal = seconds(|| assert!(bad.iter().all(|file| Frame::decode(file).is_err())));
    println!(
        "refusing 900 megapixels, and 100 MB that are no picture: {:.3} ms",
        refusal * 1e3
    );

    if usual.max(lossless) <= MOST_SECONDS
        && peak <= MOST_MEGABYTES
        && growth <= MOST_GROWTH
        && simulated[0] <= MOST_SIMULATED_SECONDS
        && refusal <= MOST_REFUSAL_SECONDS
    {
        return ExitCode::SUCCESS;
    }
    println!("a target was missed");
    ExitCode::FAILURE
}
