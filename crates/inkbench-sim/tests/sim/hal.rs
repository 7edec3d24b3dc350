//! Unmodified ftdi-embedded-hal, as a host that we did not write.

use std::io;

use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::spi::SpiDevice;
use ftdi_embedded_hal::FtHal;
use ftdi_mpsse::{MpsseCmdExecutor, MpsseSettings};
use inkbench_sim::Board;

use crate::host::{Host, hex, ms, pattern};

struct Executor(Host);

impl MpsseCmdExecutor for Executor {
    type Error = io::Error;

    fn init(&mut self, _: &MpsseSettings) -> io::Result<()> {
        // What libftd2xx 0.33 sends for "4 MHz", which is really 6.
        assert_eq!(self.0.ask(&hex("84 AB"), 2), [0xFA, 0xAB]);
        self.send(&hex("85 8B 86 00 00"))
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write(bytes);
        Ok(())
    }

    fn recv(&mut self, bytes: &mut [u8]) -> io::Result<()> {
        assert_eq!(self.0.usb.read(bytes), Ok(bytes.len()));
        Ok(())
    }
}

#[test]
fn the_hal_draws_a_frame() {
    let host = Host::open_on("panel=epd2in9-v2", Board::EIGHT_WIRES);
    let (sim, clock) = (host.sim.clone(), host.clock.clone());
    let hal = FtHal::init_default(Executor(host)).unwrap();
    let (mut spi, mut dc) = (hal.spi_device(3).unwrap(), hal.ad4().unwrap());
    let (mut busy, mut rst) = (hal.adi5().unwrap(), hal.ad6().unwrap());
    rst.set_low().unwrap();
    rst.set_high().unwrap();
    clock.sleep(std::time::Duration::from_millis(10));
    let frame = [vec![0x24], pattern()].concat();
    for command in [
        hex("21 00 80"),
        hex("18 80"),
        hex("44 00 0F"),
        frame,
        hex("22 F7"),
        hex("20"),
    ] {
        dc.set_low().unwrap();
        spi.write(&command[..1]).unwrap();
        dc.set_high().unwrap();
        if command.len() > 1 {
            spi.write(&command[1..]).unwrap();
        }
    }
    assert!(busy.is_high().unwrap());
    while busy.is_high().unwrap() {}
    let truth = sim.account();
    assert_eq!(truth.glass.unwrap().packed(), pattern());
    assert_eq!(truth.host_bugs, []);
    // 4,748 bytes at 6 MHz.
    assert!((6.32..6.34).contains(&ms(truth.shift_time)));
}
