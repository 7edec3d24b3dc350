//! The air around the panel and the supply that feeds it. Every sensor asks here.

pub(crate) struct Environment {
    ambient_celsius: f64,
}

const SUPPLY_VOLTS: f64 = 3.3;

impl Environment {
    pub fn new(ambient_celsius: f64) -> Self {
        Self { ambient_celsius }
    }

    pub fn celsius(&self) -> f64 {
        self.ambient_celsius
    }

    pub fn supply_volts(&self) -> f64 {
        SUPPLY_VOLTS
    }
}
