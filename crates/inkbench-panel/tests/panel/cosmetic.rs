//! Set A is §18 of epd2in9 and tink-epd29a01, and set B is §14 of gde029. Sizes are in µm.

use inkbench_panel::DefectKind::{self, Bubble, Line, NoImage, Scratch, Spot, Warp};
use inkbench_panel::{Appraisal, Defect, Micrometres, Panel};
use rstest::rstest;

use crate::{extend, panel};

/// The defects lie in a row, this far apart.
fn appraise(panel: &Panel, kind: DefectKind, sizes: &[[u32; 2]], apart: u32) -> Appraisal {
    let defect = |(index, size): (u32, &[u32; 2])| {
        Defect::new(
            kind,
            size.map(Micrometres),
            Some([index * apart, 0].map(Micrometres)),
        )
    };
    panel
        .cosmetic
        .appraise(&Vec::from_iter((0..).zip(sizes).map(defect)))
}

const ACCEPT: bool = true;
const REJECT: bool = false;

#[rstest]
#[case(Spot, &[[200, 200]; 10], 1_000, ACCEPT, ACCEPT)]
#[case::three_dead_pixels(Spot, &[[227, 226]; 3], 1_000, ACCEPT, ACCEPT)]
#[case::four_dead_pixels(Spot, &[[227, 226]; 4], 1_000, REJECT, ACCEPT)]
#[case::two_adjacent_pixels(Spot, &[[454, 226]], 0, ACCEPT, ACCEPT)]
#[case::a_square_of_pixels(Spot, &[[454, 452]], 0, REJECT, REJECT)]
#[case(Spot, &[[400, 400]], 0, ACCEPT, ACCEPT)]
#[case(Spot, &[[410, 400]], 0, REJECT, REJECT)]
#[case::half_a_micrometre_over(Spot, &[[401, 400]], 0, REJECT, REJECT)]
#[case(Spot, &[[300, 300]; 2], 20_000, ACCEPT, REJECT)]
#[case(Spot, &[[300, 300]; 2], 20_100, ACCEPT, ACCEPT)]
#[case(Spot, &[[300, 300]; 3], 25_000, ACCEPT, REJECT)]
#[case(Line, &[[350, 80]], 0, ACCEPT, ACCEPT)]
#[case(Line, &[[350, 80]; 3], 25_000, ACCEPT, REJECT)]
#[case(Spot, &[[300, 300], [350, 80]], 10_000, ACCEPT, REJECT)]
#[case::separate_counts(Spot, &[[300, 300], [300, 300], [350, 80]], 25_000, ACCEPT, ACCEPT)]
#[case(Line, &[[350, 50]], 0, ACCEPT, ACCEPT)]
#[case(Line, &[[500, 50]], 0, ACCEPT, REJECT)]
#[case(Line, &[[510, 50]], 0, REJECT, REJECT)]
#[case::a_line_called_a_spot(Spot, &[[50, 510]], 0, REJECT, REJECT)]
#[case(Line, &[[600, 150]], 0, ACCEPT, ACCEPT)]
#[case::dead_line(Line, &[[66_890, 226]], 0, REJECT, REJECT)]
#[case(Scratch, &[[2_000, 50]; 5], 0, ACCEPT, ACCEPT)]
#[case(Scratch, &[[3_000, 40]], 0, ACCEPT, REJECT)]
#[case(Scratch, &[[3_000, 40]; 3], 0, REJECT, REJECT)]
#[case(Scratch, &[[3_000, 110]], 0, REJECT, REJECT)]
#[case(Bubble, &[[350, 350]], 0, ACCEPT, ACCEPT)]
#[case(Bubble, &[[360, 360]], 0, REJECT, ACCEPT)]
#[case(Bubble, &[[300, 300]; 3], 0, REJECT, REJECT)]
#[case(Bubble, &[[200, 200]; 3], 0, ACCEPT, REJECT)]
#[case(NoImage, &[[0, 0]], 0, REJECT, REJECT)]
fn the_sheets_tables_decide(
    #[case] kind: DefectKind,
    #[case] sizes: &[[u32; 2]],
    #[case] apart: u32,
    #[case] set_a: bool,
    #[case] set_b: bool,
) {
    for (id, accepted) in [
        ("epd2in9", set_a),
        ("tink-epd29a01", set_a),
        ("gde029", set_b),
    ] {
        let appraisal = appraise(&panel(id), kind, sizes, apart);
        assert!(
            appraisal.doubts.is_empty() && appraisal.failures.is_empty() == accepted,
            "{id}: {appraisal:?}"
        );
    }
}

#[test]
fn a_verdict_that_rests_on_a_reading_names_it() {
    let set_a = panel("epd2in9");
    let warp = |size| appraise(&set_a, Warp, &[[size; 2]], 0);
    assert!(warp(499).failures.is_empty() && warp(500).failures.len() == 1);
    assert!(
        warp(500)
            .readings
            .first()
            .unwrap()
            .contains("0.5 mm or more")
    );
    assert!(appraise(&set_a, Spot, &[[500, 500]], 0).readings.is_empty());
}

#[test]
fn what_the_table_cannot_judge_is_in_doubt() {
    assert_eq!(
        appraise(&panel("ed029tc1"), Spot, &[[1, 1]], 0)
            .doubts
            .len(),
        1
    );
    let nowhere = Defect::new(Spot, [Micrometres(300); 2], None);
    assert_eq!(
        panel("gde029")
            .cosmetic
            .appraise(&[nowhere; 2])
            .doubts
            .len(),
        1
    );
}

#[test]
fn a_users_figure_is_not_reported_as_the_sheets() {
    let strict = extend("epd2in9", "[cosmetic]\nspot = { count = 1 }").unwrap();
    let failures = appraise(&strict, Spot, &[[300, 300]; 2], 0).failures;
    assert!(
        failures[0].contains("(user: ignored if D ≤ 0.2 mm; at most 1"),
        "{failures:?}"
    );
}

#[rstest]
#[case("spot = { max = 0.1 }", "ignores sizes that it rejects")]
#[case("bubble = { apart = 5 }", "does not apply to a bubble")]
#[case("spot = { max = -1 }", "not between 0 and 1000 mm")]
#[case("spot = { cuont = 1 }", "cuont")]
fn a_mistake_in_a_row_has_its_line(#[case] row: &str, #[case] cause: &str) {
    let error = extend("epd2in9", &format!("[cosmetic]\n{row}")).unwrap_err();
    assert!(
        error.line() == Some(3) && error.to_string().contains(cause),
        "{error}"
    );
}
