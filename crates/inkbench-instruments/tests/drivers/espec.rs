use std::time::Duration;

use inkbench_measure::{Celsius, Humidity};
use rstest::rstest;

use crate::script::{Script, assert_fails};

pub const KEYS: &str = "kind = 'espec'";

fn saying(script: Script, rows: &[(&str, &str)]) -> Script {
    rows.iter().fold(script, |script, (request, reply)| {
        script.with(format!("{request}\r\n"), format!("{reply}\r\n"))
    })
}

pub fn espec() -> Script {
    let rows = [
        ("TYPE?", "T,T,S2,160.0"),
        ("ROM?", "JLC 1.00"),
        ("MON?", "23.5,45,CONSTANT,0"),
        ("TEMP?", "23.5,25.0,60.0,0.0"),
        ("HUMI?", "45,OFF,100,0"),
        ("MODE?", "CONSTANT"),
        ("ALARM?", "0"),
        ("TEMP, S25.0", "OK:TEMP, S25.0"),
        ("TEMP, S-10.0", "OK:TEMP, S-10.0"),
        ("HUMI, S30", "OK:HUMI, S30"),
        ("HUMI, SOFF", "OK:HUMI, SOFF"),
        ("MODE, CONSTANT", "OK:MODE, CONSTANT"),
        ("MODE, STANDBY", "OK:MODE, STANDBY"),
    ];
    saying(Script::default(), &rows)
}

#[rstest]
#[case("23.5,45,CONSTANT,0", 23.5, Some(45.0))]
#[case("-10.2,,STANDBY,0", -10.2, None)]
#[case("-10.2,STANDBY,0", -10.2, None)]
#[case("23.5, 45, OFF, 0", 23.5, Some(45.0))]
fn reads_the_climate(#[case] reply: &str, #[case] air: f64, #[case] humidity: Option<f64>) {
    let script = saying(espec(), &[("MON?", reply)]);
    let mut chamber = script.chamber(KEYS).unwrap();
    assert_eq!(chamber.identity(), "Espec T,T,S2,160.0 (JLC 1.00)");
    assert_eq!(chamber.limits(), Ok(Some((Celsius(0.0), Celsius(60.0)))));
    assert_eq!(chamber.obstacle(), Ok(None));
    let climate = chamber.climate().unwrap();
    assert_eq!(climate.air, Some(Celsius(air)));
    assert_eq!(climate.set_point, Some(Celsius(25.0)));
    assert_eq!(climate.humidity, humidity.map(Humidity));
    assert_eq!(script.settings(), [""; 0]);
}

#[test]
fn sets_and_keeps_its_gaps() {
    let script = espec();
    let mut chamber = script.chamber(KEYS).unwrap();
    chamber.set_temperature(Celsius(25.0)).unwrap();
    assert_eq!(chamber.set_humidity(None), Ok(true));
    chamber.set_running(true).unwrap();
    assert_fails(
        chamber.set_temperature(Celsius(-10.0)),
        "holds 25.0, not -10.0",
    );
    assert_fails(
        chamber.set_humidity(Some(Humidity(30.0))),
        "holds OFF, not 30",
    );
    assert_fails(chamber.set_running(false), "holds CONSTANT, not STANDBY");
    let later = [
        ("TEMP?", "23.5,-10.0,60.0,-40.0"),
        ("HUMI?", "45,30,100,0"),
        ("MODE?", "STANDBY"),
    ];
    saying(script.clone(), &later);
    chamber.set_temperature(Celsius(-10.0)).unwrap();
    assert_eq!(chamber.set_humidity(Some(Humidity(30.0))), Ok(true));
    chamber.set_running(false).unwrap();
    assert!(script.least_gap(|_| true) >= Duration::from_millis(200));
    assert!(script.least_gap(|request| !request.contains(&b'?')) >= Duration::from_millis(500));
}

#[rstest]
fn a_refusal_keeps_its_reason(
    #[values("CMD ERR", "DATA OUT OF RANGE", "PROTECT ON", "CHB NOT READY", "NEW")] reason: &str,
) {
    let script = saying(espec(), &[("TEMP, S25.0", &format!("NA:{reason}"))]);
    assert_fails(
        script.chamber(KEYS).unwrap().set_temperature(Celsius(25.0)),
        reason,
    );
}

#[rstest]
#[case("23.5,45,RUN,0", "a stored program is running")]
#[case("23.5,45,STANDBY,2", "alarm 1, 7 is raised")]
fn names_an_obstacle(#[case] reply: &str, #[case] obstacle: &str) {
    let script = saying(espec(), &[("MON?", reply), ("ALARM?", "2,1,7")]);
    assert_eq!(
        script.chamber(KEYS).unwrap().obstacle().unwrap().unwrap(),
        obstacle
    );
}

#[rstest]
fn a_misshapen_line_is_no_reading(
    #[values(
        "235,45,OFF,0",
        "23.,45,OFF,0",
        "NaN,45,OFF,0",
        "923.5,45,OFF,0",
        "23.5,145,OFF,0",
        "23.5,45"
    )]
    reply: &str,
) {
    let script = saying(espec(), &[("MON?", reply)]);
    assert_fails(script.chamber(KEYS).unwrap().climate(), reply);
}

#[test]
fn a_dry_chamber_on_rs_485() {
    let rows = [
        ("1,TYPE?", "T,S2,160.0"),
        ("1,ROM?", "JLC 1.00"),
        ("1,MON?", "-10.2,,STANDBY,0"),
    ];
    let script = saying(Script::default(), &rows);
    let mut chamber = script.chamber("kind = 'espec'\naddress = 1").unwrap();
    assert_eq!(chamber.obstacle(), Ok(None));
    assert_eq!(chamber.set_humidity(None), Ok(false));
}

#[test]
fn a_reply_cannot_drive_the_terminal() {
    let script = saying(espec(), &[("TYPE?", "\x1b[2J")]);
    assert_fails(script.chamber(KEYS), r"\x1B[2J");
}
