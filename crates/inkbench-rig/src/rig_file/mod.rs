//! The rig file: the adapter, its pins, the carrier board and each extra.

mod reader;
mod schema;
mod write;

use std::path::Path;

use inkbench_input::{InputError, MAX_TOML_BYTES, Mistake, Source};

use self::reader::Reader;
use self::schema::{Seatings, Serial, Text, Units, Written};
use crate::Setup;

const FORMAT: u32 = 1;

pub struct RigFile {
    source: Source,
    adapter: Text,
    serial: Vec<Serial>,
    units: Units,
    pub setup: Setup,
}

impl RigFile {
    #[inline]
    pub fn load(path: &Path) -> Result<Self, InputError> {
        Self::parse(Source::read(path, MAX_TOML_BYTES)?)
    }

    /// Inline, so that serde's bulky code is compiled in the caller's crate, which is not optimised.
    #[inline]
    pub fn parse(source: Source) -> Result<Self, InputError> {
        let written: Written = source.toml(FORMAT)?;
        let setup = Reader(&source).setup(&written)?;
        Ok(Self {
            source,
            serial: written.serial_instruments(),
            adapter: written.adapter,
            units: written.units,
            setup,
        })
    }

    /// `ft232h`, `ft232h:SERIAL` or `sim:…`, as for `--rig`.
    pub fn adapter(&self) -> &str {
        self.adapter
            .as_ref()
            .map_or("ft232h", |name| name.get_ref())
    }

    /// A mistake in the `adapter` line.
    pub fn adapter_error(&self, cause: impl std::fmt::Display) -> InputError {
        match &self.adapter {
            Some(name) => self.source.error_at(name.span(), cause),
            None => self.source.error(cause),
        }
    }

    /// Refuses a bench that is half simulated: its instruments would not act on its panel, and
    /// virtual time would rush real ones.
    pub fn check_instruments(&self, simulated_adapter: bool) -> Result<(), InputError> {
        let Some(odd) = (self.serial.iter()).find(|it| it.simulated != simulated_adapter) else {
            return Ok(());
        };
        let (cause, help) = if simulated_adapter {
            (
                "is real and the adapter is simulated, so it would have no effect on the panel",
                "give `port = \"sim\"`, or a real adapter",
            )
        } else {
            (
                "is simulated and the adapter is real, so its readings would not be the panel's",
                "give its real port, or `adapter = \"sim\"`",
            )
        };
        let cause = format!("the {} {cause}", odd.role);
        Err(self
            .source
            .error_at(odd.table.clone(), cause)
            .with_help(help))
    }

    /// Gives `each` a serial number and the settings of its next seating.
    pub fn read_units(
        &self,
        mut each: impl FnMut(&str, &str) -> Result<(), Mistake>,
    ) -> Result<(), InputError> {
        for (serial, written) in &self.units {
            let seatings = match written.get_ref() {
                Seatings::Always(text) => std::slice::from_ref(text),
                Seatings::InTurn(texts) => texts,
            };
            (seatings.iter().try_for_each(|text| each(serial, text)))
                .map_err(|mistake| self.source.place(written.span(), mistake))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    fn parse(text: &str) -> Result<RigFile, InputError> {
        RigFile::parse(Source::new("rig.toml", text))
    }

    #[test]
    fn an_empty_file_is_eight_wires() {
        let file = parse("format = 1").unwrap();
        assert_eq!(
            (file.adapter(), &file.setup),
            ("ft232h", &Setup::EIGHT_WIRES)
        );
    }

    #[test]
    fn every_extra_can_be_declared() {
        let text = "[pins]\nbs = 'D7'\npower = 'AC7'\nbusy-pull = 'AC3'\nsda-pull = 'c4'\n\
                    [reference]\n[panel-lm75]";
        assert_eq!(parse(text).unwrap().setup, Setup::FULL);
    }

    #[rstest]
    #[case("carier = 'weact'", 1, "did you mean `carrier`?")]
    #[case("carrier = 'wavshare'", 1, "did you mean `waveshare`?")]
    #[case("carrier-current = '96'", 1, "µA")]
    #[case("carrier-current = '-1uA'", 1, "µA")]
    #[case("[pins]\ncs = 'AD9'", 2, "use AD3 to AD7")]
    #[case("[pins]\ncs = 'AD4'", 2, "a pin of its own")]
    #[case("[pins]\n\npower = 'AD1'", 3, "a pin of its own")]
    #[case("[ceiling]\nwrite = '8'", 2, "Hz, kHz or MHz")]
    #[case("[ceiling]\nwrite = '100kHz'", 2, "shorten the leads")]
    #[case("[reference]\naddress = 48", 2, "0x48")]
    #[case("[reference]\nkind = 'tmp171'", 2, "did you mean `tmp117`?")]
    #[case("[reference]\nkind = 'tmp117'\naddress = 0x4C", 3, "0x4B")]
    #[case("[reference]\nkind = 'tmp117'\naccuracy = 0.01", 2, "take `bits`")]
    #[case("[panel-lm75]\nkind = 'tmp117'", 2, "fit an LM75")]
    #[case("\n[chamber]\nkind = 'espec'", 2, "/dev/ttyUSB0")]
    #[case("[supply]\nkind = 'korrad'\nport = 'COM3'", 2, "`korad`")]
    #[case("[room]\ntemperature = 77", 2, "10 to 35")]
    #[case("[room]\nhumidity = 0", 2, "%RH")]
    #[case("[reference]\naccuracy = nan", 2, "worst error")]
    #[case("[reference]\n[panel-lm75]\nshared = true", 3, "0x49")]
    fn a_mistake_has_a_line_and_a_way_out(
        #[case] text: &str,
        #[case] line: usize,
        #[case] help: &str,
    ) {
        let error = parse(text).err().unwrap();
        assert_eq!(error.line(), Some(line), "{error}");
        assert!(error.advice().unwrap().contains(help), "{error:?}");
    }
}
