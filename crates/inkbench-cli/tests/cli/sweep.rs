//! `inkbench sweep` as a user meets it.

#![cfg(test)]

use rstest::rstest;

use crate::folder::Folder;

const SHORT: &str = "sweep --panel ed029tc1 --from 20 --to 20 --repeats 1 --out out";

#[rstest]
#[case("ed029tc1 --rig sim:state=rig --from -10", "--beyond-operating-range")]
#[case(
    "gde029 --rig sim:state=rig --to 45",
    "outside the operating range of gde029"
)]
#[case(
    "ed029tc1 --rig sim:state=rig --from -30 --beyond-operating-range",
    "storage range"
)]
#[case(
    "epd2in9-v2 --rig sim:state=rig --to 55 --beyond-operating-range",
    "no storage range"
)]
#[case(
    "ed029tc1 --rig sim:state=rig --from 30 --to 10",
    "the colder end as --from"
)]
#[case("ed029tc1 --rig sim:state=rig --step 0", "--step 0 is out of range")]
#[case(
    "ed029tc1 --rig sim:state=rig --from NaN",
    "--from NaN is out of range"
)]
#[case("ed029tc1 --rig sim:state=rig --repeats 0", "give 1 to 100")]
#[case(
    "ed029tc1 --rig sim:state=rig --forced --step 0.5",
    "whole number of degrees"
)]
#[case("ed013tc1 --rig sim:state=rig --forced", "no published way")]
#[case("gde029 --rig sim:state=rig --forced", "by-temperature")]
#[case("ed029tc1 --rig sim:state=rig --drift --to 30", "never warms")]
#[case("ed029tc1 --rig sim:state=rig,wiring=eight", "--forced or --drift")]
#[case(
    "ed029tc1 --rig sim:state=rig,wiring=eight --drift",
    "dry-enclosure = true"
)]
fn a_plan_that_cannot_be_is_refused_before_the_rig_is_opened(
    #[case] arguments: &str,
    #[case] said: &str,
) {
    let folder = Folder::new();
    let (code, _, err) = folder.run(&format!("sweep --out out --panel {arguments}"));
    assert!(code == 2 && err.contains(said), "{code} {err}");
    assert!(!folder.path("rig").exists() && !folder.path("out").exists());
}

#[test]
fn a_sweep_has_the_documented_keys_and_files_and_is_not_repeated() {
    let folder = Folder::new();
    let command = format!("{SHORT} --rig sim");
    let (code, sweep) = folder.json(&command);
    assert_eq!(code, 0);
    assert!(sweep["format"] == 1 && sweep["verdict"] == "pass" && sweep["simulated"] == true);
    let point = &sweep["points"][1];
    assert!(point["set_c"] == 20.0 && (point["panel_c"].as_f64().unwrap() - 20.0).abs() < 0.6);
    assert!(sweep["timeout_ms"].as_f64().unwrap() > point["refresh_ms"].as_f64().unwrap());
    assert!(folder.read("out/report.html").contains("SIMULATED"));
    assert_eq!(folder.run("check out/traces/point-002.trace").0, 0);

    let records = folder.read("out/records.jsonl");
    assert_eq!(folder.json(&command), (0, sweep));
    for (other, said) in [("--serial 7", "another --serial"), ("--soak 9", "--soak")] {
        let (code, _, err) = folder.run(&format!("{command} {other}"));
        assert!(code == 2 && err.contains(said), "{err}");
    }
    let (code, _, err) = folder.run(&command.replace("ed029tc1", "ed013tc1"));
    assert!(code == 2 && err.contains("another panel"), "{err}");
    assert_eq!(folder.read("out/records.jsonl"), records);

    folder.write(
        "out/records.jsonl",
        records.replace("\"simulated\":true", "\"simulated\":false"),
    );
    assert!(folder.run(&command).2.contains("a real sweep"));
}

#[rstest]
#[case([10, 10], "not above the one before")]
#[case([10, 20], "no table for 25 °C")]
fn tables_must_rise_and_cover_the_sweep(#[case] tops: [u8; 2], #[case] said: &str) {
    let folder = Folder::new();
    let band = |top| {
        format!(
            "[[waveforms.by-temperature]]\nup-to = {top}\nload = ['32 00*20 FF*3 00*7']\nupdate = ['22 04', '20', 'wait']\n"
        )
    };
    folder.write(
        "p.toml",
        format!("extends = 'epd2in9'\n{}", tops.map(band).concat()),
    );
    let (code, _, err) = folder.run("sweep --panel p.toml --rig sim --to 20");
    assert!(code == 2 && err.contains(said), "{err}");
}

#[test]
fn a_range_beyond_the_chambers_is_refused_before_it_moves() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        "extends = 'ed029tc1'\nlimits.storage = { min = -55, max = 70 }",
    );
    let (code, _, err) = folder.run(
        "sweep --panel p.toml --rig sim:state=rig --from -50 --beyond-operating-range --out out",
    );
    assert!(code == 2 && err.contains("the chamber's limits"), "{err}");
    assert!(
        !folder.path("out").exists()
            && folder
                .read("rig/simulator.json")
                .contains("\"running\": false")
    );
}

