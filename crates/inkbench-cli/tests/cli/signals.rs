//! Real signals to a real process, judged by the simulator's own files.

#![cfg(test)]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rstest::rstest;
use serde_json::Value;

use crate::folder::Folder;

/// Eight wires have no power switch to hide behind.
const RIG: &str = "sim:wiring=eight,state=rig";

fn start(folder: &Folder, arguments: &str) -> Child {
    folder
        .command(arguments)
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn log(folder: &Folder) -> String {
    std::fs::read_to_string(folder.path("seen.trace")).unwrap_or_default()
}

fn panel(folder: &Folder) -> Value {
    let text = std::fs::read_to_string(folder.path("rig/simulator.json")).unwrap_or_default();
    serde_json::from_str(&text).map_or(Value::Null, |state: Value| state["panel"].clone())
}

fn wait_until(child: &mut Child, holds: impl Fn() -> bool) {
    while !holds() {
        assert_eq!(child.try_wait().unwrap(), None, "the run ended first");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn send(signal: impl std::fmt::Display, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}

/// So many repeats that the run is still going whenever the signal comes.
const ENDLESS: &str = "extends = 'standard'\nrepeats.'busy/refresh' = 10000";

fn endless_run(folder: &Folder, id: &str, speed: u32) -> Child {
    folder.write("plan.toml", ENDLESS);
    start(
        folder,
        &format!(
            "run --panel {id} --plan plan.toml --rig {RIG},speed={speed},log=seen.trace --out out"
        ),
    )
}

#[rstest]
fn a_signal_leaves_the_booster_off(
    #[values(1, 2, 15)] signal: i32,
    #[values(("epd2in9", 1), ("ed029tc1", 2), ("gde029", 5), ("epd2in9-v2", 6), ("ed013tc1", 9))]
    when: (&str, usize),
) {
    let folder = Folder::new();
    let mut child = endless_run(&folder, when.0, 20);
    wait_until(&mut child, || {
        log(&folder).matches("# booster on").count() >= when.1
    });
    send(signal, &child);
    assert_eq!(child.wait().unwrap().code(), Some(128 + signal));

    let log = log(&folder);
    assert!(log.rfind("# booster off") > log.rfind("# booster on"));
    assert_eq!(panel(&folder)["interrupted_refreshes"], 0);
    assert!(
        folder
            .read("out/report.html")
            .contains(&format!("stopped by signal {signal}"))
    );
}

#[test]
fn a_run_under_nohup_outlives_a_hang_up() {
    let folder = Folder::new();
    folder.write("plan.toml", ENDLESS);
    let run = folder.command(&format!(
        "run --panel gde029 --plan plan.toml --rig {RIG},speed=20,log=seen.trace"
    ));
    let mut child = Command::new("nohup")
        .arg(run.get_program())
        .args(run.get_args())
        .current_dir(&folder.0)
        .env_remove("INKBENCH_REQUIRE_HARDWARE")
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let power_ons = || log(&folder).matches("# booster on").count();
    wait_until(&mut child, || power_ons() > 0);
    send(1, &child);
    let so_far = power_ons();
    wait_until(&mut child, || power_ons() > so_far + 2);
    send(15, &child);
    assert_eq!(child.wait().unwrap().code(), Some(143));
}

#[rstest]
fn after_a_kill_the_next_command_waits_out_the_refresh_and_makes_the_rig_safe(
    #[values("doctor", "run --plan quick", "show")] next: &str,
) {
    let folder = Folder::new();
    let mut child = endless_run(&folder, "ed029tc1", 5);
    // Frozen first, so that the refresh cannot end between the look and the kill.
    loop {
        wait_until(&mut child, || {
            panel(&folder)["refresh_left_s"].as_f64() > Some(1.0)
        });
        send("STOP", &child);
        std::thread::sleep(Duration::from_millis(20));
        if panel(&folder)["refresh_left_s"].is_number() {
            break;
        }
        send("CONT", &child);
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(panel(&folder)["booster_on"], true);
    let (_, rebuilt) = folder.json("report out");
    assert_eq!(rebuilt["runs"][0]["verdict"], "inconclusive");
    assert_eq!(rebuilt["runs"][0]["tests"][0]["verdict"], "pass");

    let (code, _, err) = folder.run(&format!(
        "{next} --panel ed029tc1 --rig {RIG},log=seen.trace"
    ));
    assert!(
        code == 0 && err.contains("did not end safely") && err.contains("safe again"),
        "{err}"
    );
    let log = log(&folder);
    assert!(log.find("# booster off").unwrap() < log.find(" cmd ").unwrap());
    assert!(panel(&folder)["booster_on"] == false && panel(&folder)["interrupted_refreshes"] == 0);
    assert!(
        !folder
            .run(&format!("doctor --panel ed029tc1 --rig {RIG}"))
            .2
            .contains("did not end safely")
    );
}

#[rstest]
fn a_bench_supply_ends_off_after_a_signal_or_a_kill(#[values(2, 9)] signal: i32) {
    let folder = Folder::new();
    let rig = "adapter = 'sim:state=rig,speed=100'\n[supply]\nkind = 'scpi'\nport = 'sim'";
    folder.write("rig.toml", rig);
    folder.write(
        "plan.toml",
        "extends = 'quick'\nrepeats.'busy/refresh' = 10000",
    );
    let mut child = start(&folder, "run --panel ed029tc1 --plan plan.toml --out out");
    wait_until(&mut child, || panel(&folder)["refresh_left_s"].is_number());
    send(signal, &child);
    child.wait().unwrap();
    let powered = || {
        folder
            .read("rig/simulator.json")
            .contains("\"powered\": true")
    };
    assert_eq!(powered(), signal == 9);
    if signal == 9 {
        let (code, _, err) = folder.run("doctor --panel ed029tc1");
        assert!(code == 0 && err.contains("safe again"), "{err}");
    }
    assert!(!powered() && panel(&folder)["interrupted_refreshes"] == 0);
}

const SWEEP: &str = "sweep --panel ed029tc1 --from 5 --to 45 --step 20 --repeats 1 --out out --rig sim:camera=none,state=rig";

/// A sweep that is moving to the point at this place in its plan, or measuring it.
fn sweep_at(folder: &Folder, index: usize, measuring: bool) -> Child {
    let earlier = std::fs::read_dir(folder.path("out/traces"))
        .into_iter()
        .flatten();
    let earlier: Vec<String> = earlier
        .map(|entry| format!("out/traces/{}", entry.unwrap().file_name().display()))
        .collect();
    let mut child = start(folder, &format!("{SWEEP},speed=3000"));
    let file = |name: &str| std::fs::read_to_string(folder.path(name)).unwrap_or_default();
    wait_until(&mut child, || match measuring {
        true => ["", "-2"].iter().any(|again| {
            let trace = format!("out/traces/point-{:03}{again}.trace", index + 1);
            !earlier.contains(&trace) && file(&trace).contains(" cmd ")
        }),
        false => file("out/records.jsonl").contains(&format!("\"approach\",\"index\":{index}")),
    });
    child
}

fn bench(folder: &Folder) -> Value {
    serde_json::from_str(&folder.read("rig/simulator.json")).unwrap()
}

#[rstest]
#[case(2, 1, true)]
#[case(15, 2, false)]
#[case(1, 3, true)]
#[ignore = "slow: it is signalled in real time"]
fn a_signal_sends_the_chamber_back(
    #[case] signal: i32,
    #[case] index: usize,
    #[case] measuring: bool,
) {
    let folder = Folder::new();
    let mut child = sweep_at(&folder, index, measuring);
    send(signal, &child);
    assert_eq!(child.wait().unwrap().code(), Some(128 + signal));
    let bench = bench(&folder);
    assert_eq!(bench["chamber"]["set_point_c"], 25.0);
    assert!(bench["supply"]["on"] == false && bench["panel"]["booster_on"] == false);
    assert_eq!(folder.run(SWEEP).0, 0);
}

#[test]
#[ignore = "slow: it is killed in real time"]
fn a_killed_sweep_resumes_with_no_point_lost_or_doubled() {
    let folder = Folder::new();
    for (index, measuring) in [(1, false), (1, true), (3, false), (3, true)] {
        let mut child = sweep_at(&folder, index, measuring);
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let before = folder.read("out/records.jsonl");
    let (code, done) = folder.json(SWEEP);
    assert_eq!(code, 0, "{done:#}");
    let points = done["points"].as_array().unwrap();
    let route: Vec<_> = points
        .iter()
        .map(|point| point["set_c"].as_f64().unwrap())
        .collect();
    assert_eq!(route, [25.0, 5.0, 25.0, 45.0, 25.0]);
    assert!(
        folder
            .read("out/records.jsonl")
            .starts_with(&before[..before.rfind('\n').unwrap()])
    );
    let bench = bench(&folder);
    assert!(bench["chamber"]["set_point_c"] == 25.0 && bench["powered_in_dew"] == false);
}

#[test]
fn two_processes_take_turns() {
    let folder = Folder::new();
    let mut first = endless_run(&folder, "gde029", 20);
    wait_until(&mut first, || log(&folder).contains("# booster on"));
    let mut second = start(
        &folder,
        &format!("run --panel gde029 --rig {RIG} --out second"),
    );
    let mut told = BufReader::new(second.stderr.take().unwrap()).lines();
    let line = told.next().unwrap().unwrap();
    assert!(
        line.contains(&format!(
            "waiting for the rig, which process {} ",
            first.id()
        )),
        "{line}"
    );
    assert!(!folder.path("second").exists());

    send(15, &first);
    assert_eq!(first.wait().unwrap().code(), Some(143));
    assert_eq!(second.wait().unwrap().code(), Some(0));
}
