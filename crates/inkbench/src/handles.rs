//! embedded-hal 1.0 handles, over those of ftdi-embedded-hal.

use std::io;
use std::time::Duration;

use embedded_hal::digital::{self, OutputPin as _};
use embedded_hal::spi::{self, Operation, SpiBus};
use ftdi_embedded_hal as hal;
use inkbench_rig::Op;

use crate::Error;
use crate::executor::{Executor, Shared};

/// The most that the HAL takes in one write.
const LONGEST_WRITE: usize = 65_536;

/// What a driver needs, wired to the panel.
#[non_exhaustive]
pub struct Pins {
    /// SCK and SDA with the panel's chip select, at the sheet's clock.
    pub spi: SpiDevice,
    /// BUSY's electrical level.
    pub busy: InputPin,
    /// Data or command. It starts low.
    pub dc: OutputPin,
    /// Reset, active low. It starts high.
    pub rst: OutputPin,
    /// Waits on the rig's clock, which costs no real time on the simulator.
    pub delay: Delay,
}

/// The panel as an SPI device. Reads turn the one data wire round.
pub struct SpiDevice {
    bus: hal::Spi<Executor>,
    cs: hal::OutputPin<Executor>,
    shared: Shared,
}

/// A wire from the panel.
pub struct InputPin(hal::InputPin<Executor>);

/// A wire to the panel.
pub struct OutputPin(hal::OutputPin<Executor>);

/// A delay that the bench sees.
#[derive(Clone)]
pub struct Delay(Shared);

fn unwrapped(error: hal::Error<io::Error>) -> Error {
    match error {
        hal::Error::Io(error) | hal::Error::Backend(error) => error
            .downcast()
            .unwrap_or_else(|error| Error::new(error.to_string(), None)),
        hal::Error::Hal(_) => Error::new(error.to_string(), None),
    }
}

impl Pins {
    pub(crate) fn new(shared: &Shared) -> Result<Self, Error> {
        let claim = || {
            let mut hal = hal::FtHal::init_default(Executor::new(shared.clone()))?;
            let (mut cs, mut rst) = (hal.ad3()?, hal.ad6()?);
            cs.set_high()?;
            rst.set_high()?;
            let pins = Self {
                spi: SpiDevice {
                    bus: hal.spi()?,
                    cs,
                    shared: shared.clone(),
                },
                busy: InputPin(hal.adi5()?),
                dc: OutputPin(hal.ad4()?),
                rst: OutputPin(rst),
                delay: Delay(shared.clone()),
            };
            hal.with_device(|executor| executor.outputs = Some(Executor::IDLE));
            Ok(pins)
        };
        claim().map_err(unwrapped)
    }
}

impl SpiDevice {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let mut pieces = bytes.chunks(LONGEST_WRITE);
        pieces
            .try_for_each(|piece| self.bus.write(piece))
            .map_err(unwrapped)
    }

    /// The HAL would keep driving SDA, so this goes to the rig directly.
    fn receive(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        let replies = self.shared.with_rig(|rig| rig.read_on(bytes.len()))?;
        bytes
            .iter_mut()
            .zip(replies)
            .for_each(|(byte, reply)| *byte = reply);
        Ok(())
    }

    /// With one data wire, a transfer is a read after a command that replies, and else a write.
    fn exchange(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Error> {
        if self.shared.with_rig(|rig| Ok(rig.reply_is_due()))? {
            return self.receive(read);
        }
        read.fill(0xFF);
        self.send(write)
    }

    fn operate(&mut self, operation: &mut Operation<'_, u8>) -> Result<(), Error> {
        match operation {
            Operation::Write(bytes) => self.send(bytes),
            Operation::Read(bytes) => self.receive(bytes),
            Operation::Transfer(read, write) => self.exchange(read, write),
            Operation::TransferInPlace(bytes) => {
                let write = bytes.to_vec();
                self.exchange(bytes, &write)
            }
            Operation::DelayNs(ns) => wait(&self.shared, Duration::from_nanos((*ns).into())),
        }
    }
}

fn wait(shared: &Shared, time: Duration) -> Result<(), Error> {
    shared.with_rig(|rig| rig.queue(Op::Wait(time)))
}

impl spi::ErrorType for SpiDevice {
    type Error = Error;
}

impl spi::SpiDevice for SpiDevice {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Error> {
        self.cs.set_low().map_err(unwrapped)?;
        let done = operations
            .iter_mut()
            .try_for_each(|operation| self.operate(operation));
        done.and(self.cs.set_high().map_err(unwrapped))
    }
}

impl digital::ErrorType for InputPin {
    type Error = Error;
}

impl digital::InputPin for InputPin {
    fn is_high(&mut self) -> Result<bool, Error> {
        self.0.is_high().map_err(unwrapped)
    }

    fn is_low(&mut self) -> Result<bool, Error> {
        self.0.is_low().map_err(unwrapped)
    }
}

impl digital::ErrorType for OutputPin {
    type Error = Error;
}

impl digital::OutputPin for OutputPin {
    fn set_low(&mut self) -> Result<(), Error> {
        self.0.set_low().map_err(unwrapped)
    }

    fn set_high(&mut self) -> Result<(), Error> {
        self.0.set_high().map_err(unwrapped)
    }
}

impl embedded_hal::delay::DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        // A failure stays with the rig, and `Bench::finish` reports it.
        let _ = wait(&self.0, Duration::from_nanos(ns.into()));
    }
}
