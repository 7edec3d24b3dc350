//! Tells a serial number from what a spreadsheet puts in its place.

use super::Row;

const TOTALS: [&str; 12] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "count",
    "summe",
    "gesamt",
    "gesamtsumme",
    "anzahl",
    "合计",
    "总计",
];
const FORMULA_ERRORS: [&str; 7] = [
    "#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!",
];

/// Whether the row begins with such as `Total` or `Total: 360 pcs`. A remark in a later cell does not count.
pub fn is_total(row: &Row, serial_column: usize) -> bool {
    let mut cells = row.cells.iter().take(serial_column + 1);
    let Some(first) = cells.find(|cell| !cell.is_empty()) else {
        return false;
    };
    let first = first.to_lowercase();
    let rests = TOTALS.iter().filter_map(|word| first.strip_prefix(word));
    rests
        .map(|rest| (rest, rest.trim_start_matches([' ', ':'])))
        .any(|(rest, figure)| {
            figure.is_empty()
                || (figure != rest && figure.starts_with(|c: char| c.is_ascii_digit()))
        })
}

/// Exporters write `="007"` to keep the zeros. What is written so is taken as it is.
pub fn text(cell: &str) -> &str {
    let quoted = cell
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'));
    quoted.unwrap_or(cell)
}

/// The error is the cause, and the way out.
pub fn check(cell: &str) -> Result<(), (String, &'static str)> {
    let serial = text(cell);
    if serial.is_empty() {
        let cause = "this row has no serial number".to_owned();
        return Err((cause, "fill it in, or delete a row that is no panel's"));
    }
    if serial.contains('\n') {
        let cause = "this serial number runs over several lines".to_owned();
        return Err((cause, "look for a stray quote"));
    }
    if is_mangled(cell) {
        return Err((
            format!("`{serial}` is what a spreadsheet made of a serial number"),
            "format the column as text, enter the numbers again and save; if it is right, write it as =\"…\"",
        ));
    }
    Ok(())
}

fn is_mangled(serial: &str) -> bool {
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<_> = serial
        .split(['.', ',', '\u{a0}', '\u{202f}', '\''])
        .collect();
    let scientific = (serial.to_ascii_lowercase().split_once("e+"))
        .is_some_and(|(mantissa, power)| digits(power) && mantissa.split(['.', ',']).all(digits));
    let formatted = match groups[..] {
        [whole, "0" | "00"] => digits(whole),
        [first, ref rest @ ..] if !rest.is_empty() => {
            digits(first)
                && first.len() <= 3
                && rest.iter().all(|group| digits(group) && group.len() == 3)
        }
        _ => false,
    };
    scientific || formatted || FORMULA_ERRORS.contains(&serial) || serial.starts_with("###")
}
