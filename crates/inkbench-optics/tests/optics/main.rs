//! The judge, on the simulator's photographs and on real ones. `benches/accuracy.rs` has the large trial.

#![cfg(test)]

mod real;
mod studio;
mod trial;

use inkbench_optics::{DefectKind, Doubt, Frame, FrameError, Outcome, RigFault};
use inkbench_sim::camera::{Blemish, Grade, Line, Shade, Trouble};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rstest::rstest;

use crate::studio::{FULL_SIZE, Garble, Studio};
use crate::trial::{KINDS_OF_FAULT, Verdict};

const SMALL: [usize; 2] = [96, 128];

#[rstest]
#[ignore = "slow: it photographs two panels for each kind of fault"]
fn no_kind_of_fault_passes_and_no_clean_panel_fails(
    #[values(Grade::Good, Grade::Poor)] grade: Grade,
) {
    for seed in 0..KINDS_OF_FAULT {
        let clean = trial::clean(grade, SMALL, seed);
        let report = clean.inspect();
        let faulty = trial::faulty(&clean, &report, seed);
        let found = faulty.inspect();
        let verdicts = [
            trial::verdict(&clean, &report),
            trial::verdict(&faulty, &found),
        ];
        match grade {
            Grade::Good => assert!(
                verdicts == [Verdict::Pass, Verdict::Fail]
                    && trial::lines_are_right(&faulty, &found),
                "{seed}: {verdicts:?}"
            ),
            Grade::Poor => assert!(
                verdicts[0] != Verdict::Fail && verdicts[1] != Verdict::Pass,
                "{seed}: {verdicts:?}"
            ),
        }
    }
}

#[rstest]
#[case([Some(Trouble::Capped); 4], RigFault::Dark.into())]
#[case([Some(Trouble::Frozen); 4], RigFault::Repeated.into())]
#[case([Some(Trouble::Clipping); 4], RigFault::Clipped.into())]
#[case([None, None, None, Some(Trouble::Moved(0.5))], Doubt::Moved.into())]
fn a_troubled_camera_is_named(#[case] troubles: [Option<Trouble>; 4], #[case] outcome: Outcome) {
    assert_eq!(
        Studio {
            troubles,
            ..Studio::new(Grade::Good, SMALL, 1)
        }
        .inspect()
        .outcome,
        outcome
    );
}

#[rstest]
#[case(0, Line::Column(0))]
#[case(2, Line::Column(127))]
#[case(13, Line::Row(0))]
fn a_poor_camera_passes_no_faint_line_at_the_edge(#[case] seed: u64, #[case] line: Line) {
    let mut studio = Studio::new(Grade::Poor, FULL_SIZE, seed);
    assert_eq!(trial::verdict(&studio, &studio.inspect()), Verdict::Pass);
    studio.blemishes = vec![Blemish::WeakLine(line, Shade::White, 0.25)];
    assert_eq!(trial::verdict(&studio, &studio.inspect()), Verdict::Open);
}

/// Each lies where two cells of the code meet, so that it looks like a shift of their edge.
#[rstest]
#[case(8, Line::Column(6))]
#[case(69, Line::Column(112))]
#[case(70, Line::Row(15))]
fn a_dead_line_near_the_edge_is_the_only_defect(#[case] seed: u64, #[case] line: Line) {
    let mut studio = Studio::new(Grade::Good, FULL_SIZE, seed);
    studio.blemishes = vec![Blemish::DeadLine(line, Shade::White)];
    let report = studio.inspect();
    let defects = report.outcome.defects();
    assert!(
        defects.len() == 1 && trial::lines_are_right(&studio, &report),
        "{defects:?}"
    );
}

#[rstest]
fn a_camera_that_cannot_see_a_pixel_passes_nothing(
    #[values(Trouble::Noisy, Trouble::OutOfFocus, Trouble::Smoothing)] trouble: Trouble,
) {
    let studio = Studio {
        troubles: [Some(trouble); 4],
        ..Studio::new(Grade::Good, SMALL, 1)
    };
    assert_eq!(trial::verdict(&studio, &studio.inspect()), Verdict::Open);
}

#[rstest]
#[case(Garble::Blank, Doubt::NothingSwitched)]
#[case(Garble::Mirrored, Doubt::MaybeMirrored)]
fn with_no_good_panel_before_it_a_wrong_picture_is_only_a_doubt(
    #[case] garble: Garble,
    #[case] doubt: Doubt,
) {
    assert_eq!(
        Studio {
            garble: Some(garble),
            ..Studio::new(Grade::Good, SMALL, 1)
        }
        .inspect()
        .outcome,
        doubt.into()
    );
}

#[test]
fn a_turned_picture_is_noticed_once_the_way_up_is_known() {
    let good = Studio::new(Grade::Good, SMALL, 1);
    assert_eq!(
        Studio {
            garble: Some(Garble::Turned),
            ..good.next(&good.inspect())
        }
        .inspect()
        .outcome,
        Doubt::Turned.into()
    );
}

#[test]
fn each_ink_must_appear_where_it_was_sent() {
    let inks = vec![[0; 3], [255; 3], [200, 0, 0], [255, 230, 0]];
    let mut studio = Studio {
        shown_inks: inks.clone(),
        inks,
        ..Studio::new(Grade::Good, SMALL, 1)
    };
    assert_eq!(studio.inspect().outcome, Outcome::Judged(Vec::new()));
    studio.shown_inks[2] = [0; 3];
    assert_eq!(
        studio.inspect().outcome.defects()[0].kind,
        DefectKind::WrongInk(2)
    );
}

#[test]
fn measurements_hold_the_truth_within_their_uncertainty() {
    let mut studio = Studio::new(Grade::Good, FULL_SIZE, 1);
    studio.blemishes = vec![
        Blemish::Ghost(2.0),
        Blemish::Spot {
            centre_mm: [9.0, 20.0],
            diameter_mm: 0.4,
            shade: Shade::Black,
        },
    ];
    studio.stand.greys = studio.greys();
    let report = studio.inspect();
    let reflectance = report.reflectance.unwrap();
    for (measured, truth) in [
        (report.ghost.unwrap(), 2.0),
        (reflectance.white, 0.38),
        (reflectance.contrast, 0.38 / 0.035),
    ] {
        assert!(
            (measured.value - truth).abs() <= measured.uncertainty,
            "{measured:?}"
        );
    }
    assert!(
        report.outcome.defects()[0]
            .size_mm
            .iter()
            .all(|side| (side - 0.4).abs() <= 0.05)
    );
}

#[test]
fn a_file_that_is_too_large_or_cut_short_is_refused() {
    let whole = &Studio::new(Grade::Good, SMALL, 1).files()[0];
    assert_eq!(
        Frame::decode(&whole[..whole.len() / 2]).err(),
        Some(FrameError::CutShort)
    );
    assert_eq!(
        Frame::decode(b"P5 30000 30000 255 ").err(),
        Some(FrameError::Size(30000, 30000))
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_short_file_is_a_photograph(start in prop::sample::select(vec![&b"\xFF\xD8\xFF"[..], b"\x89PNG\r\n\x1A\n", b"P6 ", b"II*\0"]), rest in any::<Vec<u8>>()) {
        prop_assert!(Frame::decode(&[start, &rest].concat()).is_err());
    }
}
