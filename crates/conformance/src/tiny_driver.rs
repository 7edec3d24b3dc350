//! The least that drives `ed029tc1`, with each wait left to its user.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::spi::SpiDevice;
use inkbench::{Bench, Error, Pins};

pub struct TinyDriver(pub Pins);

impl TinyDriver {
    pub fn on(bench: &Bench) -> Self {
        Self(bench.pins())
    }

    pub fn send(&mut self, opcode: u8, data: &[u8]) -> Result<(), Error> {
        self.0.dc.set_low()?;
        self.0.spi.write(&[opcode])?;
        self.0.dc.set_high()?;
        self.0.spi.write(data)
    }

    /// As some drivers do, it takes a pin error for "busy".
    pub fn poll(&mut self, _milliseconds: u32) {
        while self.0.busy.is_low().unwrap_or(true) {}
    }

    pub fn delay(&mut self, milliseconds: u32) {
        self.0.delay.delay_ms(milliseconds);
    }

    /// From reset to the refresh command. `wait` is given how long each wait should be.
    pub fn start_refresh(&mut self, wait: fn(&mut Self, u32)) -> Result<(), Error> {
        self.0.rst.set_low()?;
        wait(self, 10);
        self.0.rst.set_high()?;
        wait(self, 10);
        self.send(0x04, &[])?;
        wait(self, 150);
        // All-ground tables of 10 frames and two closing ones, at 50 Hz: 240 ms.
        self.send(0x00, &[0xBF])?;
        let mut table = [0; 42];
        (table[1], table[5]) = (10, 1);
        (0x20..=0x24).try_for_each(|opcode| self.send(opcode, &table))?;
        self.send(0x13, &[0xF0; 4736])?;
        self.send(0x12, &[])
    }
}
