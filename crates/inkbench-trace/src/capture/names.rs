//! The names that people give a panel's wires.

use super::Role;

/// How well a name fits a role: 0 for `nCS`, 1 for `nCS1`, 2 for `EPD_CS`.
pub(super) fn rank(role: Role, name: &str) -> Option<u8> {
    let stems: &[&str] = match role {
        Role::Sck => &["sck", "sclk", "scl", "clk", "clock"],
        Role::Sda => &["sda", "mosi", "copi", "pico", "din", "sdin", "sdi", "data"],
        Role::Cs => &["cs", "ss", "ecs", "chipselect"],
        Role::Dc => &["dc", "dnc", "cd", "dcx", "datacommand"],
        Role::Busy => &["busy", "bsy"],
        Role::Rst => &["rst", "res", "reset"],
    };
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
