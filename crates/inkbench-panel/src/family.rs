//! The controller families.

use std::fmt;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::Controller;

/// A controller chip and its equivalents.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    Uc8151,
    Uc8173,
    Uc8157,
    Ssd1608,
    Ssd1680,
}

impl Family {
    pub const ALL: [Self; 5] = [
        Self::Uc8151,
        Self::Uc8173,
        Self::Uc8157,
        Self::Ssd1608,
        Self::Ssd1680,
    ];

    /// The name used in files, such as `uc8151`.
    pub fn id(self) -> &'static str {
        match self {
            Self::Uc8151 => "uc8151",
            Self::Uc8173 => "uc8173",
            Self::Uc8157 => "uc8157",
            Self::Ssd1608 => "ssd1608",
            Self::Ssd1680 => "ssd1680",
        }
    }

    /// Whether the chip is Solomon Systech's. The others are UltraChip's.
    pub fn is_solomon(self) -> bool {
        matches!(self, Self::Ssd1608 | Self::Ssd1680)
    }

    pub fn controller(self) -> &'static Controller {
        static CONTROLLERS: LazyLock<[Controller; 5]> = LazyLock::new(|| {
            Family::ALL.map(|family| {
                toml::from_str(family.file()).expect("the built-in controller files are tested")
            })
        });
        &CONTROLLERS[self as usize]
    }

    fn file(self) -> &'static str {
        match self {
            Self::Uc8151 => include_str!("../controllers/uc8151.toml"),
            Self::Uc8173 => include_str!("../controllers/uc8173.toml"),
            Self::Uc8157 => include_str!("../controllers/uc8157.toml"),
            Self::Ssd1608 => include_str!("../controllers/ssd1608.toml"),
            Self::Ssd1680 => include_str!("../controllers/ssd1680.toml"),
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.id().to_uppercase())
    }
}
