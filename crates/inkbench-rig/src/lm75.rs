//! LM75 temperature sensors.

use inkbench_measure::Celsius;

use crate::{Rig, RigError};

const TEMPERATURE: u8 = 0;

/// An LM75 or one of its relatives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lm75 {
    pub address: u8,
    /// 9 on the original part, 11 on NXP's LM75B, 12 on a TMP75. The bits below are not promised
    /// to be zero.
    pub bits: u8,
    /// The most that it may be off by, to either side.
    pub accuracy: Celsius,
}

/// A register as the sensor sends it: signed, left-aligned, 256 to a degree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TemperatureWord(pub u16);

impl Lm75 {
    /// NXP's LM75B with its address pins low: ±2 °C from −25 to 100 °C.
    pub const USUAL: Self = Self {
        address: 0x48,
        bits: 11,
        accuracy: Celsius(2.0),
    };

    pub fn decode(self, word: TemperatureWord) -> Celsius {
        let mask = !(u16::MAX >> self.bits);
        Celsius(f64::from((word.0 & mask) as i16) / 256.0)
    }

    pub fn step(self) -> Celsius {
        Celsius(256.0 / f64::from(1u32 << self.bits))
    }
}

impl Rig {
    /// Reads a sensor on the rig's own bus; `None` if it does not answer.
    pub fn read_lm75(&mut self, sensor: Lm75) -> Result<Option<Celsius>, RigError> {
        let word = self.i2c_read_word(sensor.address, TEMPERATURE)?;
        Ok(word.map(|word| sensor.decode(TemperatureWord(word))))
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(0x19F0, [25.5, 25.875, 25.9375])]
    #[case(0x0020, [0.0, 0.125, 0.125])]
    #[case(0xFFF0, [-0.5, -0.125, -0.0625])]
    #[case(0xC920, [-55.0, -54.875, -54.875])]
    fn spare_bits_are_masked(#[case] word: u16, #[case] celsius: [f64; 3]) {
        let decoded = [9, 11, 12].map(|bits| {
            Lm75 {
                bits,
                ..Lm75::USUAL
            }
            .decode(TemperatureWord(word))
        });
        assert_eq!(decoded, celsius.map(Celsius));
    }
}
