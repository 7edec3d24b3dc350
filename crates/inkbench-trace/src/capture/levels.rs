//! What every reader hands to a decoder: the levels of the panel's wires, at each change.

use std::fmt;

/// One of the panel's wires, or of the I²C bus to its temperature sensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Sck,
    Sda,
    Cs,
    Dc,
    Busy,
    Rst,
    I2cScl,
    I2cSda,
}

impl Role {
    pub const ALL: [Self; 8] = [
        Self::Sck,
        Self::Sda,
        Self::Cs,
        Self::Dc,
        Self::Busy,
        Self::Rst,
        Self::I2cScl,
        Self::I2cSda,
    ];

    pub const PANEL: [Self; 6] = [
        Self::Sck,
        Self::Sda,
        Self::Cs,
        Self::Dc,
        Self::Busy,
        Self::Rst,
    ];

    /// The key in `--map`, and the channel's name in a VCD that inkbench writes.
    pub fn key(self) -> &'static str {
        match self {
            Self::Sck => "sck",
            Self::Sda => "sda",
            Self::Cs => "cs",
            Self::Dc => "dc",
            Self::Busy => "busy",
            Self::Rst => "rst",
            Self::I2cScl => "i2c-scl",
            Self::I2cSda => "i2c-sda",
        }
    }

    pub(crate) const fn bit(self) -> u32 {
        1 << self as u32
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sck => "the clock",
            Self::Sda => "data",
            Self::Cs => "chip select",
            Self::Dc => "D/C",
            Self::Busy => "BUSY",
            Self::Rst => "reset",
            Self::I2cScl => "the I²C clock",
            Self::I2cSda => "I²C data",
        })
    }
}

/// Up to 32 lanes at one moment. One that is absent, `x` or `z` is neither high nor low. A decoder's
/// lanes are its roles' [bits](Role::bit).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Levels {
    high: u32,
    low: u32,
}

impl Levels {
    /// Of `lanes`, those in `high` are high and the others low.
    pub fn driven(lanes: u32, high: u32) -> Self {
        Self {
            high,
            low: lanes ^ high,
        }
    }

    /// Sets every lane in the mask.
    pub fn set(&mut self, lanes: u32, level: Option<bool>) {
        // Without a branch, since data bits cannot be predicted.
        self.high = (self.high & !lanes) | (lanes * u32::from(level == Some(true)));
        self.low = (self.low & !lanes) | (lanes * u32::from(level == Some(false)));
    }

    pub fn is_high(self, role: Role) -> bool {
        self.high & role.bit() != 0
    }

    pub fn is_low(self, role: Role) -> bool {
        self.low & role.bit() != 0
    }

    pub fn get(self, role: Role) -> Option<bool> {
        self.of_lane(role.bit())
    }

    pub fn of_lane(self, bit: u32) -> Option<bool> {
        ((self.high | self.low) & bit != 0).then_some(self.high & bit != 0)
    }

    /// The mask of the lanes that differ.
    pub fn changed_since(self, before: Self) -> u32 {
        (self.high ^ before.high) | (self.low ^ before.low)
    }

    pub fn rose(self, before: Self, role: Role) -> bool {
        self.high & before.low & role.bit() != 0
    }

    pub fn fell(self, before: Self, role: Role) -> bool {
        self.low & before.high & role.bit() != 0
    }

    pub fn differs(self, other: Self, role: Role) -> bool {
        self.changed_since(other) & role.bit() != 0
    }
}
