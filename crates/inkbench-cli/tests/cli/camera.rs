//! A camera judges the picture, with default settings.

#![cfg(test)]

use rstest::rstest;
use serde_json::Value;

use crate::folder::Folder;

fn patterns(document: &Value) -> &Value {
    let mut tests = document["tests"].as_array().unwrap().iter();
    tests.find(|it| it["id"] == "image/patterns").unwrap()
}

/// The exit code, the verdict of `image/patterns`, and all that was said.
fn look(folder: &Folder, panel: &str, rig: &str) -> (i32, String, String) {
    let (code, document) = folder.json(&format!(
        "run --panel {panel} --rig {rig} --only image/patterns --out out"
    ));
    (
        code,
        patterns(&document)["verdict"].as_str().unwrap().to_owned(),
        format!("{document} {}", folder.read("out/report.html")),
    )
}

#[rstest]
#[ignore = "slow: three whole runs of five panels, with photographs"]
fn by_default_a_good_panel_is_seen_and_a_dead_or_blank_one_never_passes(
    #[values("ed029tc1", "ed013tc1", "epd2in9", "epd2in9-v2", "epd2in13g")] panel: &str,
) {
    let run = |keys: &str| Folder::new().json(&format!("run --panel {panel} --rig sim{keys}"));
    let (code, good) = run("");
    assert_eq!((code, &good["scope"]), (0, &"visual".into()), "{good}");
    let (code, dead) = run(":fault=dead-line");
    assert!(
        code == 1
            && patterns(&dead)["why"]
                .as_str()
                .unwrap()
                .starts_with("column 4"),
        "{dead}"
    );
    assert_eq!(run(":fault=no-image").0, 4);
}

#[rstest]
#[case("fault=dead-row", 1, "row 74 is dead")]
#[case("fault=part-line", 1, "column 64 is dead for 33.")]
#[case("fault=joined-lines", 1, "row 98 is joined")]
#[case("spot=0.6", 1, "too large for a spot")]
#[case("spot=0.3", 0, "a spot of 0.3")]
#[case("spot=0.4", 4, "cannot decide")]
#[case("fault=dust", 0, "the glass was cleaned")]
#[case("camera=capped", 3, "dark all over")]
#[case("camera=frozen", 3, "the very same photograph")]
#[case("camera=clipping", 3, "too bright")]
#[case("camera=moving", 4, "moved")]
#[case("camera=noisy", 4, "noisy")]
#[case("camera=none", 4, "no camera")]
fn each_fault_of_the_glass_or_the_camera(
    #[case] keys: &str,
    #[case] exit: i32,
    #[case] words: &str,
) {
    let (code, _, said) = look(&Folder::new(), "epd2in9", &format!("sim:{keys}"));
    assert!(code == exit && said.contains(words), "{code}: {said}");
}

#[test]
fn a_plan_can_limit_the_ghost() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        "tests = ['image/patterns']\nlimits.'image/patterns'.ghost.max = 2",
    );
    let exit = |rig| {
        folder
            .run(&format!("run --panel epd2in9 --plan p.toml --rig {rig}"))
            .0
    };
    assert_eq!([exit("sim"), exit("sim:fault=ghost")], [0, 1]);
}

#[test]
fn only_where_nobody_looks_is_a_verdict_electrical() {
    for rig in [
        "sim:fault=dead-line --electrical",
        "sim:fault=dead-line,wiring=eight",
        "sim --plan quick",
    ] {
        let (code, document) = Folder::new().json(&format!("run --panel epd2in9 --rig {rig}"));
        assert_eq!(
            (code, &document["scope"]),
            (0, &"electrical".into()),
            "{rig}"
        );
    }
}

