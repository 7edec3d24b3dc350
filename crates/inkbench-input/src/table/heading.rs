//! A column's name, however it is written.

const SERIAL_NAMES: [&str; 17] = [
    "serial",
    "serials",
    "serialnumber",
    "serialnumbers",
    "serialno",
    "serialnr",
    "sn",
    "barcode",
    "panelserial",
    "panelsn",
    "seriennummer",
    "seriennr",
    "numérodesérie",
    "númerodeserie",
    "序列号",
    "条码",
    "条形码",
];
/// Those that a heading may end with, outside brackets.
const UNITS: [&str; 9] = ["mm", "µm", "μm", "um", "cm", "in", "inch", "mil", "px"];

/// `Length (mm)` and `LENGTH_MM` both have the name `length` and the unit `mm`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Heading {
    /// Only letters and digits, in lower case. `±` is `plusminus`.
    pub name: String,
    /// In lower case; empty if there is none.
    pub unit: String,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let text = text.to_lowercase().replace("+/-", "±").replace("+-", "±");
        let text = text.replace('±', "plusminus");
        let last_word = text.rsplit_once([' ', '_', '-', '/']);
        let (name, unit) = match (text.split_once(['(', '[']), last_word) {
            (Some((name, unit)), _) => (name, unit.trim_matches([')', ']', ' '])),
            (_, Some((name, unit))) if UNITS.contains(&unit) => {
                (name.trim_end_matches(" in"), unit)
            }
            _ => (text.as_str(), ""),
        };
        Self {
            name: name.chars().filter(|c| c.is_alphanumeric()).collect(),
            unit: unit.to_owned(),
        }
    }

    pub(super) fn is_serial(&self) -> bool {
        SERIAL_NAMES.contains(&self.name.as_str())
    }
}

/// The unit that a cell such as `mm` or `(%)` is. It is empty for a blank or a dash.
pub fn unit(cell: &str) -> Option<String> {
    let unit = cell
        .trim_matches(['(', ')', '[', ']', ' ', '-'])
        .to_lowercase();
    let mut known = UNITS.iter().chain(&["", "%", "percent", "pcs", "g", "kg"]);
    known.any(|it| *it == unit).then_some(unit)
}
