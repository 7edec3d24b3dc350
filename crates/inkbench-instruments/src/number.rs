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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_meters_number_parses_only_when_whole(text in r"[+-][0-9]\.[0-9]{8}E[+-][0-9]{2}") {
            prop_assert_eq!(scientific(&text), Some((text.parse().unwrap(), 8)));
            for end in 0..text.len() {
                prop_assert_eq!(scientific(&text[..end]), None);
            }
        }

        #[test]
        fn a_chambers_number_parses_only_when_whole(tenths in -999..2000) {
            let value = f64::from(tenths) / 10.0;
            let text = format!("{value:.1}");
            prop_assert_eq!(fixed(&text, 1), Some(value));
            for end in 0..text.len() {
                prop_assert_eq!(fixed(&text[..end], 1), None);
            }
        }

        #[test]
        fn nothing_parses_as_infinite(text in r"\PC{0,8}|-?(inf|NaN)|[1-9]\.0E\+[0-9]{3}") {
            prop_assert!(real(&text).is_none_or(f64::is_finite));
        }
    }
}