#[test]
fn a_lot_maps_its_defects_and_keeps_the_frames_to_be_judged_again() {
    let folder = Folder::with("1\n2\n3\n4\n");
    folder.write("r.toml", "adapter = 'sim'\n[camera]\nkind = 'sim'\n[units]\n2 = 'fault=dead-line'\n3 = 'fault=no-image'");
    let mut lot = folder.command("lot L --panel epd2in9 --size 4 --rig r.toml --out out --json");
    let output = lot
        .stdin(std::fs::File::open(folder.path("t")).unwrap())
        .output()
        .unwrap();
    let document: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (&document["verdict"], &document["bad"]),
        (&"reject".into(), &serde_json::json!(["2", "3"])),
        "{document}"
    );
    let page = folder.read("out/report.html");
    assert!(page.contains("Column 42, row 0; panels: 1") && page.contains("frames/2/marked.png"));
    assert!(
        folder.path("out/frames/2/marked.png").exists()
            && !folder.read("out/records.jsonl").contains("\"photograph\"")
    );

    let (code, out, _) = folder.run("rejudge out --panel epd2in9");
    assert!(
        code == 1
            && out.contains("frames/1: pass\n")
            && out.contains("frames/2: fail column 42 is dead"),
        "{out}"
    );
}

#[test]
fn the_doctor_saves_what_the_camera_sees_and_learns_the_way_up() {
    let folder = Folder::new();
    let (code, out, _) = folder.run("doctor --panel epd2in9 --rig sim --write");
    assert!(
        code == 0 && out.contains("it can judge lines and spots") && out.contains("reports/"),
        "{out}"
    );
    assert!(folder.read("rig.toml").contains("orientation = \"right\""));
    assert_eq!(folder.run("run --panel epd2in9 --only image/patterns").0, 0);
    assert_eq!(
        folder
            .run("doctor --panel epd2in9 --rig sim:camera=noisy")
            .0,
        1
    );
}

fn with_camera(keys: &str, command: &str) -> Folder {
    let folder = Folder::new();
    folder.write("r.toml", format!("adapter = 'sim:glass=glass.png,{keys}'\n[camera]\nkind = 'command'\ncommand = {command}"));
    folder
}

#[rstest]
#[case("['true', '{out}']", "without writing a photograph")]
#[case("['cp', 'r.toml', '{out}']", "not a PNG")]
#[case("['false', '{out}']", "exit")]
fn a_camera_that_gives_no_photograph_is_a_fault_of_the_rig(
    #[case] command: &str,
    #[case] words: &str,
) {
    let (code, _, said) = look(&with_camera("", command), "epd2in9", "r.toml");
    assert!(
        code == 3 && (said.contains(words) || said.contains("copy of the one before")),
        "{said}"
    );
}

/// ffmpeg's filters share nothing with the judge or the simulator's camera.
#[rstest]
#[case("", 0, "lines and spots")]
#[case("fault=dead-row", 1, "row 74 is dead")]
#[ignore = "needs ffmpeg"]
fn an_outside_camera_photographs_the_simulated_glass(
    #[case] keys: &str,
    #[case] exit: i32,
    #[case] words: &str,
) {
    let folder = with_camera(keys, "['sh', 'camera.sh', '{out}']");
    let filters = "format=gray,scale=iw*5:ih*5:flags=neighbor,lut=c0='55+val*0.47',pad=iw+240:ih+240:120:120:0x404040,\
                   perspective=14:9:W-5:0:0:H-12:W-20:H:sense=destination,lenscorrection=k1=0.008:k2=0:i=bilinear,\
                   gblur=sigma=1.1,vignette=0.3,noise=alls=4:all_seed=$$";
    folder.write("camera.sh", format!("exec ffmpeg -nostdin -v error -i glass.png -vf \"{filters}\" -frames:v 1 -update 1 \"$1\""));
    let (code, _, said) = look(&folder, "epd2in9", "r.toml");
    assert!(code == exit && said.contains(words), "{said}");
}

#[test]
#[ignore = "needs scanimage"]
fn a_jammed_scanner_is_a_fault_of_the_rig() {
    let command = "['env', 'SANE_CONFIG_DIR=.', 'scanimage', '-d', 'test:0', '--read-return-value', 'SANE_STATUS_JAMMED', '--format=png', '-o', '{out}']";
    let folder = with_camera("", command);
    folder.write("dll.conf", "test\n");
    let (code, _, said) = look(&folder, "epd2in9", "r.toml");
    assert!(
        code == 3 && said.to_lowercase().contains("jammed"),
        "{said}"
    );
}
