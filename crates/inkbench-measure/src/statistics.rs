//! Small statistics. A mean or a median of nothing is not a number.

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = (values.into_iter()).fold((0.0, 0.0), |(sum, n), x| (sum + x, n + 1.0));
    sum / count
}

/// The least-squares slope of y against x. `None` without two different x.
pub fn slope(points: &[(f64, f64)]) -> Option<f64> {
    let (first, _) = points.first()?;
    // Measured from the first, so that equal x cancel exactly.
    let middle_x = mean(points.iter().map(|(x, _)| x - first));
    let middle_y = mean(points.iter().map(|(_, y)| *y));
    let centred = || (points.iter()).map(|(x, y)| (x - first - middle_x, y - middle_y));
    let covariance: f64 = centred().map(|(x, y)| x * y).sum();
    let variance: f64 = centred().map(|(x, _)| x * x).sum();
    Some(covariance / variance).filter(|slope| slope.is_finite())
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(&[(0.0, 1.0), (1.0, 4.0), (2.0, 5.0)], Some(2.0))]
    #[case(&[(0.1, 1.0), (0.1, 2.0), (0.1, 7.0)], None)]
    #[case(&[(1.0, 1.0)], None)]
    #[case(&[], None)]
    fn a_slope_needs_two_places(#[case] points: &[(f64, f64)], #[case] expected: Option<f64>) {
        assert_eq!(slope(points), expected);
    }
}
