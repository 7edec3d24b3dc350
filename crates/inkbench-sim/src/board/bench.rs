//! What the instruments act on: the chamber round the socket, and the supply line into it.

use serde::{Deserialize, Serialize};

use super::Circuit;
use crate::climate::{Climate, Controls, Weather};
use crate::silicon::NOMINAL_VOLTS;
use crate::state::{Saved, SavedChamber};
use crate::time::Time;
use crate::{Board, Fault, Settings};

/// The panel's temperature is worked out this often at most. It moves under 1 mK in that time.
const CLIMATE_STEP: Time = Time::ms(10);

/// What either supply can set.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Supply {
    pub volts: f64,
    pub limit_a: f64,
    pub on: bool,
}

impl Supply {
    /// As its last user left it.
    const FOUND: Self = Self {
        volts: 12.0,
        limit_a: 1.0,
        on: false,
    };

    fn output_volts(self) -> f64 {
        if self.on { self.volts } else { 0.0 }
    }
}

/// What a supply's own display shows.
pub(crate) struct Terminals {
    pub volts: f64,
    pub amperes: f64,
    pub limiting: bool,
}

/// The charge that flows while the meter listens.
struct Aperture {
    length: Time,
    closes: Time,
    coulombs: f64,
}

pub(crate) struct Bench {
    pub supply: Supply,
    pub highest_volts: f64,
    pub powered_in_dew: bool,
    pub(super) feeds_panel: bool,
    climate: Climate,
    followed_at: Time,
    aperture: Option<Aperture>,
}

impl Bench {
    pub(super) fn new(settings: &Settings, board: Board, saved: Option<&Saved>) -> Self {
        let chamber = saved.and_then(|saved| saved.chamber);
        Self {
            supply: saved.and_then(|it| it.supply).unwrap_or(Supply::FOUND),
            highest_volts: saved.map_or(0.0, |saved| saved.highest_volts),
            powered_in_dew: saved.is_some_and(|saved| saved.powered_in_dew),
            feeds_panel: board.bench_supply,
            climate: Climate::new(settings, chamber.map(|it| (it.controls, it.weather))),
            followed_at: Time::ZERO,
            aperture: None,
        }
    }

    /// The voltage ahead of the power switch.
    pub fn rail_volts(&self) -> f64 {
        if self.feeds_panel {
            self.supply.output_volts()
        } else {
            NOMINAL_VOLTS
        }
    }
}

impl Circuit {
    pub fn now(&self) -> Time {
        self.now
    }

    pub fn weather(&self) -> Weather {
        self.bench.climate.at(self.now)
    }

    pub fn controls(&self) -> Controls {
        self.bench.climate.controls()
    }

    pub fn controls_humidity(&self) -> bool {
        !self.faults.has(Fault::ChamberUndried)
    }

    pub fn set_controls(&mut self, controls: Controls) {
        self.follow_bench();
        self.bench.climate.set(self.now, controls);
        self.checkpoint();
    }

    pub fn set_supply(&mut self, supply: Supply) {
        self.follow_bench();
        self.bench.supply = supply;
        self.follow_bench();
        self.settle(0.0);
        self.checkpoint();
    }

    pub fn terminals(&self) -> Terminals {
        let supply = self.bench.supply;
        let wanted = if self.bench.feeds_panel {
            self.amperes()
        } else {
            0.0
        };
        let limiting = wanted > supply.limit_a;
        let share = if limiting {
            supply.limit_a / wanted
        } else {
            1.0
        };
        Terminals {
            volts: supply.output_volts() * share,
            amperes: wanted * share,
            limiting,
        }
    }

    /// Starts to average the panel's current.
    pub fn open_aperture(&mut self, length: Time) {
        self.bench.aperture = Some(Aperture {
            length,
            closes: self.now + length,
            coulombs: 0.0,
        });
    }

    /// The mean over the last aperture, which must have closed.
    pub fn take_mean_amperes(&mut self) -> Option<f64> {
        let aperture = self.bench.aperture.take()?;
        Some(aperture.coulombs / aperture.length.as_seconds())
    }

    pub(super) fn saved_chamber(&self) -> SavedChamber {
        SavedChamber {
            controls: self.controls(),
            weather: self.weather(),
        }
    }

    /// Lets time pass in which nothing switches.
    pub(super) fn coast(&mut self, to: Time) {
        if to <= self.now {
            return;
        }
        if let Some(mut aperture) = self.bench.aperture.take() {
            let open = to.min(aperture.closes) - self.now;
            aperture.coulombs += self.amperes() * open.as_seconds();
            self.bench.aperture = Some(aperture);
        }
        self.now = to;
        if to - self.bench.followed_at >= CLIMATE_STEP {
            self.follow_bench();
        }
    }

    /// Brings the sensors, the silicon's speed and the records of harm up to now.
    pub(super) fn follow_bench(&mut self) {
        let exposed = self.panel.is_some() && self.supplied();
        let (bench, now) = (&mut self.bench, self.now);
        let from = std::mem::replace(&mut bench.followed_at, now);
        bench.powered_in_dew |= exposed && bench.climate.wets_panel(from, now);
        let (celsius, volts) = (bench.climate.at(now).panel_c, bench.rail_volts());
        bench.highest_volts = bench.highest_volts.max(volts);
        self.environment.set(now, celsius, volts);
        if let Some(panel) = &mut self.panel {
            panel.die.unit.adapt(celsius, volts);
        }
    }

    fn amperes(&self) -> f64 {
        let panel = self.panel.as_ref().filter(|_| self.supplied());
        panel.map_or(0.0, |panel| panel.die.amperes())
    }
}
