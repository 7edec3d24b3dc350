//! The dew point of air.

use crate::{Celsius, Humidity};

/// The Magnus formula's constants over water, good from -45 to 60 °C.
const MAGNUS_B: f64 = 17.62;
const MAGNUS_C: f64 = 243.12;

/// `None` if the humidity is no reading: zero or less, or not a number.
pub fn dew_point(air: Celsius, humidity: Humidity) -> Option<Celsius> {
    let gamma = (humidity.0 / 100.0).ln() + MAGNUS_B * air.0 / (MAGNUS_C + air.0);
    let dew = MAGNUS_C * gamma / (MAGNUS_B - gamma);
    dew.is_finite().then_some(Celsius(dew))
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case(23.0, 50.0, Some(12.01))]
    #[case(25.0, 60.0, Some(16.69))]
    #[case(40.0, 90.0, Some(38.04))]
    #[case(50.0, 30.0, Some(27.69))]
    #[case(60.0, 80.0, Some(55.29))]
    #[case(5.0, 30.0, Some(-11.17))]
    #[case(23.0, 0.0, None)]
    #[case(23.0, -1.0, None)]
    #[case(23.0, f64::NAN, None)]
    fn matches_the_reference(#[case] air: f64, #[case] humidity: f64, #[case] dew: Option<f64>) {
        let found = dew_point(Celsius(air), Humidity(humidity));
        assert_eq!(found.map(|dew| (dew.0 * 100.0).round() / 100.0), dew);
    }
}
