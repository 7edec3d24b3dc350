//! What a sample can prove of its lot. Binomial, which overstates the doubt about a small lot.

use statrs::distribution::{Binomial, DiscreteCDF};

/// The chance that `sample` panels hold at most `bad` bad ones, if `share` of all panels are bad.
pub fn chance_of_at_most(bad: u64, sample: u64, share: f64) -> f64 {
    Binomial::new(share, sample).map_or(f64::NAN, |draws| draws.cdf(bad))
}

/// The share of bad panels at which [`chance_of_at_most`] falls to `chance`.
pub fn share_with_chance(bad: u64, sample: u64, chance: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        match chance_of_at_most(bad, sample, middle) > chance {
            true => low = middle,
            false => high = middle,
        }
    }
    high
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    /// The expected values in these tests were computed with SciPy.
    #[rstest]
    #[case(50, 1, [0.9106, 0.6435, 0.2794, 0.0338])]
    #[case(29, 0, [0.7472, 0.4799, 0.2259, 0.0471])]
    fn chances_of_acceptance(#[case] sample: u64, #[case] bad: u64, #[case] chances: [f64; 4]) {
        for (share, chance) in [0.01, 0.025, 0.05, 0.1].into_iter().zip(chances) {
            assert!((chance_of_at_most(bad, sample, share) - chance).abs() < 5e-5);
        }
        assert!((share_with_chance(bad, sample, 0.1) - 0.076).abs() < 5e-4);
    }

    #[test]
    fn no_failure_in_29_proves_little() {
        assert!((share_with_chance(0, 29, 0.05) - 0.0981).abs() < 5e-5);
    }
}
