//! Moving the chamber, and bringing it back to the room's temperature.

use inkbench_instruments::{Chamber, ChamberKind, InstrumentError};
use inkbench_measure::{Celsius, dew_point};

use crate::lock::Excursion;
use crate::safe_state::Taken;
use crate::{Bench, Hold, RigError, SafeState, Wires};

/// A chamber that stops lets the room's air in, so the panel must be this far above its dew point.
const DEW_MARGIN_K: f64 = 3.0;
/// An insulated chamber that stops keeps its temperature for hours, so it must be this near the room.
const NEAR_ROOM_K: f64 = 3.0;

impl Bench {
    /// Sets the chamber and starts it. From here on every exit, a crash too, brings it back.
    pub fn move_chamber(&mut self, target: Celsius) -> Result<(), RigError> {
        self.interrupt.check()?;
        self.fitted_chamber()?;
        for hold in self.holds.iter() {
            hold.set_chamber_marker(target)?;
        }
        let coldest = self.excursion.map_or(Some(target), |so_far| so_far.coldest);
        self.excursion = Some(Excursion {
            set_point: Some(target),
            coldest: coldest.map(|coldest| Celsius(coldest.0.min(target.0))),
        });
        let signal = self.interrupt.0.clone();
        let chamber = self.fitted_chamber()?;
        chamber.give_up_on(signal);
        chamber.set_temperature(target)?;
        Ok(chamber.set_running(true)?)
    }

    fn fitted_chamber(&mut self) -> Result<&mut (dyn Chamber + 'static), RigError> {
        self.chamber()?.ok_or(RigError::Lacks("chamber"))
    }

    /// Never waits for the chamber to arrive. Unless it is on its way, the marker stays, and the next
    /// call tries again.
    pub(crate) fn return_chamber(&mut self, wires: &mut Wires) -> SafeState {
        let mut state = SafeState::default();
        let Some(excursion) = self.excursion else {
            return state;
        };
        let (room, last) = (self.setup.room, excursion.last_set_point());
        if (self.setup.chamber.as_ref()).is_some_and(|spec| spec.kind == ChamberKind::Manual) {
            let step = format!(
                "leave the chamber to be set to {room} by hand, and kept shut until the panel is warm: {last}"
            );
            state.add(step, Taken::LeftToAPerson);
        } else {
            let dried = self.chamber_step(Taken::Done, |it| it.set_humidity(None).map(drop));
            state.add("turn the chamber's humidity off", dried);
            let mut returned = self.chamber_step(Taken::Done, |it| it.set_temperature(room));
            if let Taken::Failed(error) = &mut returned {
                *error += &format!("; {last}");
            }
            let on_its_way = state.add(format!("set the chamber to {room}"), returned);
            match self.why_not_stop(wires, excursion) {
                None => {
                    let stopped = self.chamber_step(Taken::Done, |it| it.set_running(false));
                    state.add("stop the chamber", stopped);
                }
                Some(why) if on_its_way => {
                    let left = self.chamber_step(Taken::LeftToAPerson, |it| it.set_running(true));
                    state.add(
                        format!("leave the chamber running at {room}, since {why}"),
                        left,
                    );
                }
                Some(_) => {}
            }
        }
        if state.is_reached() {
            self.holds.iter().for_each(Hold::clear_chamber_marker);
            self.excursion = None;
        }
        state
    }

    /// A port that has failed is opened afresh, in case it was plugged in again.
    fn chamber_step(
        &mut self,
        if_done: Taken,
        action: impl Fn(&mut (dyn Chamber + 'static)) -> Result<(), InstrumentError>,
    ) -> Taken {
        if let Some(Ok(())) = self.chamber.as_deref_mut().map(&action) {
            return if_done;
        }
        self.chamber = None;
        let again = self.fitted_chamber().and_then(|it| Ok(action(it)?));
        again.map_or_else(|error| Taken::Failed(error.to_string()), |()| if_done)
    }

    fn why_not_stop(&mut self, wires: &mut Wires, excursion: Excursion) -> Option<String> {
        let room = self.setup.room;
        let Some(dew) = dew_point(room, self.setup.room_humidity) else {
            return Some("the room's dew point is unknown".to_owned());
        };
        let dry_from = dew.0 + DEW_MARGIN_K;
        // Reading a shared bus would power the panel up again.
        let readable = wires.is_powered() || !self.setup.shares_i2c();
        let far = |celsius: Celsius| (celsius.0 - room.0).abs() > NEAR_ROOM_K;
        match readable.then(|| self.read_probe(wires)) {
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
        (excursion.set_point.is_none_or(far))
            .then(|| "its air has not reached that temperature yet".to_owned())
    }
}
