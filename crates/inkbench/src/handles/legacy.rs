//! embedded-hal 0.2, whose drivers move chip select themselves.

use std::time::Duration;

use embedded_hal_0_2::blocking::delay::{DelayMs, DelayUs};
use embedded_hal_0_2::blocking::spi::{Transfer, Write};
use embedded_hal_0_2::digital::v2;

use super::{Delay, InputPin, OutputPin, SpiBus};
use crate::Error;

impl Write<u8> for SpiBus {
    type Error = Error;

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        embedded_hal::spi::SpiBus::write(self, bytes)
    }
}

impl Transfer<u8> for SpiBus {
    type Error = Error;

    fn transfer<'w>(&mut self, bytes: &'w mut [u8]) -> Result<&'w [u8], Error> {
        embedded_hal::spi::SpiBus::transfer_in_place(self, bytes)?;
        Ok(bytes)
    }
}

impl v2::InputPin for InputPin {
    type Error = Error;

    fn is_high(&self) -> Result<bool, Error> {
        self.level_is_high()
    }

    fn is_low(&self) -> Result<bool, Error> {
        self.level_is_high().map(|high| !high)
    }
}

impl v2::OutputPin for OutputPin {
    type Error = Error;

    fn set_low(&mut self) -> Result<(), Error> {
        embedded_hal::digital::OutputPin::set_low(self)
    }

    fn set_high(&mut self) -> Result<(), Error> {
        embedded_hal::digital::OutputPin::set_high(self)
    }
}

macro_rules! delays {
    ($($count:ty),*) => {$(
        impl DelayMs<$count> for Delay {
            fn delay_ms(&mut self, ms: $count) {
                self.wait(Duration::from_millis(ms.into()));
            }
        }

        impl DelayUs<$count> for Delay {
            fn delay_us(&mut self, us: $count) {
                self.wait(Duration::from_micros(us.into()));
            }
        }
    )*};
}

delays!(u8, u16, u32);
