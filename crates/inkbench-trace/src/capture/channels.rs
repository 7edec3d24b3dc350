//! Finds which channel of a capture is which wire: by the user's `--map`, or by name.

use std::{fmt, str::FromStr};

use super::names::rank;
use super::{Fault, Role};

/// The most channel names that an error lists.
const LISTED: usize = 24;

/// A one-bit channel of a capture.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub name: String,
    /// The name with its scopes, where the format has them; otherwise the name.
    pub path: String,
    /// The reader's number for the signal. A VCD may list one signal under several names.
    pub signal: usize,
}

/// The user's `--map`: `sck=NAME,sda=NAME,…`. A role that is left out is absent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChannelMap(Vec<(Role, String)>);

impl FromStr for ChannelMap {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut pairs: Vec<(Role, String)> = Vec::new();
        for pair in text
            .split(',')
            .map(str::trim)
            .filter(|pair| !pair.is_empty())
        {
            let (key, name) = pair
                .split_once('=')
                .map(|(key, name)| (key.trim(), name.trim()))
                .filter(|(_, name)| !name.is_empty())
                .ok_or_else(|| format!("{pair:?} is not ROLE=CHANNEL, such as sck=D0"))?;
            let role = (Role::ALL
                .into_iter()
                .find(|&role| rank(role, key) == Some(0)))
            .ok_or_else(|| {
                format!("{key:?} is not a role; the roles are sck, sda, cs, dc, busy and rst")
            })?;
            if pairs.iter().any(|&(taken, _)| taken == role) {
                return Err(format!("{} is given twice", role.key()));
            }
            pairs.push((role, name.to_owned()));
        }
        Ok(Self(pairs))
    }
}

/// The channel that was chosen for each wire. It prints as the `--map` that would choose the same.
#[derive(Clone, Debug, Default)]
pub struct Wiring(Vec<(Role, Channel)>);

impl Wiring {
    pub(crate) fn choose(
        channels: &[Channel],
        map: Option<&ChannelMap>,
        required: &[Role],
    ) -> Result<Self, Fault> {
        let mut wiring = Self::default();
        let mut problem = None;
        let mut open = Vec::new();
        for role in Role::ALL {
            let named = map.and_then(|map| map.0.iter().find(|(key, _)| *key == role));
            let found = match named {
                Some((_, name)) => called(channels, name),
                None if map.is_some() => Vec::new(),
                None => best(channels, |channel| rank(role, &channel.name)),
            };
            let trouble = match (found.as_slice(), named) {
                ([channel], _) => match wiring.0.iter().find(|(_, c)| c.signal == channel.signal) {
                    Some((other, _)) => {
                        format!("{:?} cannot be both {other} and {role}", channel.name)
                    }
                    None => {
                        wiring.0.push((role, labelled(channel, channels)));
                        continue;
                    }
                },
                ([], Some((_, name))) => format!("there is no channel {name:?}"),
                ([], None) if !required.contains(&role) => continue,
                ([], None) if map.is_some() => format!("--map gives no channel for {role}"),
                ([], None) => format!("no channel is named like {role}"),
                (several, _) => {
                    format!(
                        "{role} could be any of {}",
                        list(several.iter().copied(), channels)
                    )
                }
            };
            problem.get_or_insert(trouble);
            open.push(role);
        }
        match problem {
            None => Ok(wiring),
            Some(problem) => Err(Fault::new(problem, wiring.advice(channels, &open))),
        }
    }

    /// Lists the channels, and the `--map` to give, with what was found filled in.
    fn advice(&self, channels: &[Channel], open: &[Role]) -> String {
        if channels.is_empty() {
            return "the capture has no one-bit channels; record the panel's wires as logic channels".into();
        }
        let pairs = Role::ALL.into_iter().filter_map(|role| {
            let found = self.channel(role).map(|channel| channel.name.as_str());
            let wanted = self.0.is_empty() || open.contains(&role);
            Some(format!(
                "{}={}",
                role.key(),
                found.or(wanted.then_some("NAME"))?
            ))
        });
        let mut advice = format!(
            "the channels are {}; say which is which, leaving out any wire that was not probed: --map '{}'",
            list(best(channels, |_| Some(0)).into_iter(), channels),
            pairs.collect::<Vec<_>>().join(",").escape_debug(),
        );
        if open.contains(&Role::Dc) {
            advice.push_str(" (a 9-bit bus has no D/C wire: give --wire 3)");
        }
        advice
    }

    fn channel(&self, role: Role) -> Option<&Channel> {
        self.0
            .iter()
            .find(|(key, _)| *key == role)
            .map(|(_, channel)| channel)
    }

    pub fn has(&self, role: Role) -> bool {
        self.channel(role).is_some()
    }

    pub(crate) fn signals(&self) -> impl Iterator<Item = (Role, usize)> {
        self.0.iter().map(|(role, channel)| (*role, channel.signal))
    }
}

