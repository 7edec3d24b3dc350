use inkbench_measure::TestResult;
use inkbench_measure::{Limit, Measurement, Unit};
use inkbench_panel::{Figure, Panel, Pattern};
use inkbench_rig::Halt;

use super::{NOBODY, camera};
use super::{end_on_white, inspector, lacks_waveform, show, worth_asking};
use crate::outcome::Outcome;
use crate::session::Session;
use crate::test::Test;
use crate::{Answers, IMAGE_OPTICAL, Reflectance};

const HINT: &str =
    "measure at 25 °C with the protective film off, and check the instrument on its white standard";

pub const TEST: Test = Test {
    id: IMAGE_OPTICAL,
    summary: "The white reflectance and the contrast ratio meet the datasheet's limits",
    method: "An inspector measures white and black with a spectrophotometer, and types the readings or \
        supplies them in a file. Contrast is the ratio of the two reflectances. Each reading's uncertainty \
        is used as its guard band. Lightness (CIE L*) is reported but not judged. The panel is left white. \
        The test needs `--readings`, or a camera with a grey scale in view.",
    measures: &[
        ("reflectance", Unit::Percent),
        ("dark-reflectance", Unit::Percent),
        ("contrast", Unit::None),
        ("lightness", Unit::None),
        ("dark-lightness", Unit::None),
    ],
    lacks,
    run,
};

fn lacks(panel: &Panel) -> Option<&'static str> {
    let no_limits = (!panel.has_optical_limits()).then_some("the panel file has no optical limits");
    lacks_waveform(panel).or(no_limits)
}

