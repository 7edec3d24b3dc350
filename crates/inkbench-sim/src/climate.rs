//! The chamber's air and the panel in it, in closed form from the last change of a control.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::Settings;
use crate::time::Time;

pub(crate) const SET_POINTS: RangeInclusive<f64> = -40.0..=130.0;

const RAMP_KELVIN_PER_S: f64 = 3.0 / 60.0;
const PANEL_LAG_S: f64 = 240.0;
/// A closed, stopped chamber trades both heat and moisture with the room this slowly.
const DRIFT_S: f64 = 2400.0;
/// Its fan draws the room's moisture in faster.
const VENTING_S: f64 = 600.0;
const DRYING_S: f64 = 120.0;
const DRIEST_DEW_CELSIUS: f64 = -25.0;
/// Saturated air wets a panel that is less than this much warmer.
const FOG_KELVIN: f64 = 0.5;
const DEW_SCAN_STEP: Time = Time::ms(5_000);
/// After this long nothing moves any more.
const SETTLED_AFTER: Time = Time::ms(8 * 3_600_000);

/// The logarithm of the saturation pressure over that at 0 °C (Magnus).
fn log_pressure(celsius: f64) -> f64 {
    17.62 * celsius / (243.12 + celsius)
}

fn dew_point(celsius: f64, percent: f64) -> f64 {
    let log = log_pressure(celsius) + (percent.max(0.1) / 100.0).ln();
    243.12 * log / (17.62 - log)
}

fn decay(from: f64, to: f64, seconds: f64, time_constant: f64) -> f64 {
    to + (from - to) * (-seconds / time_constant).exp()
}

/// What either controller can set.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Controls {
    pub set_point_c: f64,
    pub running: bool,
    pub humidity_set_point: f64,
    pub humidity_control: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Weather {
    pub air_c: f64,
    pub panel_c: f64,
    /// Above the air's temperature, the surplus is fog.
    pub dew_point_c: f64,
}

impl Weather {
    pub fn humidity(&self) -> f64 {
        let log = log_pressure(self.dew_point_c) - log_pressure(self.air_c);
        100.0 * log.exp().min(1.0)
    }

    fn wets_panel(&self) -> bool {
        self.panel_c <= self.dew_point_c.min(self.air_c + FOG_KELVIN)
    }
}

pub(crate) struct Climate {
    controls: Controls,
    since: Time,
    then: Weather,
    room_celsius: f64,
    room_dew_celsius: f64,
    floor_celsius: f64,
}

impl Climate {
    pub fn new(settings: &Settings, left: Option<(Controls, Weather)>) -> Self {
        let start = settings.start_celsius.unwrap_or(settings.celsius);
        let (controls, then) = left.unwrap_or((
            Controls {
                set_point_c: (settings.celsius).clamp(*SET_POINTS.start(), *SET_POINTS.end()),
                running: false,
                humidity_set_point: settings.humidity,
                humidity_control: false,
            },
            Weather {
                air_c: start,
                panel_c: start,
                dew_point_c: dew_point(start, settings.humidity),
            },
        ));
        Self {
            controls,
            since: Time::ZERO,
            then,
            room_celsius: settings.celsius,
            room_dew_celsius: dew_point(settings.celsius, settings.humidity),
            floor_celsius: settings.chamber_floor,
        }
    }

    pub fn controls(&self) -> Controls {
        self.controls
    }

    pub fn set(&mut self, now: Time, controls: Controls) {
        self.then = self.at(now);
        self.since = now;
        self.controls = controls;
    }

    pub fn at(&self, now: Time) -> Weather {
        let seconds = (now - self.since).as_seconds();
        if self.controls.running {
            self.driven(seconds)
        } else {
            self.drifting(seconds)
        }
    }

    /// Whether dew could form on the panel between two times that share their controls.
    pub fn wets_panel(&self, from: Time, to: Time) -> bool {
        let end = to.min(self.since + SETTLED_AFTER);
        std::iter::successors(Some(from), |&time| Some(time + DEW_SCAN_STEP))
            .take_while(|&time| time < end)
            .chain([to])
            .any(|time| self.at(time).wets_panel())
    }

    /// The air ramps to its goal and stays. On the ramp, the panel tends to trail by a fixed gap.
    fn driven(&self, seconds: f64) -> Weather {
        let (then, controls) = (self.then, self.controls);
        let goal = controls.set_point_c.max(self.floor_celsius);
        let rate = RAMP_KELVIN_PER_S.copysign(goal - then.air_c);
        let ramping = seconds.min((goal - then.air_c) / rate);
        let air_c = then.air_c + rate * ramping;
        let gap = decay(
            then.air_c - then.panel_c,
            rate * PANEL_LAG_S,
            ramping,
            PANEL_LAG_S,
        );
        let (dew_goal, dew_lag) = if controls.humidity_control {
            let asked = dew_point(goal, controls.humidity_set_point);
            (asked.max(DRIEST_DEW_CELSIUS), DRYING_S)
        } else {
            (self.room_dew_celsius, VENTING_S)
        };
        Weather {
            air_c,
            panel_c: air_c - decay(gap, 0.0, seconds - ramping, PANEL_LAG_S),
            dew_point_c: decay(then.dew_point_c, dew_goal, seconds, dew_lag),
        }
    }

    /// Two lags in series, from the room to the air and from the air to the panel.
    fn drifting(&self, seconds: f64) -> Weather {
        let (then, room) = (self.then, self.room_celsius);
        let slow = (then.air_c - room) * DRIFT_S / (DRIFT_S - PANEL_LAG_S);
        Weather {
            air_c: decay(then.air_c, room, seconds, DRIFT_S),
            panel_c: decay(then.panel_c - slow, room, seconds, PANEL_LAG_S)
                + decay(slow, 0.0, seconds, DRIFT_S),
            dew_point_c: decay(then.dew_point_c, self.room_dew_celsius, seconds, DRIFT_S),
        }
    }
}
