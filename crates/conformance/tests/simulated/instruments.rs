//! The rig's chamber, supply, meter and probe, judged by the simulator's account.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use conformance::{PANELS, open, rig, simulate};
use inkbench_cable::{LineSettings, SerialError, SerialHost, SerialLine};
use inkbench_measure::{Celsius, Verdict, Volts};
use inkbench_panel::Panel;
use inkbench_procedures::doctor::{Checkup, Request};
use inkbench_rig::{
    Cables, Choice, Interrupt, Opening, Reference, Rig, RigError, SafeState, Setup, SpiClock,
};
use inkbench_sim::{Account, Simulator};
use inkbench_station::{RigSpec, Station, make_contact};
use rstest::rstest;

use crate::{in_parallel, rig_file};

const FIXTURE: &str = "../../fixtures/rigs/chamber.toml";
const SUPPLY_ALONE: &str = "[supply]\nkind = 'scpi'\nport = 'sim'\n";
const HOUR: Duration = Duration::from_secs(3600);

fn bench(keys: &str) -> (Station, Simulator) {
    let station = open("ed029tc1", &rig(keys));
    let simulator = station.simulator.clone().unwrap();
    (station, simulator)
}

fn open_with(keys: &str, interrupt: Interrupt) -> (Station, String) {
    let panel = Arc::new(Panel::load("ed029tc1").unwrap());
    let mut told = String::new();
    let station = Station::open(&rig(keys), panel, interrupt, &mut |notice| {
        told += &format!("{notice}\n");
    });
    (station.unwrap(), told)
}

fn told(state: &SafeState) -> String {
    let lines: Vec<_> = state.notices().collect();
    lines.join("\n")
}

/// Leaves the panel powered, an hour after the chamber was set.
fn soak(station: &mut Station, celsius: f64) {
    station.rig.bench.move_chamber(Celsius(celsius)).unwrap();
    station.rig.wires.nap(HOUR).unwrap();
    make_contact(&mut station.rig.wires).unwrap();
}

#[track_caller]
fn assert_safe(account: &Account, room: f64) {
    assert!(!account.powered && !account.supply_on && !account.booster_on);
    assert_eq!(account.chamber_set_point, Celsius(room));
}

#[rstest]
fn the_probe_follows_the_panel_without_powering_it(
    #[values("tmp117", "lm75")] kind: &str,
    #[values(-10.0, 45.0)] celsius: f64,
) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!(
        "{SUPPLY_ALONE}[reference]\nkind = '{kind}'\n\
         [chamber]\nkind = 'espec'\nport = 'sim'"
    );
    let (mut station, simulator) = bench(&rig_file(&folder, "", &text));
    station.rig.bench.move_chamber(Celsius(celsius)).unwrap();
    station.rig.wires.nap(2 * HOUR).unwrap();
    let reading = station.rig.read_probe().unwrap().unwrap();
    let account = simulator.account();
    assert!((account.temperature.0 - celsius).abs() < 1.0, "{account:?}");
    assert!((reading.celsius.0 - account.temperature.0).abs() <= reading.error.0);
    assert_eq!(reading.error.0 < 0.11, kind == "tmp117");
    assert!(!account.powered && account.host_bugs.is_empty());
}

/// A rig on the simulator's wires that is told `setup`, whatever is really there.
fn rig_told(setup: Setup, simulator: &Simulator, serial: Box<dyn SerialHost>) -> Rig {
    let opening = Opening {
        cables: Cables {
            usb: simulator.usb(),
            serial,
            clock: simulator.clock(),
            state: None,
        },
        choice: Choice::TheOnlyOne,
        setup,
        panel: Arc::new(Panel::load("ed029tc1").unwrap()),
        interrupt: Interrupt::default(),
    };
    opening.open(&mut |_| {}).unwrap()
}

