use inkbench_cable::PinMap;

use crate::{CARRIERS, Carrier, Lm75, SpiClock};

/// What is wired to the adapter.
#[derive(Debug, Clone, PartialEq)]
pub struct Setup {
    pub pins: PinMap,
    pub carrier: Carrier,
    pub ceiling: Ceiling,
    /// The rig's own sensor, beside the panel.
    pub reference: Option<Lm75>,
    pub panel_lm75: Option<PanelLm75>,
}

/// The fastest steps that a known-good panel has passed on this wiring.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Ceiling {
    pub write: Option<SpiClock>,
    pub read: Option<SpiClock>,
}

/// The sensor on the controller's TSCL and TSDA.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PanelLm75 {
    pub sensor: Lm75,
    /// It is on the adapter's I²C bus too.
    pub shared: bool,
}

impl Setup {
    pub const EIGHT_WIRES: Self = Self {
        pins: PinMap::EIGHT_WIRES,
        carrier: CARRIERS[0],
        ceiling: Ceiling {
            write: None,
            read: None,
        },
        reference: None,
        panel_lm75: None,
    };

    /// Every extra, as the docs wire it.
    pub const FULL: Self = Self {
        pins: PinMap::FULL,
        reference: Some(Lm75::USUAL),
        panel_lm75: Some(PanelLm75 {
            sensor: Lm75::USUAL,
            shared: false,
        }),
        ..Self::EIGHT_WIRES
    };

    /// The names of what is fitted beyond the eight wires.
    pub fn extras(&self) -> Vec<String> {
        [
            (self.pins.bs.is_some(), "BS pin"),
            (self.pins.power.is_some(), "power switch"),
            (self.pins.busy_pull.is_some(), "BUSY pull-down"),
            (self.pins.sda_pull.is_some(), "SDA pull-down"),
            (self.reference.is_some(), "reference sensor"),
            (self.panel_lm75.is_some(), "panel's LM75"),
        ]
        .into_iter()
        .filter(|(fitted, _)| *fitted)
        .map(|(_, name)| name.to_owned())
        .collect()
    }
}
