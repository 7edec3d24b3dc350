//! The trace format: what it reads, what it refuses, and that printing loses nothing.

use std::time::Duration;

use inkbench_measure::{AcRole, Frequency, Level};
use inkbench_trace::{Event, EventKind, Timing, Trace, Wire};
use proptest::prelude::*;
use rstest::rstest;

fn events(lines: &str) -> Vec<(Option<Duration>, EventKind)> {
    let trace: Trace = format!("inkbench trace 1\n{lines}").parse().unwrap();
    trace
        .events
        .into_iter()
        .map(|event| (event.time, event.kind))
        .collect()
}

#[test]
fn every_kind_of_line_prints_as_it_was_written() {
    let text = "inkbench trace 1
panel ed029tc1
wire 3
simulated
sampled 100ns
# a note
0             rst low
10ms          clock 4MHz
10ms          slack 1.2ms
20.1ms        cmd 06 17 17 17 FF*4736 00 01 02 03 04 05 06 07 08 09 0A 0B
              data 0C
20.100001ms   busy low within 100us
21ms          timing write-period 62.5ns +- 2ns
ram 13 4736 bytes hash 00112233aabbccdd
read 02
i2c 4F write 00 restart
i2c 4F read C9 20 nack
lm75 4F -54.875C
i2c 3C write nack 00*5 cut
probe on
stress off
12.5s         power off
cut
end
";
    assert_eq!(text.parse::<Trace>().unwrap().to_string(), text);
}

#[rstest]
#[case("20.5ms cmd 06 0A FF FF")]
#[case("20.5 ms  CMD 0x06, 0x0a, ff*2,  # booster")]
#[case("20,5ms\tcmd\t6 A FF * 2\r")]
#[case("20500µs cmd 06\n\n   data 0A\ndata FF;FF")]
#[case("\u{a0}0.0205S cmd 0X06 0A,FF,FF")]
fn a_line_reads_alike_however_it_is_typed(#[case] text: &str) {
    let command = EventKind::Command {
        opcode: 6,
        data: vec![10, 255, 255],
    };
    assert_eq!(
        events(text),
        [(Some(Duration::from_micros(20_500)), command)]
    );
}

#[rstest]
#[case("cmd 1G", "`1G` cannot be read", "hexadecimal")]
#[case("cmd 10 123", "`123` cannot be read", "hexadecimal")]
#[case("cmd", "is incomplete", "hexadecimal")]
#[case("cmd 10 FF*0", "`0` cannot be read", "count")]
#[case("cmd 10 FF*4,736", "`736` cannot be read", "hexadecimal")]
#[case("cmd 10 FF*16777217", "cannot be read", "limit of 16777216")]
#[case(
    "cmd 10 00*16777216 00*16777216 00*16777216 00*16777216 00",
    "limit of 64 MiB",
    "split"
)]
#[case("bussy low", "`bussy` is not expected", "did you mean `busy`?")]
#[case("rst 0", "`0` is not expected", "low, high")]
#[case("rst low high", "one word too many", "line of its own")]
#[case("10 cmd 12", "`10` cannot be read", "ns, us, ms or s")]
#[case("-1ms cmd 12", "`-1ms` cannot be read", "ns, us, ms or s")]
#[case("1,000ms cmd 12", "decimals or thousands", "decimal point")]
#[case(
    "2ms cmd 12\n1ms end",
    "time goes back from 2ms to 1ms",
    "from the start"
)]
#[case("cmd 12\npanel gde029", "out of place", "before the first event")]
#[case("5ms", "is incomplete", "cmd, data")]
fn a_mistake_is_named_with_its_line(#[case] text: &str, #[case] cause: &str, #[case] help: &str) {
    let error = format!("inkbench trace 1\n{text}")
        .parse::<Trace>()
        .unwrap_err();
    assert_eq!(error.line(), Some(1 + text.lines().count()));
    assert!(error.to_string().contains(cause), "{error}");
    assert!(
        error.advice().unwrap().contains(help),
        "{:?}",
        error.advice()
    );
}

#[rstest]
#[case("", "is empty")]
#[case("cmd 12", "not the first line")]
#[case("inkbench trace 2", "has format 2")]
fn the_first_line_gives_the_version(#[case] text: &str, #[case] cause: &str) {
    assert!(
        text.parse::<Trace>()
            .unwrap_err()
            .to_string()
            .contains(cause)
    );
}

fn any_kind() -> impl Strategy<Value = EventKind> {
    let bytes = || {
        prop::collection::vec((any::<u8>(), 1..9_usize), 0..40).prop_map(|runs| {
            runs.into_iter()
                .flat_map(|(byte, count)| vec![byte; count])
                .collect::<Vec<_>>()
        })
    };
    prop_oneof![
        (any::<u8>(), bytes()).prop_map(|(opcode, data)| EventKind::Command { opcode, data }),
        bytes().prop_map(EventKind::Data),
        bytes().prop_map(EventKind::Read),
        (any::<bool>(), 0..1_u64 << 40).prop_map(|(high, ns)| EventKind::Busy {
            level: Level::from(high),
            within: Duration::from_nanos(ns)
        }),
        (1..999_u32).prop_map(|n| EventKind::Clock(Frequency::from_hz(30e6 / f64::from(n)))),
        (0.0..1e6).prop_map(|ns| EventKind::Timing(Timing {
            role: AcRole::ClockToCs,
            ns,
            uncertainty_ns: ns / 3.0
        })),
        "[a-z#]{0,9}".prop_map(EventKind::Note),
    ]
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn printing_loses_nothing(steps in prop::collection::vec((0..1_u64 << 42, any_kind()), 0..12)) {
        let mut time = Duration::ZERO;
        let events = steps.into_iter().map(|(ns, kind)| {
            time += Duration::from_nanos(ns >> (ns % 42));
            Event::at(time, kind)
        });
        let trace = Trace { wire: Wire::Three, events: events.collect(), ..Trace::default() };
        let mut read: Trace = trace.to_string().parse().unwrap();
        read.events.iter_mut().for_each(|event| event.line = None);
        prop_assert_eq!(read, trace);
    }

    #[test]
    fn no_text_makes_the_parser_panic(text in "((cmd|busy|clock|timing|ram|low|within|ms|µ|[0-9]{1,3}|FF|[*,.#]|\u{a0}|\n) ?){0,12}") {
        let outcome = format!("inkbench trace 1\n{text}").parse::<Trace>();
        prop_assert!(outcome.err().is_none_or(|error| error.line().is_some()));
    }
}
