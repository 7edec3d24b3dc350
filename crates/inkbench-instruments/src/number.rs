//! Numbers in replies. `str::parse` alone would take `NaN`, `inf` and what is left of a cut number.

/// `-10.2` with one place, or `45` with none.
pub(crate) fn fixed(text: &str, places: usize) -> Option<f64> {
    (decimal_places(text)? == places).then(|| text.parse().ok())?
}

/// `+8.01230000E-03`, and the number of its decimal places.
pub(crate) fn scientific(text: &str) -> Option<(f64, usize)> {
    let (mantissa, exponent) = text.split_once(['E', 'e'])?;
    let exponent = exponent.strip_prefix(['+', '-'])?;
    let places = decimal_places(mantissa)?;
    let well_formed = unsigned(mantissa).find('.') == Some(1)
        && is_digits(exponent)
        && (2..=3).contains(&exponent.len());
    let value: f64 = text.parse().ok()?;
    (well_formed && value.is_finite()).then_some((value, places))
}

/// `3.300` or `+3.30000000E+00`.
pub(crate) fn real(text: &str) -> Option<f64> {
    match decimal_places(text) {
        Some(1..) => text.parse().ok(),
        _ => scientific(text).map(|(value, _)| value),
    }
}

fn decimal_places(text: &str) -> Option<usize> {
    match unsigned(text).split_once('.') {
        Some((whole, part)) => (is_digits(whole) && is_digits(part)).then_some(part.len()),
        None => is_digits(unsigned(text)).then_some(0),
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    (1..=20).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}