impl fmt::Display for Wiring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (role, channel)) in self.0.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            write!(f, "{comma}{}={}", role.key(), channel.name.escape_debug())?;
        }
        Ok(())
    }
}

/// The channel under the shortest name that no other signal has.
fn labelled(channel: &Channel, all: &[Channel]) -> Channel {
    let shared = all
        .iter()
        .any(|c| c.name == channel.name && c.signal != channel.signal);
    let name = if shared { &channel.path } else { &channel.name };
    Channel {
        name: name.clone(),
        ..channel.clone()
    }
}

fn list<'a>(channels: impl ExactSizeIterator<Item = &'a Channel>, all: &[Channel]) -> String {
    let more = channels.len().saturating_sub(LISTED);
    let names = channels
        .take(LISTED)
        .map(|channel| format!("{:?}", labelled(channel, all).name));
    let names = names.collect::<Vec<_>>().join(", ");
    if more == 0 {
        names
    } else {
        format!("{names} and {more} more")
    }
}

fn called<'a>(channels: &'a [Channel], name: &str) -> Vec<&'a Channel> {
    best(channels, |channel| {
        let names = [&channel.name, &channel.path];
        if names.iter().any(|known| *known == name) {
            Some(0)
        } else {
            names
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name))
                .then_some(1)
        }
    })
}

/// The channels with the lowest rank, one for each signal.
fn best(channels: &[Channel], rank: impl Fn(&Channel) -> Option<u8>) -> Vec<&Channel> {
    let lowest = channels.iter().filter_map(&rank).min();
    let mut found: Vec<_> = channels
        .iter()
        .filter(|c| lowest.is_some() && rank(c) == lowest)
        .collect();
    found.sort_by_key(|channel| channel.signal);
    found.dedup_by_key(|channel| channel.signal);
    found
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    fn choose(names: &str, map: Option<&str>) -> Result<String, Fault> {
        let channel = |(signal, name): (usize, &str)| Channel {
            name: name.into(),
            path: name.into(),
            signal,
        };
        let channels: Vec<_> = names.split(',').enumerate().map(channel).collect();
        let map = map.map(|map| map.parse().unwrap());
        Wiring::choose(&channels, map.as_ref(), &[Role::Sck, Role::Sda])
            .map(|wiring| wiring.to_string())
    }

    #[rstest]
    #[case(
        "MOSI,Clk,nReset,nCS1,nCS,Busy,D/nC,nEnable",
        "sck=Clk,sda=MOSI,cs=nCS,dc=D/nC,busy=Busy,rst=nReset"
    )]
    #[case(
        "VCC,SDA,SCL,CSB,RST_N,BUSY_N,SHD_N",
        "sck=SCL,sda=SDA,cs=CSB,busy=BUSY_N,rst=RST_N"
    )]
    #[case(
        "SCLK,MOSI,MISO,CS#,D/C,RES,WP#",
        "sck=SCLK,sda=MOSI,cs=CS#,dc=D/C,rst=RES"
    )]
    #[case(
        "SPI1_SCK,SPI1_MOSI,EPD_CS,EPD D/C",
        "sck=SPI1_SCK,sda=SPI1_MOSI,cs=EPD_CS,dc=EPD D/C"
    )]
    fn wires_are_found_by_their_usual_names(#[case] names: &str, #[case] expected: &str) {
        assert_eq!(choose(names, None).unwrap(), expected);
    }

    #[test]
    fn a_role_that_the_map_leaves_out_is_absent() {
        assert_eq!(
            choose("D0,D1,CS", Some("sck=d1, sda=D0")).unwrap(),
            "sck=D1,sda=D0"
        );
    }

    #[rstest]
    #[case(
        "D0,D1",
        None,
        "no channel is named like the clock",
        "--map 'sck=NAME,sda=NAME,cs=NAME,"
    )]
    #[case(
        "SCK,MOSI,CS1,CS2",
        None,
        "any of \"CS1\", \"CS2\"",
        "--map 'sck=SCK,sda=MOSI,cs=NAME'"
    )]
    #[case(
        "D0,D1",
        Some("sck=D0,sda=D2"),
        "no channel \"D2\"",
        "are \"D0\", \"D1\""
    )]
    #[case("D0,D1", Some("sck=D0"), "no channel for data", "sck=D0,sda=NAME")]
    #[case("D0,D1", Some("sck=D0,sda=D0"), "both the clock and data", "sda=NAME")]
    fn a_doubt_is_an_error_that_gives_the_map(
        #[case] names: &str,
        #[case] map: Option<&str>,
        #[case] cause: &str,
        #[case] advice: &str,
    ) {
        let fault = choose(names, map).unwrap_err();
        assert!(
            fault.cause.contains(cause) && fault.advice.contains(advice),
            "{fault:?}"
        );
    }

    #[rstest]
    fn a_malformed_map_is_refused(#[values("sck", "sck=", "miso=D0", "sck=D0,clk=D1")] map: &str) {
        assert!(map.parse::<ChannelMap>().is_err());
    }
}