#[test]
fn a_flat_curve_is_announced_before_the_first_point() {
    let (code, _, err) =
        Folder::new().run("sweep --panel gde029 --rig sim --from 20 --to 20 --repeats 1");
    assert_eq!(code, 0);
    assert!(err.find("flat").unwrap() < err.find("[1/3] 25 °C, about").unwrap());
}

#[rstest]
#[case::espec_and_korad(
    "[reference]\nkind = 'tmp117'\naddress = 0x49\n[chamber]\nkind = 'espec'\nport = 'sim'\n[supply]\nkind = 'korad'\nport = 'sim'",
    "the probe within 0.6 K"
)]
#[case::lm75(
    "[reference]\n[chamber]\nkind = 'watlow-f4'\nport = 'sim'\nrun-event = 1",
    "the probe within 2.5 K"
)]
#[case::no_probe("[chamber]\nkind = 'espec'\nport = 'sim'", "a fixed dwell of 30 min")]
fn other_benches_sweep_too(#[case] tables: &str, #[case] soak: &str) {
    let folder = Folder::new();
    folder.write("rig.toml", format!("adapter = 'sim'\n{tables}"));
    let (code, out, err) = folder.run(SHORT);
    assert_eq!(code, 0, "{out}{err}");
    assert!(folder.read("out/report.html").contains(soak));
}

#[rstest]
#[case("chamber-alarm-at=0s", 3, "clear that at the chamber")]
#[case("chamber-alarm-at=1000s", 3, "leave the chamber running at 25")]
#[case("chamber-silent-at=400s", 3, "last set point")]
#[case("panel=none", 3, "socket")]
#[case("chamber-floor=23", 4, "not settled")]
fn a_bench_that_fails_never_gives_a_pass(
    #[case] keys: &str,
    #[case] exit: i32,
    #[case] said: &str,
) {
    let (code, out, err) = Folder::new().run(&format!("{SHORT} --rig sim:{keys}"));
    assert!(
        code == exit && format!("{out}{err}").contains(said),
        "{code} {out}{err}"
    );
}

const FORCED: &str = "sweep --panel epd2in9-v2 --rig sim --forced --from 10 --to 30";

#[test]
fn a_fleets_timeouts_cover_its_sweeps_and_lots_and_compile() {
    let folder = Folder::new();
    let own = ["G3", "*/?\\"].map(|serial| {
        let out = serial.len();
        folder
            .json(&format!("{FORCED} --serial {serial} --out s{out}"))
            .1["timeout_ms"]
            .as_u64()
            .unwrap()
    });
    folder.write(
        "plan.toml",
        "tests = ['busy/refresh']\nlimits.'busy/refresh'.duration = { min = 0, max = 9000 }",
    );
    folder.write("serials", "1\n2\n");
    let mut lot = folder.command(
        "lot L --panel epd2in9-v2 --size 2 --plan plan.toml --rig sim:refresh-scale=1.6 --out lot",
    );
    assert!(
        lot.stdin(std::fs::File::open(folder.path("serials")).unwrap())
            .output()
            .unwrap()
            .status
            .success()
    );

    let full = |command: &str| {
        let fleet = folder.json(command).1["timeouts"][0].clone();
        (
            fleet["phases"][0]["ms"].as_u64().unwrap(),
            fleet["beaten"].to_string(),
        )
    };
    assert_eq!(
        full("report s2 s4 --out all"),
        (own[0].max(own[1]), "[]".into())
    );
    let (ms, beaten) = full("report s2 s4 lot --out all");
    assert!(
        ms > own[0].max(own[1]) && beaten.contains("of lot L"),
        "{beaten}"
    );

    folder.write("use.c", "#include \"all/timeouts.h\"\nconst struct { int from, to; long ms; } rows[] = EPD_EPD2IN9_V2_POWER_OFF_TIMEOUTS;\n_Static_assert(EPD_EPD2IN9_V2_FULL_REFRESH_TIMEOUT_MS == MS, \"\");\n");
    folder.write("use.rs", format!("#![no_std]\n#[path = \"all/timeouts.rs\"]\npub mod timeouts;\nconst _: () = assert!(timeouts::FULL_REFRESH_TIMEOUT_MS == {ms} && timeouts::PARTIAL_REFRESH_TIMEOUTS[0].0 == 100);\n"));
    for line in [
        format!("cc -c -Wall -pedantic -Werror -DMS={ms} use.c"),
        "rustc --crate-type lib --emit metadata -Dwarnings use.rs".into(),
    ] {
        let words = Vec::from_iter(line.split(' '));
        let built = std::process::Command::new(words[0])
            .args(&words[1..])
            .current_dir(&folder.0)
            .output()
            .unwrap();
        assert!(built.status.success(), "{built:?}");
    }
    assert!(folder.read("all/timeouts.h").contains("SIMULATED"));
}

#[test]
fn a_users_own_header_is_not_overwritten() {
    let folder = Folder::new();
    folder.write("timeouts.h", "mine");
    assert_eq!(
        (
            folder.run(&format!("{FORCED} --out .")).0,
            folder.read("timeouts.h")
        ),
        (2, "mine".into())
    );
}

#[test]
fn a_shmoo_shows_in_the_terminal() {
    let (_, out, _) = Folder::new().run(&format!("{SHORT} --shmoo --rig sim:write-limit=12MHz"));
    assert!(out.contains("10, fails at 15"), "{out}");
}
