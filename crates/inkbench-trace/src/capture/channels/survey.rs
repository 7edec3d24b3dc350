//! Settles the roles one after another: by name where a name fits, and else by behaviour.

use super::behaviour::{self, Bus};
use super::choice::{Choice, Wanted, best};
use super::excerpt::{self, MOST_CHANNELS, Wave};
use super::i2c::is_i2c;
use super::names::{is_anonymous, may_be_i2c, rank};
use super::wiring::list;
use crate::capture::{Capture, Fault};
use crate::{Role, Wire};

struct Survey<'a, 'b> {
    choice: &'a mut Choice<'b>,
    waves: &'a [Wave],
    suggested: &'a [(Role, usize)],
    by_behaviour: Vec<Role>,
}

/// The word size of a bus whose channels the user has named.
pub(super) fn word_size(
    capture: &mut Capture,
    wanted: &Wanted<'_>,
    choice: &mut Choice<'_>,
) -> Result<(), Fault> {
    let wiring = &choice.wiring;
    let mut seen = None;
    if wanted.wire.is_none() && !wiring.has(Role::Dc) && wiring.has(Role::Sck) {
        let signals = [Role::Sck, Role::Cs].map(|role| Some(wiring.channel(role)?.signal));
        let waves = waves(capture, &signals.into_iter().flatten().collect::<Vec<_>>())?;
        let bus = |clock| Bus::new(clock, waves.get(1), capture.layout.tick_ns);
        seen = waves.first().and_then(|clock| bus(clock).word_size());
    }
    settle_wire(choice, wanted, seen);
    Ok(())
}

pub(super) fn all_roles(
    capture: &mut Capture,
    wanted: &Wanted<'_>,
    choice: &mut Choice<'_>,
) -> Result<(), Fault> {
    let channels = choice.channels;
    let mut signals = Vec::new();
    for role in Role::ALL {
        signals.extend(best(channels, |channel| rank(role, &channel.name)));
    }
    for role in [Role::I2cScl, Role::I2cSda] {
        signals.extend(best(channels, |it| may_be_i2c(role, &it.name).then_some(0)));
    }
    let mut seen = std::collections::HashSet::new();
    signals.retain(|signal| seen.insert(*signal));
    if signals.len() > MOST_CHANNELS {
        // Among so many, as in a simulator's dump, some would fit by chance.
        let anonymous = best(channels, |it| is_anonymous(&it.name).then_some(0));
        signals.retain(|signal| anonymous.binary_search(signal).is_err());
    }
    let waves = waves(capture, &signals)?;
    let mut survey = Survey {
        choice,
        waves: &waves,
        suggested: &capture.layout.suggested,
        by_behaviour: Vec::new(),
    };
    survey.find_i2c(capture.layout.tick_ns);
    survey.find_spi(wanted, capture.layout.tick_ns);
    survey.explain(capture.can_be_read_again());
    Ok(())
}

fn waves(capture: &mut Capture, signals: &[usize]) -> Result<Vec<Wave>, Fault> {
    match capture.can_be_read_again() && !signals.is_empty() {
        true => excerpt::read(capture, signals),
        false => Ok(Vec::new()),
    }
}

fn settle_wire(choice: &mut Choice<'_>, wanted: &Wanted<'_>, seen: Option<Wire>) {
    let wiring = &mut choice.wiring;
    let seen = seen.filter(|_| !wiring.has(Role::Dc));
    wiring.wire = wanted.wire.or(seen).unwrap_or_default();
    let note = match seen {
        _ if wanted.wire.is_some() || wiring.has(Role::Dc) || !wiring.has(Role::Sck) => return,
        Some(Wire::Three) => "the frames hold 9-bit words, so this is read as --wire 3",
        Some(Wire::Four) => return,
        None => {
            "the frames do not show the word size, so 8 bits are assumed; for 9-bit words, give --wire 3"
        }
    };
    wiring.notes.push(note.to_owned());
}