#[test]
fn an_lm75_cannot_pass_for_a_tmp117() {
    let folder = tempfile::tempdir().unwrap();
    let (station, simulator) = bench(&rig_file(&folder, "", "[reference]\naddress = 0x49"));
    let mut setup = station.rig.setup().clone();
    drop(station);
    setup.reference = Some(Reference::TMP117);
    let read = rig_told(setup, &simulator, simulator.serial()).read_probe();
    let error = read.unwrap_err().to_string();
    assert!(error.contains("is not a TMP117"), "{error}");
}

/// A serial host or line whose plug is out while the flag is set.
struct Plug<T>(T, Arc<AtomicBool>);

impl SerialHost for Plug<Box<dyn SerialHost>> {
    fn open(&mut self, port: &str, line: LineSettings) -> Result<Box<dyn SerialLine>, SerialError> {
        Ok(Box::new(Plug(self.0.open(port, line)?, self.1.clone())))
    }
}

impl SerialLine for Plug<Box<dyn SerialLine>> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), SerialError> {
        if self.1.load(Ordering::Relaxed) {
            return Err(SerialError::Disconnected);
        }
        self.0.write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, SerialError> {
        self.0.read(buffer, timeout)
    }
}

#[test]
fn a_supply_that_stays_on_is_reported_and_tried_again() {
    let (station, simulator) = bench(FIXTURE);
    let setup = station.rig.setup().clone();
    drop(station);
    let out = Arc::new(AtomicBool::new(false));
    let plug = Box::new(Plug(simulator.serial(), out.clone()));
    let mut rig = rig_told(setup, &simulator, plug);
    make_contact(&mut rig.wires).unwrap();
    out.store(true, Ordering::Relaxed);
    let warning = told(&rig.make_safe());
    assert!(
        warning.contains("not switch the bench supply off"),
        "{warning}"
    );
    assert!(simulator.account().supply_on);
    out.store(false, Ordering::Relaxed);
    assert_eq!(told(&rig.make_safe()), "");
    assert!(!simulator.account().supply_on);
}

/// The panel's LM75 may be off by 2 °C, and each reference by its own tolerance.
#[rstest]
#[case("tmp117", 2.1, Verdict::Fail)]
#[case("lm75", 4.0, Verdict::Pass)]
fn the_probes_error_is_in_the_limit(
    #[case] kind: &str,
    #[case] max: f64,
    #[case] verdict: Verdict,
) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("[reference]\nkind = '{kind}'\n[panel-lm75]");
    let file = rig_file(&folder, "lm75-offset=2.6", &text);
    let simulated = simulate("ed029tc1", &file, "temp/lm75");
    assert_eq!(simulated.measurement("temp/lm75", "error").max, Some(max));
    assert_eq!(simulated.test("temp/lm75").verdict, verdict);
}

#[rstest]
fn a_supply_alone_switches_every_panel(#[values("scpi", "korad")] kind: &str) {
    let folder = tempfile::tempdir().unwrap();
    let file = rig_file(&folder, "", &SUPPLY_ALONE.replace("scpi", kind));
    in_parallel(&PANELS, |panel| {
        let simulated = simulate(panel, &file, "quick");
        simulated.assert_passes();
        let account = simulated.account;
        assert!(!account.supply_on && !account.powered);
        assert!(
            (3.25..3.35).contains(&account.highest_volts.0),
            "{account:?}"
        );
    });
}

#[rstest]
#[case(false, 3.0, true)]
#[case(false, 2.9, false)]
#[case(true, 2.4, true)]
#[case(true, 3.6, true)]
#[case(true, 3.61, false)]
#[case(true, f64::NAN, false)]
fn the_supply_is_guarded(#[case] shifter: bool, #[case] volts: f64, #[case] allowed: bool) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("level-shifter = {shifter}\n{SUPPLY_ALONE}");
    let (mut station, simulator) = bench(&rig_file(&folder, "", &text));
    let set = station.rig.wires.set_supply(Volts(volts));
    assert_eq!(simulator.account().supply_on, allowed, "{set:?}");
    if allowed {
        assert_eq!(simulator.account().supply_volts, Volts(volts));
        assert!(station.rig.rest_panel().is_reached());
        station.rig.wires.power_up().unwrap();
        assert_eq!(simulator.account().supply_volts, Volts(3.3));
    } else {
        assert!(matches!(set, Err(RigError::Refused(_))), "{set:?}");
    }
}

