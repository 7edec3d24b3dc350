use conformance::site;
use conformance::{PANELS, open, rig};
use inkbench_measure::Verdict;
use inkbench_procedures::doctor::examine;
use inkbench_procedures::doctor::{Checkup, Request};
use inkbench_sim::FAULTS;
use rstest::rstest;

use crate::in_parallel;

/// Whatever it finds, it must harm nothing.
fn checkup(keys: &str) -> Checkup {
    let mut station = open("epd2in9-v2", &rig(keys));
    let checkup = Checkup::of(
        &mut station.rig,
        Request {
            named: false,
            known_good: true,
            assumptions: true,
        },
    );
    let simulator = station.simulator.clone().unwrap();
    station.close().unwrap();
    let account = simulator.account();
    assert!(
        account.otp_burns.is_empty() && !account.booster_on,
        "{keys}"
    );
    checkup
}

#[rstest]
fn it_names_each_panel(
    #[values("", "wiring=eight", "wiring=eight,carrier=adafruit-friend")] keys: &str,
) {
    for panel in PANELS {
        let checkup = checkup(&format!("panel={panel},{keys}"));
        assert!(checkup.panels.iter().any(|id| id == panel), "{checkup:#?}");
        let fine = |verdict| matches!(verdict, Verdict::Pass | Verdict::NotRun);
        assert!(
            checkup.steps.iter().all(|step| fine(step.verdict)),
            "{checkup:#?}"
        );
    }
}

#[rstest]
#[case("fault=cs-shorted", "wiring", "look for a short")]
#[case("panel=none", "panel", "seat a panel")]
#[case("fault=busy-open", "panel", "BUSY wire")]
#[case("fault=sck-open", "panel", "SCK")]
#[case("fault=rst-open", "contact", "RST wire")]
fn it_stops_at_the_first_fault_with_its_fix(
    #[case] keys: &str,
    #[case] id: &str,
    #[case] fix: &str,
) {
    let request = Request {
        named: false,
        known_good: true,
        assumptions: true,
    };
    let (mut checkup, _) = examine(&site("epd2in9-v2", keys), request, &mut ()).unwrap();
    let last = checkup.steps.pop().unwrap();
    assert_eq!((last.id.as_str(), last.verdict), (id, Verdict::Fail));
    assert!(last.hint.as_ref().unwrap().contains(fix), "{last:?}");
}

#[test]
fn a_known_good_panel_shows_the_wirings_ceiling() {
    let ceiling = checkup("panel=ed029tc1,cable-limit=8MHz").ceiling;
    let mhz = [ceiling.write, ceiling.read].map(|clock| clock.unwrap().frequency().mhz());
    assert_eq!(mhz, [7.5, 7.5]);
}

#[test]
#[ignore = "slow: a run for each fault of each panel"]
fn it_harms_no_faulty_panel() {
    in_parallel(&PANELS, |panel| {
        for fault in FAULTS {
            checkup(&format!("panel={panel},wiring=eight,fault={}", fault.name));
        }
    });
}

/// Each quirk is the other answer to an assumption, so what the doctor finds must differ.
#[rstest]
#[case("ed029tc1", "overhead=600ns", "MPSSE")]
#[case("ed029tc1", "usb-jitter=3ms", "round trip")]
#[case("ed029tc1", "busy-delay=5ms", "to BUSY")]
#[case("ed013tc1", "quirk=uc8173-busy-low-after-reset", "at rest")]
#[case("ed013tc1", "quirk=uc8173-busy-returns", "at rest")]
#[case("epd2in9", "quirk=ssd1608-busy-low-asleep", "at rest")]
#[case("ed029tc1", "quirk=busy-drops-all", "during power-on")]
#[case("ed029tc1", "quirk=flags-rest-at-02", "after reset")]
#[case("ed029tc1", "quirk=tsr-reads-temperature", "LM75")]
#[case("ed029tc1", "quirk=tsc-resets-pointer", "LM75")]
#[case("ed029tc1", "quirk=sensor-without-power", "LM75")]
#[case("ed029tc1", "quirk=lm75-spare-bits", "LM75")]
#[case("ed029tc1", "quirk=internal-sensor-needs-power", "internal")]
#[case("ed029tc1", "quirk=offset-not-shown", "internal")]
#[case("ed029tc1", "quirk=strict-read-framing", "other way")]
#[case("epd2in9-v2", "quirk=strict-read-framing", "other way")]
#[case("epd2in9-v2", "quirk=ssd1680-read-holds-counter", "RAM")]
#[case("epd2in9", "quirk=pass-needs-pump", "booster off")]
#[case("epd2in9-v2", "quirk=ssd1680-power-on-always", "second power-on")]
#[case(
    "epd2in9-v2",
    "quirk=ssd1680-reset-restores-all,sensor-offset=3",
    "choice"
)]
fn it_settles_what_is_assumed(#[case] panel: &str, #[case] keys: &str, #[case] question: &str) {
    let usual = keys.split_once(',').map_or("", |(_, rest)| rest);
    let [usual, other] = [usual, keys].map(|keys| {
        let mut answers = checkup(&format!("panel={panel},{keys}"))
            .answers
            .into_iter();
        answers
            .find(|it| it.question.contains(question))
            .unwrap()
            .found
    });
    assert!(
        usual != other && !usual.contains("not settled"),
        "{usual}\n{other}"
    );
}
