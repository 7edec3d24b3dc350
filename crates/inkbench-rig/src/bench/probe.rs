//! Reading the rig's own sensor beside the panel.

use std::ops::RangeInclusive;
use std::time::Duration;

use inkbench_measure::Celsius;

use crate::sensors::TMP117_STEP;
use crate::{Bench, Reference, RigError, Wires};

/// TI's TMP117 datasheet: registers, id, and the result before the first conversion.
const RESULT: u8 = 0x00;
const CONFIGURATION: u8 = 0x01;
const OFFSET: u8 = 0x07;
const ID: u8 = 0x0F;
const TMP117_ID: u16 = 0x117;
const REVISION_BITS: u16 = 0xF000;
/// Set in shutdown and in one-shot mode.
const STOPPED_BIT: u16 = 1 << 10;
const NO_RESULT: u16 = 0x8000;
const CONVERSION_CYCLE: Duration = Duration::from_secs(1);
const TMP117_RANGE: RangeInclusive<f64> = -55.0..=150.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ProbeReading {
    pub celsius: Celsius,
    /// The truth is within this, to either side: the sensor's accuracy and half its step.
    pub error: Celsius,
}

fn decode_tmp117(word: u16) -> Option<Celsius> {
    let celsius = f64::from(word as i16) * TMP117_STEP;
    TMP117_RANGE.contains(&celsius).then_some(Celsius(celsius))
}

impl Bench {
    /// `None` if the rig has no reference. A panel that is switched off stays off, unless its LM75
    /// shares the bus.
    pub fn read_probe(&mut self, wires: &mut Wires) -> Result<Option<ProbeReading>, RigError> {
        let Some(reference) = self.setup.reference else {
            return Ok(None);
        };
        let celsius = match reference {
            Reference::Lm75(sensor) => {
                (wires.read_lm75(sensor)?).ok_or(RigError::NoReference(sensor.address))?
            }
            Reference::Tmp117 { address } => self.read_tmp117(wires, address)?,
        };
        let error = Celsius(reference.accuracy_at(celsius).0 + reference.step().0 / 2.0);
        Ok(Some(ProbeReading { celsius, error }))
    }

    fn read_tmp117(&mut self, wires: &mut Wires, address: u8) -> Result<Celsius, RigError> {
        if !self.probe_checked {
            check_tmp117(wires, address)?;
            self.probe_checked = true;
        }
        let mut word = reference_register(wires, address, RESULT)?;
        if word == NO_RESULT {
            wires.nap(CONVERSION_CYCLE)?;
            word = reference_register(wires, address, RESULT)?;
        }
        decode_tmp117(word).ok_or_else(|| RigError::BadReference {
            cause: format!("gave {word:04X}, which is not a valid temperature"),
            hint: "check its supply and its leads",
        })
    }
}

fn reference_register(wires: &mut Wires, address: u8, pointer: u8) -> Result<u16, RigError> {
    (wires.i2c_read_word(address, pointer)?).ok_or(RigError::NoReference(address))
}

fn check_tmp117(wires: &mut Wires, address: u8) -> Result<(), RigError> {
    let bad = |cause, hint| Err(RigError::BadReference { cause, hint });
    let id = reference_register(wires, address, ID)?;
    if id & !REVISION_BITS != TMP117_ID {
        return bad(
            format!("at address {address:#04X} is not a TMP117: its id is {id:04X}"),
            "correct `kind` or `address` under [reference] in the rig file",
        );
    }
    let restore = "restore its factory settings, or fit another";
    if reference_register(wires, address, OFFSET)? != 0 {
        return bad(
            "has an offset stored, so its accuracy is unknown".into(),
            restore,
        );
    }
    if reference_register(wires, address, CONFIGURATION)? & STOPPED_BIT != 0 {
        return bad("is shut down, so its reading is stale".into(), restore);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(0x0C80, Some(25.0))]
    #[case(0x3200, Some(100.0))]
    #[case(0x0001, Some(0.0078125))]
    #[case(0xFFF0, Some(-0.125))]
    #[case(0xF380, Some(-25.0))]
    #[case(0x8000, None)]
    #[case(0x7FFF, None)]
    fn a_tmp117_decodes_as_its_sheet_says(#[case] word: u16, #[case] celsius: Option<f64>) {
        assert_eq!(decode_tmp117(word), celsius.map(Celsius));
    }

    #[rstest]
    #[case(0.0, 50.0, 0.1)]
    #[case(-25.0, 25.0, 0.15)]
    #[case(25.0, 85.0, 0.2)]
    #[case(-41.0, 25.0, 0.3)]
    fn a_range_has_its_worst_bands_error(#[case] low: f64, #[case] high: f64, #[case] error: f64) {
        let setup = crate::Setup {
            reference: Some(Reference::TMP117),
            ..crate::Setup::FULL
        };
        let probe = setup.probe(Celsius(low), Celsius(high)).unwrap();
        assert_eq!(probe.accuracy_c, Celsius(error));
    }
}
