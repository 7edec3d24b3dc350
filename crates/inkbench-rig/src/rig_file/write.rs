//! A rig file for a person to keep and edit.

use std::collections::BTreeMap;
use std::fmt::Write;

use inkbench_cable::PinMap;
use serde::Serialize;

use super::{FORMAT, RigFile};
use crate::{CARRIERS, Ceiling, Lm75, Reference, Setup};

impl RigFile {
    /// Reads back as `adapter` and `setup`. Inline for the same reason as [`Self::parse`].
    #[inline]
    pub fn text(adapter: &str, setup: &Setup) -> String {
        let carriers = CARRIERS.map(|carrier| carrier.id).join(", ");
        let adapter = toml::Value::from(adapter);
        let mut text = format!(
            "format = {FORMAT}\nadapter = {adapter}\n\n# One of: {carriers}\ncarrier = \"{}\"\n",
            setup.carrier.id
        );
        text.extend(
            setup
                .driver
                .map(|driver| format!("driver = \"{}\"\n", driver.name())),
        );
        text += &setup.measured_lines();
        if setup.level_shifter {
            text += "level-shifter = true\n";
        }
        if setup.dry_enclosure {
            text += "dry-enclosure = true\n";
        }
        text += &pins(setup.pins);
        text += &setup.ceiling.to_toml();
        text += &match setup.reference {
            Some(Reference::Lm75(lm75)) => sensor("reference", lm75),
            Some(Reference::Tmp117 { address }) => {
                format!("\n[reference]\nkind = \"tmp117\"\naddress = {address:#04X}\n")
            }
            None => String::new(),
        };
        if let Some(lm75) = setup.panel_lm75 {
            text += &format!(
                "{}shared = {}\n",
                sensor("panel-lm75", lm75.sensor),
                lm75.shared
            );
        }
        text += &instrument("chamber", &setup.chamber);
        text += &instrument("supply", &setup.supply);
        text += &instrument("meter", &setup.meter);
        text += &instrument("camera", &setup.camera);
        text += &instrument(
            "calibration",
            &Some(&setup.calibration).filter(|it| !it.is_empty()),
        );
        let (room, usual) = ((setup.room, setup.room_humidity), Setup::EIGHT_WIRES);
        if setup.chamber.is_some() || room != (usual.room, usual.room_humidity) {
            let (temperature, humidity) = (room.0.0, room.1.0);
            text += &format!("\n[room]\ntemperature = {temperature:?}\nhumidity = {humidity:?}\n");
        }
        text
    }
}

fn instrument(table: &str, spec: &Option<impl Serialize>) -> String {
    let tables = spec.as_ref().map(|spec| BTreeMap::from([(table, spec)]));
    // What was read from TOML can be written as TOML.
    let text = tables.and_then(|tables| toml::to_string(&tables).ok());
    text.map_or(String::new(), |text| format!("\n{text}"))
}

impl Setup {
    /// The top-level lines of a rig file that `doctor` finds out.
    pub fn measured_lines(&self) -> String {
        let reads = self.reads.then(|| "reads = true\n".to_owned());
        let current = (self.carrier_current).map(|it| format!("carrier-current = \"{it}\"\n"));
        reads.into_iter().chain(current).collect()
    }
}

impl Ceiling {
    /// Its table in a rig file; empty if no step is known.
    pub fn to_toml(self) -> String {
        let steps = [("write", self.write), ("read", self.read)].into_iter();
        let lines: String = steps
            .filter_map(|(key, clock)| Some(format!("{key} = \"{}\"\n", clock?)))
            .collect();
        if lines.is_empty() {
            lines
        } else {
            format!("\n[ceiling]\n{lines}")
        }
    }
}

fn pins(pins: PinMap) -> String {
    let (scl, sda) = pins.i2c.unzip();
    let wires = [
        ("cs", Some(pins.cs)),
        ("dc", Some(pins.dc)),
        ("busy", Some(pins.busy)),
        ("rst", Some(pins.rst)),
        ("bs", pins.bs),
        ("power", pins.power),
        ("busy-pull", pins.busy_pull),
        ("sda-pull", pins.sda_pull),
        ("i2c-scl", scl),
        ("i2c-sda", sda),
    ];
    let mut text = "\n[pins]\n".to_owned();
    for (key, pin) in wires.into_iter().filter_map(|(key, pin)| Some((key, pin?))) {
        let _ = writeln!(text, "{key} = \"{pin}\"");
    }
    text
}

fn sensor(table: &str, sensor: Lm75) -> String {
    let Lm75 {
        address,
        bits,
        accuracy,
    } = sensor;
    format!(
        "\n[{table}]\naddress = {address:#04X}\nbits = {bits}\naccuracy = {:?}\n",
        accuracy.0
    )
}

#[cfg(test)]
mod tests {
    use inkbench_input::Source;
    use rstest::rstest;

    use super::*;
    use crate::SpiClock;

    #[rstest]
    fn what_is_written_reads_back(
        #[values(Setup::EIGHT_WIRES, Setup::FULL, Setup::simulated())] mut setup: Setup,
    ) {
        (setup.reads, setup.carrier_current) = (true, "96.5uA".parse().ok());
        let steps = std::iter::successors(Some(SpiClock::SLOW), |clock| clock.faster());
        for clock in steps {
            setup.ceiling.write = Some(clock);
            let text = RigFile::text("ft232h:a\"b", &setup);
            let file = RigFile::parse(Source::new("rig.toml", &text)).unwrap();
            assert_eq!(
                (file.adapter(), &file.setup),
                ("ft232h:a\"b", &setup),
                "{text}"
            );
        }
    }
}