#[test]
fn resting_the_panel_leaves_the_chamber_alone() {
    let (mut station, simulator) = bench("");
    soak(&mut station, 40.0);
    assert_eq!(told(&station.rig.rest_panel()), "");
    assert_safe(&simulator.account(), 40.0);
    assert!(simulator.account().chamber_running);
}

/// The fixture's room, at 23 °C and 50 %RH, has a dew point of 12.0 °C.
#[rstest]
#[case(40.0, true)]
#[case(24.0, false)]
#[case(17.0, true)]
#[case(13.0, true)]
fn the_chamber_stops_only_at_the_rooms_temperature(#[case] celsius: f64, #[case] runs_on: bool) {
    let (mut station, simulator) = bench(FIXTURE);
    soak(&mut station, celsius);
    let told = told(&station.rig.make_safe());
    assert_safe(&simulator.account(), 23.0);
    assert_eq!(simulator.account().chamber_running, runs_on);
    assert_eq!(told.contains("running at 23"), runs_on, "{told}");
}

#[test]
fn a_panic_brings_the_chamber_back() {
    let (mut station, simulator) = bench("");
    let ended = catch_unwind(AssertUnwindSafe(move || {
        soak(&mut station, 45.0);
        resume_unwind(Box::new("a bug"))
    }));
    assert!(ended.unwrap_err().is::<&str>());
    assert_safe(&simulator.account(), 25.0);
}

#[test]
fn a_signal_ends_a_nap_but_not_the_way_back() {
    let interrupt = Interrupt::default();
    let (mut station, _) = open_with("", interrupt.clone());
    soak(&mut station, 45.0);
    interrupt.0.store(15, Ordering::Relaxed);
    assert_eq!(station.rig.wires.nap(HOUR), Err(RigError::Interrupted(15)));
    assert!(station.rig.make_safe().is_reached());
    assert_safe(&station.simulator.unwrap().account(), 25.0);
}

#[rstest]
fn the_instruments_are_made_safe_without_the_adapter(#[values("", "power = 'AC7'")] switch: &str) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!(
        "[pins]\n{switch}\n{SUPPLY_ALONE}[reference]\n[chamber]\nkind = 'espec'\nport = 'sim'"
    );
    let (mut station, simulator) = bench(&rig_file(&folder, "unplug-at=5000s", &text));
    soak(&mut station, 10.0);
    station.rig.wires.nap(HOUR).unwrap();
    let told = told(&station.rig.make_safe());
    assert!(told.contains("could not turn the booster off"), "{told}");
    assert_safe(&simulator.account(), 25.0);
    // With no probe to ask, the panel is taken to be cold.
    assert!(simulator.account().chamber_running && told.contains("may be under"));
}

#[test]
fn a_silent_chamber_is_named_and_left_to_the_next_command() {
    let folder = tempfile::tempdir().unwrap();
    let state = format!("state={}", folder.path().display());
    let (mut station, simulator) = bench(&format!("{state},chamber-silent-at=3000s"));
    soak(&mut station, 45.0);
    let warning = told(&station.rig.make_safe());
    assert!(warning.contains("last set point was 45"), "{warning}");
    assert_safe(&simulator.account(), 45.0);
    station.close().unwrap();

    let (station, told) = open_with(&state, Interrupt::default());
    assert!(
        told.contains("was 45") && told.contains("safe again"),
        "{told}"
    );
    assert_safe(&station.simulator.as_ref().unwrap().account(), 25.0);
    station.close().unwrap();
    assert_eq!(open_with(&state, Interrupt::default()).1, "");
}

/// A copy of the state of a rig in use is what a kill leaves.
fn killed_now(folder: &Path) -> tempfile::TempDir {
    let copy = tempfile::tempdir().unwrap();
    for file in folder.read_dir().unwrap().flatten() {
        std::fs::copy(file.path(), copy.path().join(file.file_name())).unwrap();
    }
    copy
}

