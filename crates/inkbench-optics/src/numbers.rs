//! Robust statistics and small least-squares fits.

/// The value that this share of them lie below. NaN if there are none, which no limit admits.
pub(crate) fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values = Vec::from_iter(values.into_iter().filter(|value| value.is_finite()));
    match values.len().checked_sub(1) {
        Some(last) => {
            let place = (last as f32 * share).round() as usize;
            *values.select_nth_unstable_by(place, f32::total_cmp).1
        }
        None => f32::NAN,
    }
}

pub(crate) fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantile(values, 0.5)
}

/// NaN if there are none.
pub(crate) fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let add = |(sum, count), value| (sum + f64::from(value), count + 1.0);
    let (sum, count): (f64, f64) = values.into_iter().fold((0.0, 0.0), add);
    (sum / count) as f32
}

/// The standard deviation of the bulk, whatever a few outliers do.
pub(crate) fn spread(values: impl Iterator<Item = f32> + Clone) -> f32 {
    let middle = median(values.clone());
    1.4826 * median(values.map(|value| (value - middle).abs()))
}

/// The covariance of each series with each other, given one sample of all at a time.
pub(crate) fn covariance<const N: usize>(samples: impl Iterator<Item = [f32; N]>) -> [[f32; N]; N] {
    let (mut count, mut sums, mut products) = (0.0f64, [0.0; N], [[0.0; N]; N]);
    for sample in samples.map(|sample| sample.map(f64::from)) {
        count += 1.0;
        for one in 0..N {
            sums[one] += sample[one];
            for other in 0..N {
                products[one][other] += sample[one] * sample[other];
            }
        }
    }
    let count = count.max(1.0);
    std::array::from_fn(|one| {
        let of = |other: usize| (products[one][other] - sums[one] * sums[other] / count) / count;
        std::array::from_fn(|other| of(other) as f32)
    })
}

/// 0 if either is constant.
pub(crate) fn correlation(pairs: impl Iterator<Item = [f32; 2]>) -> f32 {
    let [[one, both], [_, other]] = covariance(pairs);
    both / (one * other).max(1e-20).sqrt()
}

pub(crate) fn dot<const N: usize>(one: [f32; N], other: [f32; N]) -> f32 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

/// A linear least-squares fit of `N` coefficients.
pub(crate) struct Fit<const N: usize> {
    products: [[f64; N]; N],
    sums: [f64; N],
}

impl<const N: usize> Fit<N> {
    pub fn new() -> Self {
        Self {
            products: [[0.0; N]; N],
            sums: [0.0; N],
        }
    }

    pub fn add(&mut self, terms: [f32; N], value: f32, weight: f32) {
        for (one, term) in terms.iter().enumerate() {
            let weighted = f64::from(term * weight);
            self.sums[one] += weighted * f64::from(value);
            for (product, other) in self.products[one].iter_mut().zip(terms) {
                *product += weighted * f64::from(other);
            }
        }
    }

    /// Holds a coefficient near `value` where the samples say little about it.
    pub fn expect(&mut self, coefficient: usize, value: f32, weight: f32) {
        self.products[coefficient][coefficient] += f64::from(weight);
        self.sums[coefficient] += f64::from(weight * value);
    }

    pub fn solve(&self) -> Option<[f32; N]> {
        let (mut products, mut solution) = (self.products, self.sums);
        eliminate(products.as_flattened_mut(), &mut solution)?;
        let solution: [f32; N] = std::array::from_fn(|index| solution[index] as f32);
        solution.iter().all(|it| it.is_finite()).then_some(solution)
    }
}

/// Gauss-Jordan elimination, which leaves the solution in `sums`. Normal equations need no pivoting,
/// and a pivot that is not positive shows that the samples do not settle a coefficient.
fn eliminate(products: &mut [f64], sums: &mut [f64]) -> Option<()> {
    let size = sums.len();
    for pivot in 0..size {
        let diagonal = Some(products[pivot * size + pivot]).filter(|it| *it > 0.0)?;
        for row in (0..size).filter(|row| *row != pivot) {
            let factor = products[row * size + pivot] / diagonal;
            for column in pivot + 1..size {
                products[row * size + column] -= factor * products[pivot * size + column];
            }
            sums[row] -= factor * sums[pivot];
        }
    }
    for (row, sum) in sums.iter_mut().enumerate() {
        *sum /= products[row * size + row];
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_is_found_once_three_points_settle_it() {
        let mut fit = Fit::new();
        for x in [0.0, 2.0, -1.0] {
            assert_eq!(fit.solve(), None);
            fit.add([1.0, x, x * x], 3.0 - 2.0 * x + 0.5 * x * x, 1.0);
        }
        assert_eq!(fit.solve(), Some([3.0, -2.0, 0.5]));
    }
}
