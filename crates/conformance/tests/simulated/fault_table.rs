//! What the standard plan gives for each fault, on every panel.

use conformance::simulate;
use inkbench_measure::{Scope, StopCause, Verdict};
use rstest::rstest;

#[derive(Debug, Clone, Copy)]
enum Expected {
    /// These tests fail and no others, and the first one's hint has these words.
    Fails(&'static [&'static str], &'static str),
    /// It looks just like an empty socket.
    NoAnswer,
    Passes,
}

use Expected::{Fails, NoAnswer, Passes};

const CONTACT: &[&str] = &["contact"];

fn expected(fault: &str, panel: &str, eight_wires: bool) -> Expected {
    let has_reads = !matches!(panel, "epd2in9" | "tink-epd29a01");
    let rests_high = matches!(panel, "ed029tc1" | "ed013tc1");
    match fault {
        // With no reads, an open BUSY is all that an empty socket shows; so is a high one, without a pull-down.
        "fault=busy-open" if !has_reads => NoAnswer,
        "fault=busy-stuck" if !has_reads && eight_wires => NoAnswer,
        "fault=sck-open" | "fault=sda-open" if rests_high && eight_wires => NoAnswer,
        "fault=busy-stuck" | "fault=busy-open" => Fails(CONTACT, "BUSY"),
        "fault=sck-open" => Fails(CONTACT, "SCK"),
        "fault=sda-open" => Fails(CONTACT, "SDA"),
        "fault=dc-stuck" => Fails(CONTACT, "D/C"),
        "fault=rst-open" => Fails(CONTACT, "RST"),
        "write-limit=2MHz" => Fails(
            &["timing/spi", "spi/write-margin"],
            "wiring that is too slow",
        ),
        "refresh-scale=1.3" if panel != "ed013tc1" => Fails(&["busy/refresh"], "oscillator"),
        "fault=lm75-absent" if has_reads && !eight_wires => Fails(&["temp/lm75"], "TSCL"),
        "lm75-offset=9" if has_reads && !eight_wires => Fails(&["temp/lm75"], "same temperature"),
        "read-limit=1.5MHz" if has_reads => Fails(
            &["timing/spi", "spi/read-margin"],
            "wiring that is too slow",
        ),
        // Of the others, the standby current is within the limit for sleep.
        "fault=no-sleep" if matches!(panel, "ed029tc1" | "epd2in9-v2") && !eight_wires => {
            Fails(&["sleep/ignores", "power/sleep"], "does not go to sleep")
        }
        "fault=no-sleep" if panel != "gde029" => Fails(&["sleep/ignores"], "does not go to sleep"),
        "fault=booster-dead" if !eight_wires => Fails(
            &["power/update", "power/supply-high", "power/supply-low"],
            "the booster does not run",
        ),
        "fault=sleep-leak" if !eight_wires => Fails(
            match panel {
                "gde029" => &["power/standby"],
                "ed013tc1" | "epd2in9-v2" => &["power/standby", "power/sleep"],
                _ => &["power/sleep"],
            },
            "whether the panel or the rig leaks",
        ),
        "fault=early-brown-out" if !eight_wires => Fails(&["power/supply-low"], "at the panel"),
        _ => Passes,
    }
}

#[rstest]
fn the_standard_plan_gives(
    #[values(
        "fault=busy-stuck",
        "fault=busy-open",
        "fault=sck-open",
        "fault=sda-open",
        "fault=dc-stuck",
        "fault=rst-open",
        "write-limit=2MHz",
        "refresh-scale=1.3",
        "fault=lm75-absent",
        "lm75-offset=9",
        "read-limit=1.5MHz",
        "fault=no-sleep",
        "fault=booster-dead",
        "fault=sleep-leak",
        "fault=early-brown-out",
        "fault=dead-line",
        "fault=no-image"
    )]
    fault: &str,
    #[values(
        "ed029tc1",
        "ed013tc1",
        "gde029",
        "epd2in9",
        "tink-epd29a01",
        "epd2in9-v2"
    )]
    panel: &str,
    #[values("full", "eight")] wiring: &str,
) {
    let simulated = simulate(panel, &format!("wiring={wiring},{fault}"), "standard");
    let (run, complaints) = (&simulated.run, simulated.complaints());
    match expected(fault, panel, wiring == "eight") {
        Fails(tests, words) => {
            assert_eq!(simulated.with_verdict(Verdict::Fail), tests, "{complaints}");
            assert_eq!((run.verdict(), &run.stop), (Verdict::Fail, &None));
            let hint = simulated.test(tests[0]).hint.as_ref().unwrap();
            assert!(hint.contains(words), "{hint}");
        }
        NoAnswer => {
            let stop = run.stop.as_ref().expect(&complaints);
            assert_eq!(
                (run.verdict(), stop.cause),
                (Verdict::Inconclusive, StopCause::NoAnswer)
            );
            let empty = simulate(panel, &format!("wiring={wiring},panel=none"), "standard");
            let levels = |trace: &inkbench_trace::Trace| trace.words().collect::<Vec<_>>();
            assert_eq!(levels(&simulated.trace), levels(&empty.trace));
            assert_eq!(empty.run.stop.as_ref(), Some(stop));
        }
        Passes => assert_eq!(
            (run.verdict(), run.scope()),
            (Verdict::Pass, Scope::Electrical),
            "{complaints}"
        ),
    }
    simulated.assert_unharmed();
}
