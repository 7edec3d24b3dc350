//! Numbers as people write them.

/// Splits `0.3 mm` into `0.3` and `mm`.
pub fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
    (number.trim_end(), &text[number.len()..])
}

/// A number that is not negative, with a decimal point or comma. The error is the cause.
pub fn decimal(text: &str) -> Result<f64, String> {
    let text = text.trim();
    if let Some((whole, fraction)) = text.split_once(',')
        && matches!(whole.as_bytes(), [b'1'..=b'9', ..])
        && fraction.len() == 3
        && fraction.bytes().all(|byte| byte.is_ascii_digit())
    {
        return Err(format!(
            "`{text}` could be {whole}.{fraction} or {whole}{fraction}"
        ));
    }
    match text.replace(',', ".").parse::<f64>() {
        Ok(number) if number < 0.0 => Err(format!("`{text}` is negative")),
        Ok(number) if number.is_finite() => Ok(number),
        _ if text.is_empty() => Err("a number is missing".to_owned()),
        _ => Err(format!("`{text}` is not a number")),
    }
}