#[rstest]
fn after_a_kill_opening_makes_all_safe(#[values(false, true)] panel_at_rest: bool) {
    let state = |folder: &Path| format!("state={}", folder.display());
    let folder = tempfile::tempdir().unwrap();
    let (mut station, _) = bench(&state(folder.path()));
    soak(&mut station, 45.0);
    if panel_at_rest {
        assert!(station.rig.rest_panel().is_reached());
    }
    let left = killed_now(folder.path());
    let (next, told) = open_with(&state(left.path()), Interrupt::default());
    assert_eq!(told.contains("any refresh"), !panel_at_rest, "{told}");
    assert!(
        told.contains("was 45") && told.contains("safe again"),
        "{told}"
    );
    assert_safe(&next.simulator.unwrap().account(), 25.0);
}

#[test]
fn a_plain_run_never_speaks_to_the_chamber() {
    simulate("ed029tc1", "chamber-silent-at=0s", "quick").assert_clean_pass();
}

#[rstest]
#[case("[chamber]\nkind = 'manual'", 1.0)]
#[case("[chamber]\nkind = 'manual'\n[ceiling]\nwrite = '3MHz'", 3.0)]
#[case("", 7.5)]
fn long_leads_get_a_slow_clock(#[case] text: &str, #[case] mhz: f64) {
    let folder = tempfile::tempdir().unwrap();
    let (mut station, _) = bench(&rig_file(&folder, "", text));
    assert!(
        station
            .rig
            .wires
            .working_clock()
            .is_faster_than(SpiClock::SLOW)
    );
    station.rig.wires.use_long_leads();
    assert_eq!(station.rig.wires.working_clock().frequency().mhz(), mhz);
}

#[rstest]
#[case("sim", "/dev/ttyUSB0", "the meter is real")]
#[case("ft232h", "sim", "the meter is simulated")]
fn half_a_simulation_is_refused(#[case] adapter: &str, #[case] port: &str, #[case] cause: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rig.toml");
    let text = format!("adapter = '{adapter}'\n[meter]\nkind = 'scpi'\nport = '{port}'");
    std::fs::write(&path, text).unwrap();
    let error = RigSpec::parse(path.to_str().unwrap()).unwrap_err();
    assert!(error.to_string().contains(cause), "{error}");
    assert_eq!(error.line(), Some(2));
}

#[test]
fn the_doctor_identifies_each_instrument_and_moves_nothing() {
    let (mut station, simulator) = bench(FIXTURE);
    let checkup = Checkup::of(
        &mut station.rig,
        Request {
            named: true,
            known_good: false,
            assumptions: false,
        },
    );
    let says = [
        ("meter", "34401A"),
        ("supply", "3.30 V"),
        ("chamber", "F4"),
        ("sensors", "TMP117"),
    ];
    for (id, text) in says {
        let step = checkup.steps.iter().find(|step| step.id == id).unwrap();
        assert!(step.notes.join(" ").contains(text), "{step:?}");
    }
    assert!(checkup.stop.is_none() && !simulator.account().chamber_running);
    assert_eq!(station.rig.instrument_identities().unwrap().len(), 3);
}

#[test]
fn the_doctor_stops_at_a_silent_chamber() {
    let site = conformance::site("ed029tc1", "chamber-silent-at=0s");
    let (mut checkup, _) =
        inkbench_procedures::doctor::examine(&site, Request::default(), &mut ()).unwrap();
    let last = checkup.steps.pop().unwrap();
    assert_eq!((last.id.as_str(), last.verdict), ("chamber", Verdict::Fail));
    assert!(last.hint.is_some());
}

#[test]
fn a_watlows_second_thermometer_is_left_alone() {
    let mut station = open("ed029tc1", &rig("fault=chamber-two-thermometers"));
    let chamber = station.rig.bench.chamber().unwrap().unwrap();
    assert_eq!(chamber.climate().unwrap().humidity, None);
    assert_eq!(chamber.set_humidity(None), Ok(false));
    assert_eq!(station.simulator.unwrap().account().host_bugs, []);
}
