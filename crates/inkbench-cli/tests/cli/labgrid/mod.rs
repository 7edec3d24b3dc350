//! `labgrid/job.py`, through a real coordinator, exporter and SSH server.

#![cfg(test)]

mod lab;

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::signals::send;
use lab::{CHECKOUT, Lab, PLACES, Process, eventually};

const AWKWARD: &str = "-a 'b' \"c\" $(touch $HOME/ran) `d`; \\ é";
const ENDLESS: &str = "--send plan.toml run --panel ed029tc1 --plan plan.toml";

#[test]
#[ignore = "needs labgrid and sshd"]
fn jobs_share_two_rigs_and_none_leaves_one_held_or_unsafe() {
    let lab = Lab::open();
    let plan = "extends = 'quick'\nrepeats.'busy/refresh' = 10000";
    lab.client.write("plan.toml", plan);

    three_jobs_take_turns(&lab);
    mistakes_are_refused(&lab);
    signals_stop_the_run(&lab);
    broken_jobs_give_no_verdict(&lab);

    assert_eq!(lab.labgrid("who").lines().count(), 1, "only the heading");
    assert_eq!(lab.labgrid("reservations"), "");
    let left = fs::read_dir(lab.host.path("inkbench-jobs")).unwrap();
    assert_eq!(left.count(), 0);
    for place in PLACES {
        let journal = lab.journal();
        let visits: Vec<_> = journal.lines().filter(|it| it.ends_with(place)).collect();
        let turn = [format!("enter {place}"), format!("leave {place}")];
        assert!(visits.chunks(2).all(|pair| pair == turn), "{journal}");
    }
}

fn three_jobs_take_turns(lab: &Lab) {
    fs::create_dir(lab.client.path("my driver")).unwrap();
    let driver = format!("{CHECKOUT}/examples/drivers/ed029tc1.py");
    fs::copy(driver, lab.client.path("my driver/main.py")).unwrap();
    lab.host.write("hold", "");
    let quick = "run --panel ed029tc1 --plan quick";
    let mut good = lab.job(
        &format!("--job=$(a)'\"/b {quick} --serial"),
        &[AWKWARD, "--out", AWKWARD],
    );
    let mut bad = lab.job(&format!("{quick} --serial slow --out bad"), &[]);
    let drive = "drive --panel ed029tc1 --out=driven -- python3";
    let drive: Vec<_> = (["my driver"].into_iter().chain(drive.split(' ')))
        .chain(["my driver/main.py"])
        .collect();
    let mut driven = lab.job("--send", &drive);

    // Two jobs are on the rigs, where no inkbench has started yet, and labgrid keeps the third off.
    let entered = || lab.journal().lines().count();
    eventually("two jobs on the rigs", || {
        assert!(good.is_running() && bad.is_running() && driven.is_running());
        (entered() >= 2).then_some(())
    });
    eventually("a job in the queue", || {
        (lab.labgrid("reservations").contains("state: waiting")).then_some(())
    });
    assert_eq!(entered(), 2);
    assert!(PLACES.iter().all(|place| lab.journal().contains(place)));
    fs::remove_file(lab.host.path("hold")).unwrap();

    for (job, code, out) in [
        (&mut good, 0, AWKWARD),
        (&mut bad, 1, "bad"),
        (&mut driven, 0, "driven"),
    ] {
        job.exits(code);
        let place = job.word_after(" has ").unwrap();
        let records = lab.client.read(&format!("{out}/records.jsonl"));
        assert!(records.contains(&format!("rigs/{place}.toml")), "{out}");
        let junit = lab.client.read(&format!("{out}/junit.xml"));
        assert_eq!(junit.contains("<failure"), code == 1, "{junit}");
    }
    let records = lab.client.read(&format!("{AWKWARD}/records.jsonl"));
    assert!(records.contains(&Value::from(AWKWARD).to_string()));
    assert!(!lab.host.path("ran").exists());
}

fn mistakes_are_refused(lab: &Lab) {
    let before = lab.client.read("bad/records.jsonl");
    for (arguments, advice) in [
        ("run --panel ed029tc1 --out bad", "never overwritten"),
        ("run --panel ed029tc1 --rig=sim", "leave out --rig"),
        ("run --panel mine.toml", "--tag panel=ID"),
        ("--send absent run --panel ed029tc1", "--send absent"),
        ("--send .. run --panel ed029tc1", "inside the working"),
        ("lot a --panel ed029tc1 --size 9", "at the bench itself"),
    ] {
        let output = lab.job(arguments, &[]).exits(2);
        assert!(output.contains(advice), "{output}");
    }
    assert_eq!(lab.client.read("bad/records.jsonl"), before);
}

fn wait_for_the_booster(lab: &Lab, place: &str, job: &mut Process) {
    eventually("the booster on", || {
        assert!(job.is_running());
        (lab.panel(place)["booster_on"] == true).then_some(())
    });
}

#[track_caller]
fn assert_safe(lab: &Lab, place: &str) {
    let panel = lab.panel(place);
    assert!(
        panel["booster_on"] == false && panel["interrupted_refreshes"] == 0,
        "{panel}"
    );
}

fn signals_stop_the_run(lab: &Lab) {
    let sweep = "sweep --panel ed029tc1 --forced --repeats 100 --out ended";
    let mut ended = lab.job(&format!("--tag name=rig-a {sweep}"), &[]);
    let mut killed = lab.job(&format!("--tag name=rig-b {ENDLESS}"), &[]);

    wait_for_the_booster(lab, "rig-a", &mut ended);
    send("TERM", &ended.child);
    ended.exits(143);
    assert_safe(lab, "rig-a");
    let report = lab.client.read("ended/report.html");
    assert!(report.contains("stopped by signal 1"));

    wait_for_the_booster(lab, "rig-b", &mut killed);
    let job = killed.word_after("job.py: job ").unwrap();
    drop(killed);
    eventually("the orphaned run's end", || {
        lab.journal().ends_with("leave rig-b\n").then_some(())
    });
    assert_safe(lab, "rig-b");
    let who = lab.labgrid("who");
    assert!(who.contains(&job) && !who.contains("rig-a"), "{who}");

    lab.job("clear somebody-else", &[]).exits(2);
    lab.job("clear --out killed", &[&job]).exits(0);
    assert_safe(lab, "rig-b");
    let report = lab.client.read("killed/report.html");
    assert!(report.contains("stopped by signal 1"));
}

fn broken_jobs_give_no_verdict(lab: &Lab) {
    let mut crashed = lab.job(&format!("--tag name=rig-b {ENDLESS}"), &[]);
    let mut unrecorded = lab.job(
        "--tag name=rig-a run --panel ed029tc1 --serial unrecorded",
        &[],
    );
    let mut unserved = lab.job("--wait 1 run --panel gde029", &[]);

    wait_for_the_booster(lab, "rig-b", &mut crashed);
    let kill = format!("kill -KILL {}", lab.host.read("rig-b.pid"));
    Process::start(Command::new("sh").args(["-c", &kill])).exits(0);
    assert!(unrecorded.exits(3).contains("exited 1 but left no records"));

    let mut unreachable = Process::start(
        (lab.command(format!("{CHECKOUT}/labgrid/job.py")))
            .args("--tag name=rig-a run --panel ed029tc1".split(' '))
            .env("INKBENCH_SSH", "false"),
    );
    assert!(unreachable.exits(3).contains("on the host of rig-a"));
    assert!(unserved.exits(3).contains("no place with panel=gde029"));
    assert!(crashed.exits(3).contains("safe again"));
    assert_safe(lab, "rig-b");
}
