use std::str::FromStr;

use super::names::is_key;
use crate::Role;

/// The user's `--map`: `sck=NAME,sda=NAME,…`. A role that is left out is absent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChannelMap(Vec<(Role, String)>);

impl ChannelMap {
    pub(super) fn name(&self, role: Role) -> Option<&str> {
        let pair = self.0.iter().find(|(key, _)| *key == role);
        pair.map(|(_, name)| name.as_str())
    }
}

impl FromStr for ChannelMap {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut pairs: Vec<(Role, String)> = Vec::new();
        for pair in text.split(',').map(str::trim) {
            if pair.is_empty() {
                continue;
            }
            let (key, name) = pair
                .split_once('=')
                .map(|(key, name)| (key.trim(), name.trim()))
                .filter(|(_, name)| !name.is_empty())
                .ok_or_else(|| format!("{pair:?} is not ROLE=CHANNEL, such as sck=D0"))?;
            let role = Role::ALL.into_iter().find(|&role| is_key(role, key));
            let role = role.ok_or_else(|| {
                let roles = Role::ALL.map(Role::key).join(", ");
                format!("{key:?} is not a role; the roles are {roles}")
            })?;
            if pairs.iter().any(|&(taken, _)| taken == role) {
                return Err(format!("{} is given twice", role.key()));
            }
            pairs.push((role, name.to_owned()));
        }
        Ok(Self(pairs))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    fn a_malformed_map_is_refused(#[values("sck", "sck=", "miso=D0", "sck=D0,clk=D1")] map: &str) {
        assert!(map.parse::<ChannelMap>().is_err());
    }
}
