//! Takes the chamber to a row's conditions and back, and says how it stands against them.

use std::time::Duration;

use inkbench_input::InputError;
use inkbench_measure::{Celsius, Condition, Humidity, Stress};
use inkbench_rig::{Rig, RigError};
use inkbench_station::Unready;

use crate::Observer;
use crate::sweep::air::{Air, alarm, ask_chamber, patiently, read_probe, unmeasured_dew_point};

pub const LOOK_EVERY: Duration = Duration::from_secs(60);
/// How long the chamber may take beyond its ramp, or stay out of tolerance.
pub const PATIENCE: Duration = Duration::from_secs(120 * 60);
/// After IEC 60068-2.
const TOLERANCE_K: f64 = 2.0;
const TOLERANCE_PERCENT: f64 = 3.0;
const DRY: Humidity = Humidity(20.0);
/// 40 °C at 90 % is only 2 K above its dew point, so a sweep's margin cannot be kept.
const DEW_MARGIN_K: f64 = 0.5;
/// A chamber that strays so far beyond its set point could harm the panels.
const RUNAWAY_K: f64 = 5.0;

/// The chamber is only asked, not moved.
pub fn check(stress: Stress, rig: &mut Rig) -> Result<(), Unready> {
    let Some([low, high]) = stress.temperatures() else {
        return Ok(());
    };
    let refuse =
        |cause: String, help: &str| Err(Unready::Input(InputError::new(cause).with_help(help)));
    if !ask_chamber(rig, |chamber| Ok(!chamber.is_manual()))? {
        return refuse(
            format!("{stress} needs a chamber that inkbench can set"),
            "add a [chamber] to the rig file: see docs/instruments.md",
        );
    }
    if let Some((least, most)) = ask_chamber(rig, |chamber| chamber.limits())?
        .filter(|(least, most)| low < least.0 || high > most.0)
    {
        return refuse(
            format!("{stress} is outside the chamber's limits, {least} to {most}"),
            "widen the limits at the chamber, or use another",
        );
    }
    let climate = ask_chamber(rig, |chamber| chamber.climate())?;
    if climate.air.is_none() && read_probe(rig)?.is_none() {
        return refuse(
            "nothing measures the temperature in the chamber".to_owned(),
            "add a [reference] sensor to the rig file, and put it in the chamber",
        );
    }
    if stress.humidity().is_some() && climate.humidity.is_none() {
        return refuse(
            format!("{stress} needs a chamber that reports its humidity"),
            "use a chamber with humidity control",
        );
    }
    Ok(())
}

#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub celsius: f64,
    pub humidity: Option<f64>,
}

impl Target {
    pub fn judge(self, air: &Air, room: Celsius) -> Condition {
        let outwards = (self.celsius - room.0).signum();
        let temperatures = air.climate.air.into_iter().chain([air.panel.celsius]);
        let damp = self
            .humidity
            .map(|asked| (air.climate.humidity.map_or(0.0, |it| it.0) - asked) / TOLERANCE_PERCENT);
        let excesses = temperatures
            .map(|it| (it.0 - self.celsius) * outwards / TOLERANCE_K)
            .chain(damp);
        excesses.fold(Condition::Within, |so_far, excess| match so_far {
            _ if excess > 1.0 => Condition::Harsher,
            Condition::Within if excess < -1.0 => Condition::Milder,
            _ => so_far,
        })
    }
}

pub fn is_dry(air: &Air, rig: &Rig) -> bool {
    let dew = air
        .measured_dew_point()
        .or(unmeasured_dew_point(rig.setup()));
    dew.is_none_or(|dew| air.panel.celsius.0 - air.panel.error.0 > dew.0 + DEW_MARGIN_K)
}

pub struct Chamber {
    set_point: f64,
    /// The least and the most at which it has been, or was asked to be.
    span: [f64; 2],
}

