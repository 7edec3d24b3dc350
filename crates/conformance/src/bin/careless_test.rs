//! A driver's test that never finishes its bench, for the tests that watch a process from outside.
//! With `wait`, it stays in a refresh until it is stopped.

use conformance::TinyDriver;

fn main() -> Result<(), inkbench::Error> {
    let bench = inkbench::Bench::open("ed029tc1")?;
    let mut driver = TinyDriver::on(&bench);
    driver.start_refresh(TinyDriver::delay)?;
    embedded_hal::digital::InputPin::is_low(&mut driver.0.busy)?;
    println!("refreshing");
    while std::env::args().any(|argument| argument == "wait") {
        std::thread::park();
    }
    Ok(())
}
