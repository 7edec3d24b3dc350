//! What the rules take the glass to show, against the simulator's glass and against planted faults.

use conformance::script;
use inkbench::Run;
use inkbench_panel::{Image, Ink, Panel, Picture};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rstest::rstest;

/// A frame of 128x296 that is black in the first `bits` columns of its first `rows` rows.
fn frame(bits: u32, rows: usize) -> String {
    format!(
        "{} FF*{}",
        format!("{:02X} FF*15 ", 0xFF_u32 >> bits).repeat(rows),
        16 * (296 - rows)
    )
}

fn corner(columns: u16, rows: u16) -> Picture {
    Picture::from_fn(128, 296, |x, y| {
        if x < columns && y < rows {
            Ink::Black
        } else {
            Ink::White
        }
    })
}

/// A full refresh and two differential ones, which end on `corner(8, 32)`.
fn driver(panel: &str) -> String {
    let [first, second, last] = [frame(2, 16), frame(6, 64), frame(8, 32)];
    if panel == "ed029tc1" {
        let refresh = |old: &str, new: &str| format!("10 {old}; 13 {new}; 12; wait");
        return format!(
            "reset; 01 03 00 26 26 03; 06 17 17 17; 04; wait; 00 9F; 61 80 01 28; 50 97; {}; 00 BF; 30 3A; \
             20 00 19 00 00 00 01 00*38; 21 00 19 00 00 00 01 00*36; 22 80 19 00 00 00 01 00*36; \
             23 40 19 00 00 00 01 00*36; 24 00 19 00 00 00 01 00*36; {}; {}; 02; wait; 07 A5",
            refresh("FF*4736", &first),
            refresh(&first, &second),
            refresh(&second, &last),
        );
    }
    let refresh =
        |old: &str, new: &str, stages| format!("26 {old}; 24 {new}; 22 {stages}; 20; wait");
    format!(
        "reset; 12; wait; delay 10ms; 01 27 01 00; 11 03; 21 00 80; 18 80; 44 00 0F; 45 00 00 27 01; 37 00*10; {}; \
         32 00*12 80 00*11 40 00*35 19 00*83 22*6 00*3; 04 41 A8 32; {}; {}; 22 83; 20; wait; 10 01",
        refresh("FF*4736", &first, "F4"),
        refresh(&first, &second, "CC"),
        refresh(&second, &last, "CC"),
    )
}

fn rules(run: &Run) -> String {
    let mut rules = Vec::from_iter(run.findings().iter().map(|it| it.rule().to_owned()));
    rules.dedup();
    rules.join(" ")
}

fn expecting(run: Run, picture: &Picture) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, picture.to_png()).unwrap();
    run.expect_picture(&file).unwrap()
}

const ULTRACHIP: &str = "ed029tc1";
const SOLOMON: &str = "epd2in9-v2";

#[rstest]
fn the_sound_driver_draws_its_picture(#[values(ULTRACHIP, SOLOMON)] panel: &str) {
    let run = expecting(script(panel, &driver(panel)).0, &corner(8, 32));
    run.assert_conforms();
    assert_eq!(rules(&run), "");
}

/// Each is named by a rule, except where only the expected picture can know. None passes with that picture.
#[rstest]
#[case::swapped_tables(
    ULTRACHIP,
    "22 80 19 00 00 00 01 00*36; 23 40",
    "22 40 19 00 00 00 01 00*36; 23 80",
    "pixel-unchanged"
)]
#[case::swapped_tables(SOLOMON, "80 00*11 40", "40 00*11 80", "pixel-unchanged")]
#[case::stale_old_plane(ULTRACHIP, &format!("10 {}", frame(6, 64)), &format!("10 {}", frame(2, 16)), "pixel-unchanged")]
#[case::stale_old_plane(SOLOMON, &format!("26 {};", frame(6, 64)), "", "pixel-unchanged")]
#[case::mirrored_sources(ULTRACHIP, "00 BF", "00 BB", "scan-direction")]
#[case::mirrored_sources(
    SOLOMON,
    "11 03; 21 00 80; 18 80; 44 00 0F",
    "11 02; 21 00 80; 18 80; 44 0F 00; 4E 0F",
    "image-match"
)]
#[case::reversed_gates(ULTRACHIP, "00 BF", "00 B7", "scan-direction")]
#[case::reversed_gates(SOLOMON, "01 27 01 00", "01 27 01 01", "scan-direction")]
#[case::interlaced_gates(SOLOMON, "01 27 01 00", "01 27 01 02", "scan-direction")]
#[case::a_full_refresh_in_mode_2(SOLOMON, "22 F4", "22 FC", "")]
#[case::weak_rails(ULTRACHIP, "26 26 03", "00 00 03", "no-drive-voltage")]
#[case::weak_rails(SOLOMON, "04 41 A8", "04 8E A8", "no-drive-voltage")]
#[case::supplies_off(ULTRACHIP, "01 03 00 26", "01 00 00 26", "no-drive-voltage")]
fn a_planted_fault_is_caught_with_no_golden(
    #[case] panel: &str,
    #[case] from: &str,
    #[case] to: &str,
    #[case] rule: &str,
) {
    let sound = driver(panel);
    assert!(sound.contains(from));
    let run = expecting(
        script(panel, &sound.replacen(from, to, 1)).0,
        &corner(8, 32),
    );
    assert!(rules(&run).contains(rule), "{:?}", run.findings());
    assert!(
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run.assert_conforms())).is_err()
    );
}