impl<'a> Survey<'a, '_> {
    fn wave(&self, role: Role) -> Option<&'a Wave> {
        let signal = self.choice.wiring.channel(role)?.signal;
        self.waves.iter().find(|wave| wave.signal == signal)
    }

    fn is_free(&self, signal: usize) -> bool {
        self.choice.wiring.role_of(signal).is_none()
    }

    fn free_waves(&self, fits: impl Fn(&str) -> bool) -> Vec<&'a Wave> {
        let signals = best(self.choice.channels, |it| fits(&it.name).then_some(0));
        let waves = self.waves.iter().filter(|wave| self.is_free(wave.signal));
        waves
            .filter(|wave| signals.contains(&wave.signal))
            .collect()
    }

    /// The signals whose names fit best, or else those that the analyser was told of.
    fn named(&self, role: Role) -> Vec<usize> {
        let named = best(self.choice.channels, |channel| {
            rank(role, &channel.name).filter(|_| self.is_free(channel.signal))
        });
        let suggested = self
            .suggested
            .iter()
            .filter(|it| it.0 == role && self.is_free(it.1));
        match named.is_empty() {
            true => suggested.map(|(_, signal)| *signal).collect(),
            false => named,
        }
    }

    fn candidates(&self, role: Role) -> Vec<&'a Wave> {
        match self.named(role) {
            named if named.is_empty() => self.free_waves(is_anonymous),
            named => self
                .waves
                .iter()
                .filter(|it| named.contains(&it.signal))
                .collect(),
        }
    }

    /// One fitting name settles a role. Among several, or with none, `behaves` chooses.
    fn find(&mut self, role: Role, behaves: impl FnOnce(&[&'a Wave]) -> Vec<&'a Wave>) {
        let mut signals = self.named(role);
        if signals.len() != 1 {
            let found = behaves(&self.candidates(role));
            if !found.is_empty() {
                signals = found.iter().map(|wave| wave.signal).collect();
                self.by_behaviour.push(role);
            }
        }
        self.choice.settle(role, &signals);
    }

    fn find_i2c(&mut self, tick_ns: f64) {
        let [clocks, data] =
            [Role::I2cScl, Role::I2cSda].map(|role| self.free_waves(|name| may_be_i2c(role, name)));
        let pairs = clocks
            .iter()
            .flat_map(|scl| data.iter().map(move |sda| (*scl, *sda)));
        let buses: Vec<_> = pairs
            .filter(|(scl, sda)| is_i2c(scl, sda, tick_ns))
            .collect();
        self.find(Role::I2cScl, |_| buses.iter().map(|bus| bus.0).collect());
        self.find(Role::I2cSda, |_| buses.iter().map(|bus| bus.1).collect());
    }

    fn find_spi(&mut self, wanted: &Wanted<'_>, tick_ns: f64) {
        let data = self.candidates(Role::Sda);
        let selects = self.candidates(Role::Cs);
        let has_i2c = self.choice.wiring.has(Role::I2cScl);
        self.find(Role::Sck, |waves| {
            let mut clocks = behaviour::clocks(waves, &data);
            // A serial port or USB can look like a clock and data, but has no words.
            clocks.retain(|clock| {
                let bus = Bus::new(clock, None, tick_ns);
                let (selects, sure) = bus.selects(&selects);
                let select = selects.first().copied().filter(|_| sure || !has_i2c);
                bus.has_words() || Bus::new(clock, select, tick_ns).has_words()
            });
            clocks
        });
        let Some(clock) = self.wave(Role::Sck) else {
            Role::PANEL[1..]
                .iter()
                .for_each(|&role| self.find(role, |_| Vec::new()));
            return settle_wire(self.choice, wanted, None);
        };
        let whole = Bus::new(clock, None, tick_ns);
        let mut surely_select = true;
        self.find(Role::Cs, |waves| {
            let found;
            (found, surely_select) = whole.selects(waves);
            found
        });
        let bus = Bus::new(clock, self.wave(Role::Cs), tick_ns);
        self.find(Role::Sda, |waves| bus.data(waves));
        let seen = bus.word_size();
        self.find(Role::Dc, |waves| match wanted.wire.or(seen) {
            Some(Wire::Three) => Vec::new(),
            _ => bus.command_flags(waves),
        });
        settle_wire(self.choice, wanted, seen);
        self.doubt_a_shared_bus(&whole);
        let (flag, wire) = (self.wave(Role::Dc), self.choice.wiring.wire);
        let makers = self
            .wave(Role::Sda)
            .map(|data| bus.busy_makers(data, flag, wire));
        let makers = makers.unwrap_or_default();
        self.find(Role::Busy, |waves| bus.busy_lines(waves, &makers));
        let has_busy = self.choice.wiring.has(Role::Busy);
        self.find(Role::Rst, |waves| bus.resets(waves, has_busy));
        let unsure = !surely_select && !makers.is_empty() && !self.choice.wiring.has(Role::Busy);
        if let Some(select) = self.wave(Role::Cs).filter(|_| unsure) {
            let name = list(&[select.signal], self.choice.channels);
            (self.choice).doubt(Role::Cs, format!("{name} could be chip select or BUSY"));
        }
    }

    /// Without its chip select, another device's words would pass for the panel's.
    fn doubt_a_shared_bus(&mut self, whole: &Bus<'_>) {
        let mut dividers = whole.dividers(&self.free_waves(is_anonymous));
        if self.choice.wiring.has(Role::Cs) || dividers.is_empty() {
            return;
        }
        let guessed = self.by_behaviour.contains(&Role::Dc);
        dividers.extend(self.wave(Role::Dc).filter(|_| guessed));
        let signals: Vec<_> = dividers.iter().map(|wave| wave.signal).collect();
        let names = list(&signals, self.choice.channels);
        let why = format!("the bus seems to be shared, and chip select could be any of {names}");
        self.choice.doubt(Role::Cs, why);
    }

    fn explain(self, surveyed: bool) {
        let spare = self.free_waves(is_anonymous);
        // Whoever names the channels names all that were probed, so a still one is then unused.
        let unnamed = self.by_behaviour.contains(&Role::Sck);
        let moves = spare.iter().any(|wave| !wave.edges.is_empty());
        let unknown = spare
            .iter()
            .filter(|wave| unnamed || !wave.edges.is_empty());
        let unknown: Vec<_> = unknown.map(|wave| wave.signal).collect();
        let wiring = &mut self.choice.wiring;
        let mut found = self.by_behaviour;
        found.retain(|&role| wiring.has(role));
        found.sort_by_key(|role| role.bit());
        if !found.is_empty() {
            let keys: Vec<_> = found.into_iter().map(Role::key).collect();
            wiring.notes.push(format!(
                "these wires were identified by their signals, not by their names: {}",
                keys.join(", ")
            ));
        }
        let absent: Vec<_> = Role::PANEL
            .into_iter()
            .filter(|&role| !wiring.has(role))
            .filter(|&role| role != Role::Dc || wiring.wire == Wire::Four)
            .collect();
        if wiring.has(Role::Sck) && !absent.is_empty() && !unknown.is_empty() {
            let note = format!(
                "no role was found for {}; if one of them is a wire of the panel, name it with {}, leaving out any wire that was not probed",
                list(&unknown, self.choice.channels),
                wiring.flag(&absent)
            );
            // A dead BUSY or chip select looks like an unused channel. A reset that never moves harms nothing.
            if moves || !wiring.has(Role::Busy) || !wiring.has(Role::Cs) {
                wiring.doubt = Some(note.clone());
            }
            wiring.notes.push(note);
        }
        if !surveyed && !wiring.has(Role::Sck) && !wiring.has(Role::I2cScl) {
            let why =
                "no channel is named like the clock, and a pipe cannot be read twice to find it";
            self.choice.doubt(Role::Sck, why.to_owned());
        }
    }
}