impl Chamber {
    /// Starts from where the chamber really is, which after a gap may be anywhere.
    pub fn take(rig: &mut Rig) -> Result<Self, RigError> {
        let air = Air::read(rig, rig.setup().room)?;
        let set_point = air.climate.air.unwrap_or(air.panel.celsius).0.round();
        patiently(rig, |rig| rig.bench.move_chamber(Celsius(set_point)))?;
        Ok(Self {
            set_point,
            span: [set_point; 2],
        })
    }

    pub fn read(&self, rig: &mut Rig) -> Result<Air, RigError> {
        if let Some(obstacle) = ask_chamber(rig, |chamber| chamber.obstacle())? {
            return Err(alarm(obstacle));
        }
        let bearable = self.span[0] - RUNAWAY_K..=self.span[1] + RUNAWAY_K;
        let strays = |air: &Air| air.climate.air.filter(|it| !bearable.contains(&it.0));
        let air = Air::read(rig, Celsius(self.set_point))?;
        if strays(&air).is_none() {
            return Ok(air);
        }
        // Not every chamber's replies have a checksum.
        let air = Air::read(rig, Celsius(self.set_point))?;
        strays(&air).map_or(Ok(air), |it| Err(alarm(format!("it has run away to {it}"))))
    }

    /// Dries the air, ramps, and only then adds any moisture. Returns once all is within tolerance.
    pub fn reach(
        &mut self,
        rig: &mut Rig,
        target: Target,
        kelvin_a_minute: f64,
        observer: &mut dyn Observer,
    ) -> Result<Air, RigError> {
        ask_chamber(rig, |chamber| chamber.set_humidity(Some(DRY)))?;
        self.span = [
            self.span[0].min(target.celsius),
            self.span[1].max(target.celsius),
        ];
        let (room, mut moisture) = (rig.setup().room, target.humidity);
        let deadline = rig.wires.clock().now()
            + LOOK_EVERY.mul_f64((target.celsius - self.set_point).abs() / kelvin_a_minute)
            + PATIENCE;
        loop {
            let air = self.read(rig)?;
            let is_warm = self.set_point == target.celsius
                && Target {
                    humidity: None,
                    ..target
                }
                .judge(&air, room)
                    == Condition::Within;
            if is_warm && target.judge(&air, room) == Condition::Within && moisture.is_none() {
                return Ok(air);
            }
            if rig.wires.clock().now() > deadline {
                return Err(unreachable(target, &air));
            }
            // Humidity is relative to the air, so the panel must have caught up with that.
            if let Some(percent) = moisture.take_if(|_| {
                is_warm && air.panel.celsius.0 > target.celsius - DEW_MARGIN_K - air.panel.error.0
            }) {
                ask_chamber(rig, |chamber| chamber.set_humidity(Some(Humidity(percent))))?
                    .then_some(())
                    .ok_or_else(|| alarm("it has no humidity control".to_owned()))?;
            }
            let would_wet = target.celsius < self.set_point
                && self.set_point > room.0
                && air.too_damp(rig.setup()).is_some();
            if self.set_point != target.celsius && !would_wet {
                self.set_point = target.celsius.clamp(
                    self.set_point - kelvin_a_minute,
                    self.set_point + kelvin_a_minute,
                );
                patiently(rig, |rig| rig.bench.move_chamber(Celsius(self.set_point)))?;
            }
            observer.waiting(&format!(
                "on the way to {} °C, and at {:.1} °C",
                target.celsius, air.panel.celsius.0
            ));
            rig.wires.nap(LOOK_EVERY)?;
        }
    }
}

pub fn unreachable(target: Target, air: &Air) -> RigError {
    let damp = |percent: Option<f64>| {
        percent
            .filter(|_| target.humidity.is_some())
            .map(|it| format!(" and {it:.0} %RH"))
            .unwrap_or_default()
    };
    alarm(format!(
        "it cannot hold {} °C{}, and is at {:.1} °C{}",
        target.celsius,
        damp(target.humidity),
        air.panel.celsius.0,
        damp(air.climate.humidity.map(|it| it.0))
    ))
}
