//! A driver's test, seen from outside its process.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};

use conformance::TinyDriver;

fn careless_test(rig: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_careless_test"));
    command
        .env("INKBENCH_RIG", rig)
        .env_remove("INKBENCH_REQUIRE_HARDWARE")
        .stdout(Stdio::piped());
    command
}

fn lasting(folder: &Path) -> String {
    format!("sim:wiring=eight,state={}", folder.display())
}

#[test]
fn a_bench_that_is_dropped_unjudged_says_so() {
    let output = careless_test("sim").output().unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("nothing that the driver did was judged"),
        "{output:?}"
    );
}

#[test]
fn a_simulated_rig_is_an_error_where_hardware_is_required() {
    let output = careless_test("")
        .env("INKBENCH_REQUIRE_HARDWARE", "1")
        .output()
        .unwrap();
    assert!(!output.status.success() && output.stdout.is_empty());
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("is simulated"),
        "{output:?}"
    );
}

#[cfg(unix)]
#[rstest::rstest]
fn a_signal_still_ends_the_process_but_with_the_panel_safe(#[values(2, 15)] signal: i32) {
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;

    let folder = tempfile::tempdir().unwrap();
    let state = || std::fs::read_to_string(folder.path().join("simulator.json")).unwrap();
    let mut child = careless_test(&lasting(folder.path()))
        .arg("wait")
        .spawn()
        .unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    assert!(state().contains("\"booster_on\": true"));
    Command::new("sh")
        .args(["-c", &format!("kill -{signal} {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(signal));
    assert!(
        state().contains("\"booster_on\": false")
            && state().contains("\"interrupted_refreshes\": 0"),
        "{}",
        state()
    );
}

#[test]
fn the_threads_of_one_process_take_turns() {
    let folder = tempfile::tempdir().unwrap();
    let in_use = AtomicBool::new(false);
    let test = || {
        let bench = inkbench::Bench::open_on("ed029tc1", &lasting(folder.path())).unwrap();
        assert!(!in_use.swap(true, Ordering::SeqCst));
        TinyDriver::on(&bench)
            .start_refresh(TinyDriver::delay)
            .unwrap();
        std::thread::sleep(std::time::Duration::from_millis(50));
        in_use.store(false, Ordering::SeqCst);
        bench.finish().unwrap().assert_conforms();
    };
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(test);
        }
    });
}