fn run(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<(), Halt> {
    let panel = session.panel.clone();
    let ended = match session
        .inspector
        .map_or(Answers::Unasked, |it| it.readings())
    {
        Answers::Unasked
            if !session
                .rig
                .setup()
                .camera
                .as_ref()
                .is_some_and(|it| it.has_grey_scale()) =>
        {
            return Err(Halt::not_run(NOBODY));
        }
        Answers::Unasked => {
            worth_asking(session)?;
            let [white, dark] = camera::reflectance(session, outcome)?;
            outcome.note("measured by the camera, against its grey scale");
            return judge(&panel, white, dark, outcome);
        }
        Answers::Missing(why) => return Err(Halt::NotRun(why)),
        Answers::Filed(file, [white, dark]) => {
            outcome.note(format!("the readings are from {file}"));
            judge(&panel, white, dark, outcome)
        }
        Answers::Asked => {
            worth_asking(session)?;
            ask(session, outcome).and_then(|[white, dark]| judge(&panel, white, dark, outcome))
        }
    };
    end_on_white(session, ended, outcome)
}

/// Of white and of black, once the inspector has confirmed both.
fn ask(session: &mut Session<'_>, outcome: &mut Outcome) -> Result<[Reflectance; 2], Halt> {
    let inspector = inspector(session)?;
    let mut take = |pattern: Pattern| {
        show(session, pattern, outcome)?;
        let none = || Halt::not_run(format!("nobody measured {}", pattern.name()));
        inspector.measure(pattern)?.ok_or_else(none)
    };
    loop {
        let readings = [take(Pattern::White)?, take(Pattern::Black)?];
        if inspector.confirm_readings(readings)? {
            return Ok(readings);
        }
    }
}

fn judge(
    panel: &Panel,
    white: Reflectance,
    dark: Reflectance,
    outcome: &mut Outcome,
) -> Result<(), Halt> {
    let limit = |figure| panel.figures.get(&figure);
    let plain = |name, value| Measurement::new(name, value, 0.0, Unit::None);
    outcome.measure_panel_alone(
        percent("reflectance", white, limit(Figure::Reflectance)),
        HINT,
    );

    outcome.measure_panel_alone(percent("dark-reflectance", dark, None), HINT);
    let ratio = contrast(white, dark);
    outcome.measure_panel_alone(
        limit(Figure::Contrast)
            .into_iter()
            .fold(ratio, Measurement::against),
        HINT,
    );
    outcome.measure_panel_alone(plain("lightness", lightness(white)), HINT);
    outcome.measure_panel_alone(plain("dark-lightness", lightness(dark)), HINT);
    if white.uncertainty == 0 && dark.uncertainty == 0 {
        outcome.note("no uncertainty was given, so the readings are judged with no guard band");
    }
    if dark.value >= white.value {
        return Err(Halt::fail(
            "black is no darker than white",
            "check that the picture changes",
        ));
    }
    Ok(())
}

/// Whether this result is of these very readings, of white and of black.
pub fn has_judged(result: &TestResult, readings: [Reflectance; 2]) -> bool {
    let thousandths = |percent: f64| (percent * 1e3).round() as u32;
    let recorded = result
        .measurements
        .iter()
        .filter(|it| it.unit == Unit::Percent);
    recorded
        .map(|it| Reflectance {
            value: thousandths(it.value),
            uncertainty: thousandths(it.uncertainty),
        })
        .zip(readings)
        .all(|(recorded, reading)| recorded == reading)
}

fn percent(
    name: &str,
    Reflectance { value, uncertainty }: Reflectance,
    limit: Option<&Limit>,
) -> Measurement {
    let (value, uncertainty) = (f64::from(value), f64::from(uncertainty));
    let reading = Measurement::new(name, value / 1e3, uncertainty / 1e3, Unit::Percent);
    match limit {
        // Whole numbers are subtracted, so that rounding cannot move the edge of the guard band.
        Some(limit) => Measurement {
            status: limit.judge((value - uncertainty) / 1e3, (value + uncertainty) / 1e3),
            ..reading.against(limit)
        },
        None => reading,
    }
}

/// The relative uncertainties add, since one instrument's errors need not be independent.
fn contrast(white: Reflectance, dark: Reflectance) -> Measurement {
    let share = |reading: Reflectance| f64::from(reading.uncertainty) / f64::from(reading.value);
    let ratio = f64::from(white.value) / f64::from(dark.value);
    Measurement::new(
        "contrast",
        ratio,
        ratio * (share(white) + share(dark)),
        Unit::None,
    )
}

/// CIE 1976 L*, to two decimals.
fn lightness(reading: Reflectance) -> f64 {
    let lightness = inkbench_optics::lightness(f64::from(reading.value) / 1e5);
    (lightness * 100.0).round() / 100.0
}

#[cfg(test)]
mod tests {
    use inkbench_measure::Origin;
    use inkbench_measure::Status::{self, Fail, Inconclusive, Pass};
    use rstest::rstest;

    use super::*;

    fn reading(value: u32, uncertainty: u32) -> Reflectance {
        Reflectance { value, uncertainty }
    }

    #[rstest]
    #[case(500, 4.52)]
    #[case(3_500, 21.94)]
    #[case(30_000, 61.65)]
    #[case(34_000, 64.96)]
    #[case(35_000, 65.75)]
    #[case(43_000, 71.55)]
    fn lightness_agrees_with_the_cie(#[case] value: u32, #[case] expected: f64) {
        assert_eq!(lightness(reading(value, 0)), expected);
    }

    #[test]
    fn contrast_is_a_ratio_of_reflectances() {
        let ratio = contrast(reading(36_708, 0), reading(3_939, 0));
        assert!((ratio.value - 9.3192).abs() < 2e-4, "{ratio}");
    }

    /// ILAC G8: at most 5, with a guard band of 0.4.
    #[rstest]
    #[case(4_500, Pass)]
    #[case(4_600, Pass)]
    #[case(4_800, Inconclusive)]
    #[case(5_000, Inconclusive)]
    #[case(5_200, Inconclusive)]
    #[case(5_400, Inconclusive)]
    #[case(5_500, Fail)]
    fn a_verdict_needs_the_whole_guard_band(#[case] value: u32, #[case] status: Status) {
        let limit = Limit::new(None, Some(5.0), Unit::Percent, Origin::Sheet);
        assert_eq!(
            percent("r", reading(value, 400), Some(&limit)).status,
            status
        );
    }

    #[rstest]
    #[case("ed013tc1", reading(30_000, 0), reading(3_000, 0), [Pass, Pass])]
    #[case("ed013tc1", reading(29_999, 0), reading(3_000, 0), [Fail, Pass])]
    #[case("ed013tc1", reading(32_300, 2_300), reading(3_000, 0), [Pass, Pass])]
    #[case("ed013tc1", reading(33_300, 0), reading(3_700, 0), [Pass, Pass])]
    #[case("ed013tc1", reading(33_300, 0), reading(3_701, 0), [Pass, Fail])]
    #[case("ed029tc1", reading(32_000, 0), reading(4_000, 100), [Pass, Inconclusive])]
    #[case("ed029tc1", reading(32_000, 0), reading(4_001, 0), [Pass, Fail])]
    #[case("gde029", reading(30_000, 0), reading(3_751, 0), [Pass, Fail])]
    #[case("epd2in9", reading(33_999, 0), reading(4_000, 0), [Fail, Pass])]
    #[case("tink-epd29a01", reading(34_000, 0), reading(5_000, 0), [Pass, Fail])]
    fn each_sheet_has_its_own_limits(
        #[case] panel: &str,
        #[case] white: Reflectance,
        #[case] dark: Reflectance,
        #[case] statuses: [Status; 2],
    ) {
        let mut outcome = Outcome::new(TEST.id, Default::default());
        judge(&Panel::load(panel).unwrap(), white, dark, &mut outcome).unwrap();
        let all = outcome.result.measurements;
        assert_eq!([all[0].status, all[2].status], statuses);
    }

    #[test]
    fn no_contrast_fails_where_the_sheet_has_no_minimum() {
        let mut panel = Panel::load("epd2in9").unwrap();
        panel.figures.remove(&Figure::Contrast);
        let mut outcome = Outcome::new(TEST.id, Default::default());
        let ended = judge(&panel, reading(40_000, 0), reading(40_000, 0), &mut outcome);
        assert!(matches!(ended, Err(Halt::Fail { .. })));
    }
}
