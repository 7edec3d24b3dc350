//! The names that people give a panel's wires.

use crate::Role;

/// Wires that are often probed beside the panel's, and are none of them.
const BYSTANDERS: &[&str] = &[
    "miso", "cipo", "poci", "sdo", "dout", "vcc", "vdd", "vci", "gnd", "pwr", "power", "en",
    "enable", "shd", "wp", "hold", "os", "led", "bs", "tx", "rx", "txd", "rxd", "dm", "dp",
];

/// Words that say whose wire it is.
const OWNERS: &[&str] = &["epd", "eink", "epaper", "panel", "display", "disp"];

/// How well a name fits a role, best first: `EPD_CS`, then `nCS`, `nCS1`, and `SD_CS`. A bus's
/// `spi_clk` beats a bare `clk`, which in a simulator's dump is the system's.
pub(super) fn rank(role: Role, name: &str) -> Option<u8> {
    let fits = fit(stems(role), name)?;
    Some(match role {
        _ if fit(OWNERS, name).is_some() => 0,
        Role::Sck | Role::Sda if fit(&["spi"], name).is_some() => 1,
        _ => 2 + fits,
    })
}

/// Whether `--map` takes this word for the role.
pub(super) fn is_key(role: Role, word: &str) -> bool {
    fit(stems(role), word) == Some(0)
}

fn stems(role: Role) -> &'static [&'static str] {
    match role {
        Role::Sck => &["sck", "sclk", "scl", "clk", "clock"],
        Role::Sda => &["sda", "mosi", "copi", "pico", "din", "sdin", "sdi", "data"],
        Role::Cs => &["cs", "ss", "ecs", "chipselect"],
        Role::Dc => &["dc", "dnc", "cd", "dcx", "datacommand"],
        Role::Busy => &["busy", "bsy"],
        Role::Rst => &["rst", "res", "reset"],
        Role::I2cScl => &["i2cscl", "tscl"],
        Role::I2cSda => &["i2csda", "tsda"],
    }
}

/// Whether this name says nothing of what the wire is, as `D3` or `yellow` does.
pub(super) fn is_anonymous(name: &str) -> bool {
    fit(BYSTANDERS, name).is_none() && Role::ALL.iter().all(|&role| rank(role, name).is_none())
}

/// `SCL` and `SDA` are the names of I²C's wires, and on some sheets of SPI's too.
pub(super) fn may_be_i2c(role: Role, name: &str) -> bool {
    let stem = if role == Role::I2cScl { "scl" } else { "sda" };
    rank(role, name).or(fit(&[stem], name)).is_some() || is_anonymous(name)
}

fn fit(stems: &[&str], name: &str) -> Option<u8> {
    // Active-low wires are marked in many ways: nCS, CS_N, CSB, CS#.
    let fits = |word: &str| {
        let bare = [
            Some(word),
            word.strip_prefix('n'),
            word.strip_suffix(['n', 'b']),
        ];
        bare.into_iter().flatten().any(|word| stems.contains(&word))
    };
    let numbered = |word: &str| fits(word.trim_end_matches(|c: char| c.is_ascii_digit()));
    let name = name.to_ascii_lowercase().replace('/', "");
    let words = || name.split(|c: char| !c.is_ascii_alphanumeric());
    let whole: String = words().collect();
    if fits(&whole) {
        Some(0)
    } else if numbered(&whole) {
        Some(1)
    } else {
        words().any(numbered).then_some(2)
    }
}
