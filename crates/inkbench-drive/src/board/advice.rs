//! What is wrong with a driver's use of its pins, and the `--pins` that would fit it.

use inkbench_measure::Severity;

use super::{Board, Use};
use crate::PinNumbers;
use crate::pins::{Gpio, Wire};

impl Board {
    /// Each completes "the program …".
    pub fn complaints(&self) -> Vec<(Severity, String)> {
        let of_pin = |(number, used): (Gpio, &Use)| match self.numbers.wire(number) {
            _ if self.waited_in_vain == Some(number) => Some((
                Severity::Error,
                format!("keeps waiting on GPIO {number}, which is not BUSY"),
            )),
            Some(Wire::Busy) if used.driven => Some((
                Severity::Error,
                format!("drives GPIO {number}, which is the panel's BUSY output"),
            )),
            None if PinNumbers::can_name(number) && (used.driven || used.reads > 0) => Some((
                Severity::Warning,
                format!("uses GPIO {number}, which is not wired to the panel"),
            )),
            // A write to an input is also how an AVR switches its pull-up on.
            None | Some(Wire::Busy | Wire::Mosi) => None,
            Some(wire) if !used.driven && (used.written || used.reads > 0) => Some((
                Severity::Warning,
                format!("never sets GPIO {number} ({}) as an output", wire.name()),
            )),
            Some(_) => None,
        };
        let other_device = self.other_device.map(|number| {
            let what = format!("selects a device on GPIO {number}, and not the panel");
            (Severity::Warning, what)
        });
        let with_wires = |(level, what)| (level, format!("{what}: the wires are {}", self.numbers));
        let all = self.uses().filter_map(of_pin).chain(other_device);
        all.map(with_wires).collect()
    }

    pub fn hint(&self) -> String {
        let roles = self.roles();
        let pair = |(wire, number): &(Wire, Gpio)| format!("{}={number}", wire.name());
        if (roles.iter()).all(|(wire, number)| self.numbers.wire(*number) == Some(*wire)) {
            return "correct the driver, or name the pin's wire in --pins".to_owned();
        }
        let pins = Vec::from_iter(roles.iter().map(pair)).join(",");
        format!("--pins {pins} fits what the driver does with its pins")
    }

    fn uses(&self) -> impl Iterator<Item = (Gpio, &Use)> {
        self.pins.iter().map(|(number, pin)| (*number, &pin.used))
    }

    fn roles(&self) -> Vec<(Wire, Gpio)> {
        let mut roles: Vec<(Wire, Gpio)> = Vec::new();
        // The pin with the highest rank that has no role yet takes this one.
        let mut cast = |wire: Wire, rank: &dyn Fn(&Use) -> Option<(usize, usize)>| {
            let free = (self.uses()).filter(|(number, _)| roles.iter().all(|it| it.1 != *number));
            let ranked = free.filter_map(|(number, used)| Some((rank(used)?, number)));
            let best = ranked.max().map(|(_, number)| number);
            roles.extend(best.map(|number| (wire, number)));
        };
        let pulsed = |low: bool, high: bool| {
            move |it: &Use| {
                let fits = it.rises > 0 && (it.low_for_bytes, it.high_for_bytes) == (low, high);
                fits.then_some((it.rises, it.last_rise))
            }
        };
        let read = |it: &Use| (it.reads > 0).then_some((it.reads, 0));
        // A supply switch looks like a reset, but it rises only once, and first.
        cast(Wire::Rst, &pulsed(false, true));
        cast(Wire::Dc, &pulsed(true, true));
        cast(Wire::Cs, &pulsed(true, false));
        cast(Wire::Busy, &|it| read(it).filter(|_| !it.driven));
        if roles.iter().all(|(wire, _)| *wire != Wire::Cs) {
            roles.extend(self.other_device.map(|number| (Wire::Cs, number)));
        }
        roles.retain(|(_, number)| PinNumbers::can_name(*number));
        roles
    }
}
