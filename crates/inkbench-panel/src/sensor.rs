//! The controller's own temperature sensor.

use std::ops::RangeInclusive;

use inkbench_measure::{Celsius, Limit};

use crate::Family;

#[derive(Debug, Clone, PartialEq)]
pub struct Sensor {
    /// The value of one code.
    pub step: Celsius,
    /// The error that it may have, in °C: from `min`, which is negative, to `max`.
    pub accuracy: Limit,
    /// The temperatures that have a code.
    pub range: RangeInclusive<Celsius>,
    encoding: Encoding,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Encoding {
    SignedByte,
    LowNibble,
    SignedTwelveBits,
}

impl Sensor {
    /// `None` for a controller whose sensor the host cannot read.
    pub(crate) fn new(family: Family, accuracy: Limit) -> Option<Self> {
        let (encoding, step, coldest, hottest) = match family {
            // ED029TC1 6 (19) stops at 49 °C; the UC8151c datasheet specifies the sensor to 50.
            Family::Uc8151 => (Encoding::SignedByte, 1.0, -25.0, 50.0),
            // ED013TC1 17-16.
            Family::Uc8173 => (Encoding::SignedByte, 0.5, -25.0, 50.0),
            // GDE029 6.
            Family::Uc8157 => (Encoding::LowNibble, 5.0, 0.0, 50.0),
            Family::Ssd1608 => return None,
            // SSD1680 6.8.3. The reset value, 127.9 °C, is not a reading.
            Family::Ssd1680 => (Encoding::SignedTwelveBits, 0.0625, -55.0, 127.0),
        };
        Some(Self {
            step: Celsius(step),
            accuracy,
            range: Celsius(coldest)..=Celsius(hottest),
            encoding,
        })
    }

    /// Decodes the answer to UltraChip `40` or Solomon `1B`. `None` if it is too short, or a code with no meaning.
    pub fn decode(&self, answer: &[u8]) -> Option<Celsius> {
        let code = match (self.encoding, answer) {
            (Encoding::SignedByte, [byte, ..]) => i16::from(byte.cast_signed()),
            (Encoding::LowNibble, [byte, ..]) => i16::from(byte & 0x0F),
            (Encoding::SignedTwelveBits, [high, low, ..]) => i16::from_be_bytes([*high, *low]) >> 4,
            _ => return None,
        };
        Some(Celsius(f64::from(code) * self.step.0)).filter(|reading| self.range.contains(reading))
    }
}