#[test]
fn stored_pictures_hold_every_refresh() {
    let folder = tempfile::tempdir().unwrap();
    let sound = driver(ULTRACHIP);
    let run = |steps: &str| script(ULTRACHIP, steps).0;
    let stored = inkbench_check::PictureFolder(folder.path().to_owned());
    stored
        .fill(
            &run(&sound).trace().parse().unwrap(),
            &Panel::load(ULTRACHIP).unwrap(),
        )
        .unwrap();
    assert_eq!(rules(&run(&sound).expect_pictures(&folder).unwrap()), "");

    // The last picture is as it was.
    let changed = run(&sound.replace(&frame(6, 64), &frame(5, 64)))
        .expect_pictures(&folder)
        .unwrap();
    assert_eq!(rules(&expecting(changed, &corner(8, 32))), "image-match");

    std::fs::remove_file(folder.path().join("refresh-002.png")).unwrap();
    assert!(run(&sound).expect_pictures(&folder).is_err());
}

#[test]
fn a_waiver_excuses_one_command_and_is_reported_once_it_is_stale() {
    let waived = |steps: &str| {
        rules(
            &script(ULTRACHIP, steps)
                .0
                .waive("busy-command", "06", "the vendor does"),
        )
    };
    let early = driver(ULTRACHIP).replace("12; wait; 00 BF", "12; 06 17 17 17; wait; 00 BF");
    assert_eq!(waived(&early), "");
    assert_eq!(
        waived(&early.replace("12; wait; 02", "12; 02")),
        "busy-command"
    );
    assert_eq!(waived(&driver(ULTRACHIP)), "busy-command");
}

#[test]
fn a_camera_sees_a_refresh_that_the_traffic_cannot_show_to_be_wrong() {
    let photographed = |fault: Option<&str>| {
        let bench = inkbench::Bench::open_on(SOLOMON, "sim")
            .unwrap()
            .with_camera()
            .unwrap();
        fault.iter().for_each(|it| bench.inject(it).unwrap());
        conformance::script_on(bench, SOLOMON, &driver(SOLOMON)).0
    };
    photographed(None).assert_conforms();
    assert_eq!(rules(&photographed(Some("no-image"))), "camera");
}

#[test]
#[ignore = "slow: it photographs large panels"]
fn on_later_panels_the_camera_passes_good_glass_and_finds_a_dead_line() {
    // One of each third of the list, or all of it when exhaustive.
    let panels = conformance::LATER_PANELS
        .chunks(3)
        .flat_map(|it| crate::sample(it, 1));
    crate::in_parallel(&Vec::from_iter(panels), |panel| {
        conformance::simulate(panel, "", "image/patterns").assert_clean_pass();
        let dead = conformance::simulate(panel, "fault=dead-line", "image/patterns");
        assert!(
            dead.test("image/patterns")
                .why
                .as_ref()
                .unwrap()
                .ends_with("is dead"),
            "{panel}"
        );
    });
}

/// The last picture's pixels, as the rules have them.
fn last_picture(run: &Run, panel: &str) -> Picture {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, run.pictures().last().unwrap()).unwrap();
    Image::expected(file.path(), &Panel::load(panel).unwrap()).unwrap()
}

