//! The roles that are settled so far, and the doubts about the others.

use super::wiring::{labelled, list};
use super::{ChannelMap, Wiring, names};
use crate::Wire;
use crate::capture::{Channel, Fault, Role};

/// What the user has said of a capture's channels, and what the command needs of them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted<'a> {
    pub map: Option<&'a ChannelMap>,
    pub wire: Option<Wire>,
    /// Commands must be told from data, and BUSY and reset matter. Bytes alone need neither.
    pub commands: bool,
}

/// The choice so far.
pub(super) struct Choice<'a> {
    pub channels: &'a [Channel],
    pub wiring: Wiring,
    /// The roles that are open, each with the reason.
    doubts: Vec<(Role, String)>,
}

impl<'a> Choice<'a> {
    pub fn among(channels: &'a [Channel]) -> Self {
        Self {
            channels,
            wiring: Wiring::default(),
            doubts: Vec::new(),
        }
    }

    pub fn follow(&mut self, map: &ChannelMap) {
        for role in Role::ALL {
            let Some(name) = map.name(role) else { continue };
            let called = best(self.channels, |channel| {
                let names = [&channel.name, &channel.path];
                let exact = names.iter().any(|known| *known == name);
                let loose = || names.iter().any(|known| known.eq_ignore_ascii_case(name));
                (exact || loose()).then_some(u8::from(!exact))
            });
            if called.is_empty() {
                self.doubt(role, format!("there is no channel {name:?}"));
            }
            self.settle(role, &called);
            // A signal may have several names, and the user's is the one to show.
            self.wiring.rename(role, name);
        }
    }

    /// Takes the only candidate, or notes that there are several.
    pub fn settle(&mut self, role: Role, signals: &[usize]) {
        let aliases = self.channels.iter().filter(|it| signals == [it.signal]);
        let channel = aliases.min_by_key(|it| names::rank(role, &it.name).unwrap_or(u8::MAX));
        match channel.map(|channel| (channel, self.wiring.role_of(channel.signal))) {
            Some((channel, None)) => self.wiring.set(role, labelled(channel, self.channels)),
            Some((Channel { name, .. }, Some(other))) => {
                self.doubt(role, format!("{name:?} cannot be both {other} and {role}"));
            }
            None if signals.is_empty() => {}
            None => {
                let several = list(signals, self.channels);
                self.doubt(role, format!("{role} could be any of {several}"));
            }
        }
    }

    pub fn doubt(&mut self, role: Role, why: String) {
        self.doubts.push((role, why));
    }

    pub fn finish(mut self, wanted: &Wanted<'_>) -> Result<Wiring, Fault> {
        let has = |role| self.wiring.has(role);
        let i2c = has(Role::I2cScl) || has(Role::I2cSda);
        let spi = has(Role::Sck) || has(Role::Sda) || !i2c;
        let needs_dc = spi && wanted.commands && self.wiring.wire == Wire::Four;
        let needed = [
            (Role::Sck, spi),
            (Role::Sda, spi),
            (Role::Dc, needs_dc),
            (Role::I2cScl, i2c),
            (Role::I2cSda, i2c),
        ];
        for (role, needed) in needed {
            if needed && !self.wiring.has(role) && self.doubts.iter().all(|it| it.0 != role) {
                let why = match wanted.map {
                    Some(_) => format!("--map gives no channel for {role}"),
                    None => format!("no channel has a name or a signal that suggests {role}"),
                };
                self.doubt(role, why);
            }
        }
        if wanted.map.is_none() && !wanted.commands {
            self.doubts
                .retain(|(role, _)| !matches!(role, Role::Dc | Role::Busy | Role::Rst));
        }
        let Some((_, problem)) = self.doubts.iter().min_by_key(|(role, _)| role.bit()) else {
            return Ok(self.wiring);
        };
        Err(Fault::new(problem, self.advice()))
    }

    fn advice(&self) -> String {
        if self.channels.is_empty() {
            return "the capture has no one-bit channels; record the panel's wires as logic channels"
                .into();
        }
        let mut open: Vec<_> = self.doubts.iter().map(|(role, _)| *role).collect();
        let unmapped_select = self.wiring.has(Role::Sck) && !self.wiring.has(Role::Cs);
        open.extend(unmapped_select.then_some(Role::Cs));
        let mut advice = format!(
            "the channels are {}; say which is which, leaving out any wire that was not probed: {}",
            list(&best(self.channels, |_| Some(0)), self.channels),
            self.wiring.flag(&open),
        );
        if open.contains(&Role::Dc) {
            advice.push_str(" (a 9-bit bus has no D/C wire: give --wire 3)");
        }
        advice
    }
}

/// The signals of the channels with the lowest rank.
pub(super) fn best(channels: &[Channel], rank: impl Fn(&Channel) -> Option<u8>) -> Vec<usize> {
    let lowest = channels.iter().filter_map(&rank).min();
    let found = channels
        .iter()
        .filter(|it| lowest.is_some() && rank(it) == lowest);
    let mut signals: Vec<_> = found.map(|channel| channel.signal).collect();
    signals.sort_unstable();
    signals.dedup();
    signals
}
