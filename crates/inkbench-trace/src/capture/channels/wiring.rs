//! The channel that was chosen for each wire, and how to say so.

use std::fmt;

use crate::capture::{Channel, Lane};
use crate::{Role, Wire};

/// The most channel names that a message lists.
const LISTED: usize = 24;

/// It prints as the `--map` that would choose the same.
#[derive(Clone, Debug, Default)]
pub struct Wiring {
    chosen: Vec<(Role, Channel)>,
    pub wire: Wire,
    /// What was concluded from behaviour, and what could not be.
    pub notes: Vec<String>,
    /// Why a wire that seems absent may be there and faulty, so that the capture must not pass.
    pub doubt: Option<String>,
}

impl Wiring {
    pub(super) fn set(&mut self, role: Role, channel: Channel) {
        self.chosen.push((role, channel));
        self.chosen.sort_by_key(|(role, _)| role.bit());
    }

    pub(super) fn rename(&mut self, role: Role, name: &str) {
        let chosen = self.chosen.iter_mut().filter(|(key, _)| *key == role);
        for (_, channel) in chosen.filter(|(_, it)| !it.name.eq_ignore_ascii_case(name)) {
            name.clone_into(&mut channel.name);
        }
    }

    pub(super) fn channel(&self, role: Role) -> Option<&Channel> {
        let pair = self.chosen.iter().find(|(key, _)| *key == role);
        pair.map(|(_, channel)| channel)
    }

    pub(super) fn role_of(&self, signal: usize) -> Option<Role> {
        self.signals().find(|it| it.1 == signal).map(|it| it.0)
    }

    pub fn has(&self, role: Role) -> bool {
        self.channel(role).is_some()
    }

    pub(crate) fn signals(&self) -> impl Iterator<Item = (Role, usize)> {
        (self.chosen.iter()).map(|(role, channel)| (*role, channel.signal))
    }

    pub(crate) fn lanes(&self) -> Vec<Lane> {
        let lane = |(role, signal): (Role, _)| Lane {
            signal,
            bit: role.bit(),
        };
        self.signals().map(lane).collect()
    }

    /// The `--map` to give, with what was found filled in and `NAME` for the roles that are open.
    pub(super) fn flag(&self, open: &[Role]) -> String {
        let pairs = Role::ALL.into_iter().filter_map(|role| {
            let found = self.channel(role).map(|channel| channel.name.as_str());
            let wanted =
                open.contains(&role) || !self.has(Role::Sck) && Role::PANEL.contains(&role);
            Some(format!(
                "{}={}",
                role.key(),
                found.or(wanted.then_some("NAME"))?
            ))
        });
        let map = pairs.collect::<Vec<_>>().join(",");
        format!("--map '{}'", map.replace('\'', "'\\''"))
    }
}

impl fmt::Display for Wiring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (role, channel)) in self.chosen.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            write!(f, "{comma}{}={}", role.key(), channel.name.escape_debug())?;
        }
        Ok(())
    }
}

/// The channel under the shortest name that no other signal has.
pub(super) fn labelled(channel: &Channel, all: &[Channel]) -> Channel {
    let shared = (all.iter()).any(|it| it.name == channel.name && it.signal != channel.signal);
    let name = if shared { &channel.path } else { &channel.name };
    Channel {
        name: name.clone(),
        ..channel.clone()
    }
}

pub(super) fn list(signals: &[usize], all: &[Channel]) -> String {
    let channel = |signal: &usize| all.iter().find(|channel| channel.signal == *signal);
    let names = signals.iter().take(LISTED).filter_map(channel);
    let names: Vec<_> = names
        .map(|it| format!("{:?}", labelled(it, all).name))
        .collect();
    match signals.len().saturating_sub(LISTED) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}
