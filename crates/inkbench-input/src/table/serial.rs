//! Tells a serial number from what a spreadsheet puts in its place.

use std::borrow::Cow;

const FORMULA_ERRORS: [&str; 7] = [
    "#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!",
];

/// Trimmed, and without what no label shows: marks of width and direction, a scanner's separators,
/// and the end-of-file mark of DOS.
pub fn visible_serial(text: &str) -> Cow<'_, str> {
    let is_invisible = |c: char| {
        matches!(c, '\u{2}'..='\u{4}' | '\u{1a}' | '\u{1c}'..='\u{1f}' | '\u{ad}' | '\u{61c}' | '\u{feff}')
            || matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
    };
    match text.contains(is_invisible) {
        true => text.replace(is_invisible, "").trim().to_owned().into(),
        false => text.trim().into(),
    }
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
        return Err((cause, "fill it in"));
    }
    if serial.contains('\n') {
        let cause = "this serial number runs over several lines".to_owned();
        return Err((cause, "look for a stray quote"));
    }
    if is_mangled(cell) {
        return Err((
            format!("`{serial}` looks like a serial number that a spreadsheet has reformatted"),
            "format the column as text, enter the numbers again and save; if it is right, write \
             it as =\"…\"",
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

/// What is left without case, punctuation and the zeros that lead a number.
pub fn essence(serial: &str) -> String {
    let characters = Vec::from_iter(serial.to_lowercase().chars());
    let runs = characters.chunk_by(|one, next| one.is_ascii_digit() && next.is_ascii_digit());
    runs.map(|run| match run[0] {
        '0'..='9' => format!("{}.", String::from_iter(run).trim_start_matches('0')),
        letter if letter.is_alphanumeric() => letter.to_string(),
        _ => String::new(),
    })
    .collect()
}

/// Whether two texts have letters, digits and signs in the same order, and about the same length.
pub fn look_alike(one: &str, other: &str) -> bool {
    let shape = |text: &str| {
        let mut classes = Vec::from_iter(text.chars().map(|c| match c {
            '0'..='9' => '9',
            _ if c.is_alphabetic() => 'A',
            sign => sign,
        }));
        classes.dedup();
        classes
    };
    one.len().abs_diff(other.len()) <= 2 && shape(one) == shape(other)
}