#[test]
fn four_tables_of_different_lengths_make_four_greys() {
    // Each is driven black, and then towards white for 0, 3, 10 or 40 frames.
    let table = |opcode, frames| format!("{opcode} 60 28 {frames} 00 00 01 00*36");
    let tables = [
        table(21, "28"),
        table(22, "0A"),
        table(23, "03"),
        table(24, "00"),
    ]
    .join("; ");
    let steps = format!(
        "reset; 04; wait; 00 BF; 61 80 01 28; 50 97; 20 00 50 00 00 00 01 00*38; {tables}; 10 55*4736; 13 33*4736; 12; wait; 02; wait"
    );
    let (run, account) = script(ULTRACHIP, &steps);
    let greys = [Ink::Black, Ink::DarkGrey, Ink::LightGrey, Ink::White];
    assert_eq!(last_picture(&run, ULTRACHIP).pixels()[..4], greys);
    assert_eq!(account.glass.unwrap().colours()[..4], greys.map(Ink::rgb));
}

/// Steps that suit this small panel: set-up, and then changes of the planes and the registers, each before a refresh.
fn random_steps(panel: &'static str) -> impl Strategy<Value = String> {
    let controller = Panel::load(panel).unwrap().controller();
    let bytes = |count| {
        prop::collection::vec(any::<u8>(), count)
            .prop_map(|it| String::from_iter(it.iter().map(|byte| format!(" {byte:02X}"))))
    };
    let pick = |choices: &'static [&'static str]| prop::sample::select(choices);
    let (start, changes, planes, refresh): (_, &[&str], _, &[&str]) = match controller.is_solomon()
    {
        true => (
            "reset; 01 0F 00 00; 44 00 01; 45 00 00 0F 00; 18 80; 24 FF*32; 22 F4; 20; wait; 32 00*12 80 00*11 40 00*35 19 00*83 22*6 00*3",
            &[
                "",
                "",
                "01 0F 00 01",
                "01 0F 00 02",
                "01 0F 00 05",
                "01 0F 00 00",
                "21 08",
                "21 40",
                "21 80",
                "21 00",
                "37 00*5 40 00*4",
                "37 00*10",
                "04 8E A8 32",
            ],
            ["26", "24"],
            &["22 F4; 20; wait", "22 FC; 20; wait", "22 CC; 20; wait"],
        ),
        false => (
            "reset; 04; wait; 00 1F; 61 00 10 00 10; 20 00 19 00*3 01 00*36; 21 00 19 00*3 01 00*36; 22 80 19 00*3 01 00*36; 23 40 19 00*3 01 00*36; 24 00 19 00*3 01 00*36",
            &[
                "",
                "",
                "00 3F",
                "00 3F",
                "00 1F",
                "00 1B",
                "00 37",
                "00 0F",
                "50 29 07",
                "50 00 07",
                "50 13 07",
                "50 97",
                "01 00 00 26 26",
                "01 03 00 26 26",
                "91; 90 00 08 00 0F 00 04 00 0B 01",
                "92",
            ],
            ["10", "13"],
            &["12; wait"],
        ),
    };
    let plane = move |opcode: &'static str| {
        prop::option::weighted(0.8, bytes(32))
            .prop_map(move |it| it.map_or(String::new(), |bytes| format!("{opcode}{bytes}")))
    };
    let turn = (
        pick(changes),
        plane(planes[0]),
        plane(planes[1]),
        pick(refresh),
    )
        .prop_map(|(a, b, c, d)| format!("{a}; {b}; {c}; {d}"));
    prop::collection::vec(turn, 1..6)
        .prop_map(move |turns| format!("{start}; {}", turns.join("; ")))
}

#[rstest]
#[ignore = "slow: many random refreshes"]
fn each_pixel_that_the_rules_know_is_the_simulators(
    #[values(
        "ssd1681:16x16",
        "ssd1681:16x16:bwr",
        "uc8176:16x16",
        "uc8176:16x16:bwr",
        "uc8179:16x16"
    )]
    panel: &'static str,
) {
    let known = std::cell::Cell::new(0);
    let config = Config {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&random_steps(panel), |steps| {
        let (run, account) = script(panel, &steps);
        let picture = last_picture(&run, panel);
        let pixels = picture
            .pixels()
            .iter()
            .zip(account.glass.unwrap().colours());
        for (ink, truth) in pixels.filter(|(ink, _)| **ink != Ink::Unknown) {
            known.set(known.get() + 1);
            prop_assert_eq!(ink.rgb(), truth);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(known.get() > 40 * 256 / 3, "{known:?}");
}
