//! Moving the chamber, and bringing it back to the room's temperature.

use inkbench_instruments::{Chamber, ChamberKind};
use inkbench_measure::{Celsius, SafeStep, dew_point};

use crate::{Rig, RigError};

/// A chamber that stops lets the room's air in, so the panel must be this far above its dew point.
const DEW_MARGIN_K: f64 = 3.0;
/// An insulated chamber that stops keeps its temperature for hours, so it must be this near the room.
const NEAR_ROOM_K: f64 = 3.0;
/// Begins the steps that went as planned and that a person must still hear of.
pub(crate) const LEFT: &str = "leave the chamber";

/// A chamber that has left the room's temperature.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Excursion {
    /// The last that was sent, which it may not have taken. A crash can lose it.
    pub set_point: Option<Celsius>,
    /// The coldest set point, if all of them are known.
    pub coldest: Option<Celsius>,
}

impl Excursion {
    pub fn last_set_point(self) -> String {
        match self.set_point {
            Some(set_point) => format!("its last set point was {set_point}"),
            None => "its last set point is unknown".to_owned(),
        }
    }
}

impl Rig {
    /// Sets the chamber and starts it. From here on every exit, a crash too, brings it back.
    pub fn move_chamber(&mut self, target: Celsius) -> Result<(), RigError> {
        self.check_interrupt()?;
        self.fitted_chamber()?;
        for hold in &self.holds {
            hold.set_chamber_marker(target)?;
        }
        let coldest = self.excursion.map_or(Some(target), |so_far| so_far.coldest);
        self.excursion = Some(Excursion {
            set_point: Some(target),
            coldest: coldest.map(|coldest| Celsius(coldest.0.min(target.0))),
        });
        let signal = self.interrupt.clone().unwrap_or_default().0;
        let chamber = self.fitted_chamber()?;
        chamber.give_up_on(signal);
        chamber.set_temperature(target)?;
        Ok(chamber.set_running(true)?)
    }

    fn fitted_chamber(&mut self) -> Result<&mut (dyn Chamber + 'static), RigError> {
        self.chamber()?.ok_or(RigError::Lacks("chamber"))
    }

    /// Never waits for the chamber to arrive. The marker stays unless it is on its way.
    pub(crate) fn return_chamber(&mut self) -> Vec<SafeStep> {
        let Some(excursion) = self.excursion.take() else {
            return Vec::new();
        };
        let room = self.setup.room;
        if (self.setup.chamber.as_ref()).is_some_and(|spec| spec.kind == ChamberKind::Manual) {
            self.holds.iter().for_each(|it| it.clear_chamber_marker());
            let step = format!(
                "{LEFT} to be set to {room} by hand, and kept shut until the panel is warm: {}",
                excursion.last_set_point()
            );
            return vec![SafeStep { step, error: None }];
        }
        let dried = self.chamber_step("turn the chamber's humidity off".to_owned(), |chamber| {
            Ok(chamber.set_humidity(None).map(drop)?)
        });
        let mut returned = self.chamber_step(format!("set the chamber to {room}"), |chamber| {
            Ok(chamber.set_temperature(room)?)
        });
        let mut steps = vec![dried];
        if let Some(error) = &mut returned.error {
            *error += &format!("; {}", excursion.last_set_point());
        }
        let on_its_way = returned.error.is_none();
        steps.push(returned);
        match self.why_not_stop(excursion) {
            None => steps.push(self.chamber_step("stop the chamber".to_owned(), |chamber| {
                Ok(chamber.set_running(false)?)
            })),
            Some(why) if on_its_way => steps.push(self.chamber_step(
                format!("{LEFT} running at {room}, since {why}"),
                |chamber| Ok(chamber.set_running(true)?),
            )),
            Some(_) => {}
        }
        if steps.iter().all(|step| step.error.is_none()) {
            self.holds.iter().for_each(|it| it.clear_chamber_marker());
        }
        steps
    }

    /// A port that has failed is opened afresh, in case it was plugged in again.
    fn chamber_step(
        &mut self,
        step: String,
        action: impl Fn(&mut (dyn Chamber + 'static)) -> Result<(), RigError>,
    ) -> SafeStep {
        let open = self.instruments.chamber.as_deref_mut();
        let mut done = open.map(&action);
        if !matches!(done, Some(Ok(()))) {
            self.instruments.chamber = None;
            done = Some(self.fitted_chamber().and_then(action));
        }
        let error = done.and_then(Result::err).map(|error| error.to_string());
        SafeStep { step, error }
    }

    fn why_not_stop(&mut self, excursion: Excursion) -> Option<String> {
        let room = self.setup.room;
        let Some(dew) = dew_point(room, self.setup.room_humidity) else {
            return Some("the room's dew point is unknown".to_owned());
        };
        let dry_from = dew.0 + DEW_MARGIN_K;
        // Reading a shared bus would power the panel up again.
        let readable = self.lines.powered || !self.setup.shares_i2c();
        let far = |celsius: Celsius| (celsius.0 - room.0).abs() > NEAR_ROOM_K;
        match readable.then(|| self.read_probe()) {
            Some(Ok(Some(panel))) if panel.celsius.0 - panel.error.0 < dry_from => {
                return Some(format!(
                    "the panel is at {:.1} °C, and the room's dew point is {:.1} °C: keep it shut",
                    panel.celsius.0, dew.0
                ));
            }
            Some(Ok(Some(panel))) if far(panel.celsius) => {
                return Some(format!("the panel is still at {:.1} °C", panel.celsius.0));
            }
            Some(Ok(Some(_))) => {}
            _ if excursion.coldest.is_some_and(|it| it.0 >= dry_from) => {}
            _ => {
                return Some(
                    "the panel may be under the room's dew point: keep it shut".to_owned(),
                );
            }
        }
        (excursion.set_point.is_none_or(far)).then(|| "its air has yet to get there".to_owned())
    }
}
