//! Every AC row of every panel, from the edges of a capture that is made to sit at its limit.

use inkbench_measure::{AcRole, AcRow, Frequency, Status};
use inkbench_panel::Panel;
use inkbench_trace::{Protocol, Recording, VcdOrigin, VcdWriter};
use rstest::rstest;

use crate::{outcome, panel};

const CHANNELS: [(&str, bool); 4] = [("sck", false), ("sda", false), ("cs", true), ("dc", true)];
const SCK: usize = 0;
const SDA: usize = 1;
const CS: usize = 2;
const DC: usize = 3;
const READ: u8 = 0x55;
/// Far inside every sheet's limits.
const AMPLE_NS: u64 = 2000;

/// A command and a byte that is read, one frame each, in which `role` lasts `ns`.
fn edges(role: AcRole, ns: u64) -> Vec<(u64, usize, bool)> {
    use AcRole::*;
    let for_reads = matches!(
        role,
        ReadPeriod | ReadHigh | ReadLow | ReadCsSetup | ReadCsHold | ReadCsHigh
    );
    let mut edges = Vec::new();
    let mut now = AMPLE_NS;
    for (frame, is_data) in [false, true, false].into_iter().enumerate() {
        let set = |roles: &[AcRole]| (roles.contains(&role) && is_data == for_reads).then_some(ns);
        let period = set(&[WritePeriod, ReadPeriod]);
        let high = set(&[WriteHigh, ReadHigh])
            .or(period.map(|ns| ns / 2))
            .unwrap_or(AMPLE_NS);
        let low = set(&[WriteLow, ReadLow])
            .or(period.map(|ns| ns - high))
            .unwrap_or(AMPLE_NS);
        let setup = set(&[DataSetup])
            .or(set(&[DataHold]).map(|ns| high + low - ns))
            .unwrap_or(low);
        now +=
            set(&[CsHigh, ReadCsHigh]).unwrap_or(AMPLE_NS) + if frame == 0 { AMPLE_NS } else { 0 };
        edges.push((now, CS, false));
        let first_rise = now + set(&[CsSetup, ReadCsSetup]).unwrap_or(2 * AMPLE_NS);
        let rise = |bit: u64| first_rise + bit * (high + low);
        for bit in 0..8 {
            let level = READ << bit & 0x80 != 0;
            edges.extend([
                (rise(bit) - setup, SDA, level),
                (rise(bit), SCK, true),
                (rise(bit) + high, SCK, false),
            ]);
        }
        edges.push((set(&[DcSetup]).map_or(now, |ns| rise(7) - ns), DC, is_data));
        edges.extend(set(&[DcHold]).map(|ns| (rise(7) + ns, DC, !is_data)));
        let hold = set(&[CsHold, ReadCsHold]).or(set(&[ClockToCs]).map(|ns| high + ns));
        now = rise(7) + hold.unwrap_or(2 * AMPLE_NS);
        edges.push((now, CS, true));
        now += if hold.is_some() { high } else { 0 };
    }
    edges.sort_by_key(|&(time, ..)| time);
    edges
}

/// The role's row, and what the rule said, when the edges are sampled every `sample_ns`.
fn judged(panel: &Panel, role: AcRole, ns: u64, sample_ns: u64) -> (AcRow, String) {
    let origin = VcdOrigin::Sampled(Some(Frequency::from_hz(1e9 / sample_ns as f64)));
    let mut vcd = VcdWriter::with_origin(Vec::new(), &CHANNELS, origin).unwrap();
    for (time, channel, high) in edges(role, ns) {
        vcd.set(time.next_multiple_of(sample_ns), channel, high)
            .unwrap();
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, vcd.finish(0).unwrap()).unwrap();
    let Ok(Recording::Capture(mut capture)) = Recording::open(file.path()) else {
        panic!("not a capture")
    };
    let wiring = capture.wiring(&Default::default()).unwrap();
    let protocol = Protocol {
        read_opcodes: vec![READ],
    };
    let judgement = inkbench_check::judge_by(
        &capture.decode(&wiring, &protocol).unwrap().trace,
        panel,
        &crate::only("spi-timing"),
    );
    let row = panel.ac.iter().position(|row| row.role == role).unwrap();
    (judgement.ac[row].clone(), outcome(&judgement, "spi-timing"))
}

#[rstest]
fn each_row_passes_fails_or_cannot_tell(
    #[values(
        "ed029tc1",
        "ed013tc1",
        "gde029",
        "epd2in9",
        "tink-epd29a01",
        "epd2in9-v2"
    )]
    id: &str,
) {
    let panel = panel(id);
    let hosts = panel.ac.iter().filter(|row| row.role < AcRole::Rise);
    assert!(hosts.clone().count() >= 9);
    for sheet in hosts {
        let (role, min) = (sheet.role, sheet.limit.min.unwrap() as u64);
        let (inside, _) = judged(&panel, role, min + 1, 1);
        assert_eq!(
            (inside.status, inside.value_ns, inside.note),
            (Status::Pass, Some(min as f64 + 1.0), None),
            "{role:?}"
        );
        let (outside, said) = judged(&panel, role, min - 2, 1);
        assert!(
            outside.status == Status::Fail && said.starts_with("warning"),
            "{outside:?} {said}"
        );
        let (coarse, said) = judged(&panel, role, min, 10);
        assert!(
            coarse.status == Status::Inconclusive && said.ends_with("inconclusive"),
            "{coarse:?} {said}"
        );
        assert!(coarse.note.unwrap().starts_with("sample at "));
    }
}
