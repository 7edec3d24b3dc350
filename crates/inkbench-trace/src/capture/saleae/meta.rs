//! What a `.sal`'s `meta.json` says of its channels. All else in it is skipped unread.

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::Role;

#[derive(Deserialize)]
pub(super) struct Meta {
    #[serde(default)]
    data: Data,
}

#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
struct Data {
    rows_settings: Vec<Row>,
    analyzers: Vec<Analyser>,
}

#[derive(Deserialize)]
struct Row {
    name: Option<String>,
    channel: Option<Source>,
    /// Files of 2020 have the channel's type and number on the row itself.
    #[serde(rename = "type")]
    kind: Option<String>,
    index: Option<Number>,
}

#[derive(Deserialize)]
struct Source {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(rename = "deviceChannel", alias = "index")]
    number: Option<Number>,
}

#[derive(Deserialize)]
struct Analyser {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(default)]
    settings: Vec<Setting>,
}

#[derive(Deserialize)]
struct Setting {
    title: Option<String>,
    setting: Option<Value>,
}

#[derive(Deserialize)]
struct Value {
    value: Option<Number>,
}

/// A channel's number, in a place that may hold anything.
#[derive(Deserialize)]
#[serde(untagged)]
enum Number {
    Channel(usize),
    Other(IgnoredAny),
}

fn number(value: Option<&Number>) -> Option<usize> {
    match value? {
        Number::Channel(number) => Some(*number),
        Number::Other(_) => None,
    }
}

impl Meta {
    pub fn name(&self, channel: usize) -> Option<&str> {
        let row = self.data.rows_settings.iter().find(|row| {
            let (kind, index) = match &row.channel {
                Some(source) => (&source.kind, &source.number),
                None => (&row.kind, &row.index),
            };
            kind.as_ref()
                .is_some_and(|it| it.eq_ignore_ascii_case("digital"))
                && number(index.as_ref()) == Some(channel)
        });
        row?.name
            .as_deref()
            .map(str::trim)
            .filter(|name| !name.is_empty())
    }

    /// The channels that the user gave to Logic's own SPI and I²C analysers.
    pub fn roles(&self) -> Vec<(Role, usize)> {
        let mut roles = Vec::new();
        for analyser in &self.data.analyzers {
            for setting in &analyser.settings {
                let role = match (analyser.kind.as_deref(), setting.title.as_deref()) {
                    (Some("SPI"), Some("Clock")) => Role::Sck,
                    (Some("SPI"), Some("MOSI")) => Role::Sda,
                    (Some("SPI"), Some("Enable")) => Role::Cs,
                    (Some("I2C"), Some("SCL")) => Role::I2cScl,
                    (Some("I2C"), Some("SDA")) => Role::I2cSda,
                    _ => continue,
                };
                let channel = setting
                    .setting
                    .as_ref()
                    .and_then(|it| number(it.value.as_ref()));
                roles.extend(channel.map(|channel| (role, channel)));
            }
        }
        roles.sort_by_key(|&(role, channel)| (role.bit(), channel));
        roles.dedup();
        roles
    }
}
