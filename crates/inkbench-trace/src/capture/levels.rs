//! What every reader hands to a decoder: the levels of the panel's wires, at each change.

use std::fmt;

/// One of the panel's wires.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Sck,
    Sda,
    Cs,
    Dc,
    Busy,
    Rst,
}

impl Role {
    pub const ALL: [Self; 6] = [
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
        }
    }

    pub(crate) const fn bit(self) -> u8 {
        1 << self as u8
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
        })
    }
}

/// The wires at one moment. One that is absent, `x` or `z` is neither high nor low.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Levels {
    high: u8,
    low: u8,
}

impl Levels {
    /// Sets every wire in `roles`, a mask of [`Role::bit`].
    pub fn set(&mut self, roles: u8, level: Option<bool>) {
        self.high &= !roles;
        self.low &= !roles;
        match level {
            Some(true) => self.high |= roles,
            Some(false) => self.low |= roles,
            None => {}
        }
    }

    pub fn is_high(self, role: Role) -> bool {
        self.high & role.bit() != 0
    }

    pub fn is_low(self, role: Role) -> bool {
        self.low & role.bit() != 0
    }

    pub fn get(self, role: Role) -> Option<bool> {
        (self.is_high(role) || self.is_low(role)).then_some(self.is_high(role))
    }

    pub fn differs(self, other: Self, role: Role) -> bool {
        ((self.high ^ other.high) | (self.low ^ other.low)) & role.bit() != 0
    }
}

/// Takes a capture's changes in order. Times are in the ticks of the capture's own time base.
pub(crate) trait Sink {
    /// The first call gives the levels at the start. Later calls have later ticks.
    fn change(&mut self, tick: u64, levels: Levels) -> Result<(), super::Fault>;
}
