/// The candidate that `typed` is most likely a slip for.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| text.to_lowercase().replace('_', "-");
    let typed = plain(&typed.chars().take(80).collect::<String>());
    candidates
        .into_iter()
        .map(|candidate| (strsim::jaro_winkler(&typed, &plain(candidate)), candidate))
        // In a short word, one or two slips leave little likeness.
        .filter(|(likeness, candidate)| {
            *likeness >= 0.78
                || strsim::osa_distance(&typed, &plain(candidate)) <= (typed.len() / 2).min(2)
        })
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, candidate)| candidate)
}

/// The way out of a wrong name: the nearest candidate, or else all of them.
pub fn did_you_mean<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<_> = candidates.into_iter().collect();
    match nearest(typed, candidates.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("use one of: {}", candidates.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    #[rstest]
    #[case("repaets", "did you mean `repeats`?")]
    #[case("Power_On", "did you mean `power-on`?")]
    #[case("zzz", "use one of: repeats, power-off, power-on")]
    fn suggests(#[case] typed: &str, #[case] advice: &str) {
        assert_eq!(
            super::did_you_mean(typed, ["repeats", "power-off", "power-on"]),
            advice
        );
    }
}
