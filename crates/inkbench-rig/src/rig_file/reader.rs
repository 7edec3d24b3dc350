//! From what is written to the setup that it declares.

use inkbench_cable::{Pin, PinMap};
use inkbench_input::{InputError, Mistake, Source, did_you_mean};
use inkbench_instruments::{CameraSpec, ChamberSpec, MeterSpec, SupplySpec};
use inkbench_measure::{Celsius, Frequency, Humidity};
use toml::Spanned;

use crate::rig_file::schema::{WrittenPins, WrittenRoom, WrittenSensor};
use crate::rig_file::{Text, Written};
use crate::{CARRIERS, Carrier, Ceiling, Lm75, PanelLm75, Reference, Setup, SpiClock};

pub(super) struct Reader<'a>(pub &'a Source);

impl Reader<'_> {
    fn mistake<T>(&self, at: &Spanned<T>, cause: &str, help: &str) -> InputError {
        self.0.error_at(at.span(), cause).with_help(help)
    }

    fn parse<T: std::str::FromStr<Err = Mistake>>(
        &self,
        text: &Text,
    ) -> Result<Option<T>, InputError> {
        let Some(text) = text else { return Ok(None) };
        text.get_ref()
            .parse()
            .map(Some)
            .map_err(|mistake| self.0.place(text.span(), mistake))
    }

    pub fn setup(&self, written: &Written) -> Result<Setup, InputError> {
        let carrier = match &written.carrier {
            None => CARRIERS[0],
            Some(id) => Carrier::named(id.get_ref()).ok_or_else(|| {
                let help = did_you_mean(id.get_ref(), CARRIERS.map(|carrier| carrier.id));
                self.mistake(id, &format!("unknown carrier `{id}`"), &help)
            })?,
        };
        let (reference, panel_lm75) = self.sensors(written)?;
        let uses_i2c = reference.is_some() || panel_lm75.is_some_and(|lm75| lm75.shared);
        let (room, room_humidity) = self.room(&written.room)?;
        Ok(Setup {
            driver: written.driver,
            pins: self.pins(&written.pins, uses_i2c)?,
            carrier,
            carrier_current: self.parse(&written.carrier_current)?,
            reads: written.reads,
            ceiling: Ceiling {
                write: self.ceiling(&written.ceiling.write)?,
                read: self.ceiling(&written.ceiling.read)?,
            },
            reference,
            panel_lm75,
            chamber: self.instrument(&written.chamber, ChamberSpec::check)?,
            supply: self.instrument(&written.supply, SupplySpec::check)?,
            meter: self.instrument(&written.meter, MeterSpec::check)?,
            camera: self.instrument(&written.camera, CameraSpec::check)?,
            level_shifter: written.level_shifter,
            dry_enclosure: written.dry_enclosure,
            calibration: written.calibration.clone(),
            room,
            room_humidity,
        })
    }

    fn ceiling(&self, text: &Text) -> Result<Option<SpiClock>, InputError> {
        match (self.parse::<Frequency>(text)?.map(SpiClock::at_most), text) {
            (Some(clock), Some(text)) if SpiClock::SLOW.is_faster_than(clock) => Err(self.mistake(
                text,
                "the wiring must carry a clock of at least 1 MHz",
                "shorten the leads, or correct the figure",
            )),
            (clock, _) => Ok(clock),
        }
    }

    fn pins(&self, written: &WrittenPins, uses_i2c: bool) -> Result<PinMap, InputError> {
        let usual = PinMap::FULL;
        let i2c = usual.i2c.filter(|_| uses_i2c);
        let wires = [
            ("cs", &written.cs, Some(usual.cs)),
            ("dc", &written.dc, Some(usual.dc)),
            ("busy", &written.busy, Some(usual.busy)),
            ("rst", &written.rst, Some(usual.rst)),
            ("bs", &written.bs, None),
            ("power", &written.power, None),
            ("busy-pull", &written.busy_pull, None),
            ("sda-pull", &written.sda_pull, None),
            ("i2c-scl", &written.i2c_scl, i2c.map(|(scl, _)| scl)),
            ("i2c-sda", &written.i2c_sda, i2c.map(|(_, sda)| sda)),
        ];
        let mut taken = vec![
            (Pin::SCK, "SCK", &None),
            (Pin::SDA_OUT, "SDA out", &None),
            (Pin::SDA_IN, "SDA in", &None),
        ];
        let mut chosen = [None; 10];
        for ((name, text, default), slot) in wires.into_iter().zip(&mut chosen) {
            *slot = self.parse::<Pin>(text)?.or(default);
            let Some(pin) = *slot else { continue };
            if let Some((_, other, other_text)) = taken.iter().find(|(used, ..)| *used == pin)
                && let Some(place) = text.as_ref().or(other_text.as_ref())
            {
                let cause = format!("{pin} is both `{other}` and `{name}`");
                return Err(self.mistake(place, &cause, "give each wire a pin of its own"));
            }
            taken.push((pin, name, text));
        }
        let [cs, dc, busy, rst, bs, power, busy_pull, sda_pull, scl, sda] = chosen;
        Ok(PinMap {
            cs: cs.unwrap_or(usual.cs),
            dc: dc.unwrap_or(usual.dc),
            busy: busy.unwrap_or(usual.busy),
            rst: rst.unwrap_or(usual.rst),
            bs,
            power,
            busy_pull,
            sda_pull,
            i2c: scl.zip(sda),
        })
    }

    fn sensors(
        &self,
        written: &Written,
    ) -> Result<(Option<Reference>, Option<PanelLm75>), InputError> {
        let mut reference = None;
        if let Some(table) = &written.reference {
            if let Some(shared) = &table.get_ref().shared {
                let help = "move it to [panel-lm75]";
                return Err(self.mistake(shared, "only the panel's LM75 can be shared", help));
            }
            reference = Some(self.reference(table.get_ref())?);
        }
        let Some(table) = &written.panel_lm75 else {
            return Ok((reference, None));
        };
        if let Some(kind) = (table.get_ref().kind.as_ref()).filter(|kind| kind.get_ref() != "lm75")
        {
            let help = "fit an LM75 there, and take `kind` out";
            return Err(self.mistake(kind, "a controller can only read an LM75", help));
        }
        let sensor = self.sensor(table.get_ref())?;
        let shared = table.get_ref().shared.as_ref().filter(|s| *s.get_ref());
        if let Some(shared) = shared
            && reference.is_some_and(|reference| reference.address() == sensor.address)
        {
            return Err(self.mistake(
                shared,
                "both sensors have one address on one bus",
                "strap the reference to 0x49, and give `address = 0x49` under [reference]",
            ));
        }
        let shared = shared.is_some();
        Ok((reference, Some(PanelLm75 { sensor, shared })))
    }

    fn reference(&self, written: &WrittenSensor) -> Result<Reference, InputError> {
        let Some(kind) = (written.kind.as_ref()).filter(|kind| kind.get_ref() != "lm75") else {
            return self.sensor(written).map(Reference::Lm75);
        };
        if kind.get_ref() != "tmp117" {
            let help = did_you_mean(kind.get_ref(), ["lm75", "tmp117"]);
            return Err(self.mistake(kind, &format!("unknown sensor `{kind}`"), &help));
        }
        if written.bits.is_some() || written.accuracy.is_some() {
            let cause = "a TMP117's resolution and accuracy are fixed by its datasheet";
            return Err(self.mistake(kind, cause, "take `bits` and `accuracy` out"));
        }
        let address = self.within(&written.address, 0x48..=0x4B, "a TMP117 is at 0x48 to 0x4B")?;
        Ok(address.map_or(Reference::TMP117, |address| Reference::Tmp117 { address }))
    }

    fn sensor(&self, written: &WrittenSensor) -> Result<Lm75, InputError> {
        let usual = Lm75::USUAL;
        let accuracy = "give the sensor's worst error, from 0.01 to 10 °C";
        Ok(Lm75 {
            address: self
                .within(&written.address, 0x48..=0x4F, "an LM75 is at 0x48 to 0x4F")?
                .unwrap_or(usual.address),
            bits: self
                .within(
                    &written.bits,
                    9..=12,
                    "give 9 for an LM75, 11 for an LM75B, 12 at most",
                )?
                .unwrap_or(usual.bits),
            accuracy: self
                .within(&written.accuracy, 0.01..=10.0, accuracy)?
                .map_or(usual.accuracy, Celsius),
        })
    }

    fn within<T: Copy + PartialOrd>(
        &self,
        value: &Option<Spanned<T>>,
        range: std::ops::RangeInclusive<T>,
        help: &str,
    ) -> Result<Option<T>, InputError> {
        match value {
            Some(value) if !range.contains(value.get_ref()) => {
                Err(self.mistake(value, "this value is out of range", help))
            }
            _ => Ok(value.as_ref().map(|value| *value.get_ref())),
        }
    }

    fn instrument<T: Clone>(
        &self,
        table: &Option<Spanned<T>>,
        check: impl Fn(&T) -> Result<(), Mistake>,
    ) -> Result<Option<T>, InputError> {
        let Some(table) = table else { return Ok(None) };
        check(table.get_ref()).map_err(|mistake| self.0.place(table.span(), mistake))?;
        Ok(Some(table.get_ref().clone()))
    }

    fn room(&self, room: &WrittenRoom) -> Result<(Celsius, Humidity), InputError> {
        let usual = Setup::EIGHT_WIRES;
        let temperature = self.within(&room.temperature, 10.0..=35.0, "give 10 to 35 °C")?;
        let humidity = self.within(&room.humidity, 1.0..=100.0, "give 1 to 100 %RH")?;
        Ok((
            temperature.map_or(usual.room, Celsius),
            humidity.map_or(usual.room_humidity, Humidity),
        ))
    }
}
