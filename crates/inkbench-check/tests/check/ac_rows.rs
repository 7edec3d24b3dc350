//! Every AC row of every panel, from the edges of a capture that is made to sit at its limit.

use inkbench_measure::{AcRole, AcRow, Judgement, Status};
use inkbench_panel::Panel;
use rstest::rstest;

use crate::sampling::{Analyser, CS, DC, Edge, READ, SCK, SDA};
use crate::{PANELS, outcome, panel};

/// Far inside every sheet's limits.
const AMPLE_NS: u64 = 2000;

/// A command and a byte that is read, one frame each, in which `role` lasts `ns`.
fn edges(role: AcRole, ns: u64) -> Vec<Edge> {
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
    edges
}

fn judgement(panel: &Panel, role: AcRole, ns: u64, sample_ns: u64) -> Judgement {
    let trace = Analyser::every(sample_ns).capture(&edges(role, ns));
    inkbench_check::judge_by(&trace.unwrap(), panel, &crate::only("spi-timing"))
}

/// The role's row, and what the rule said, when the edges are sampled every `sample_ns`.
fn judged(panel: &Panel, role: AcRole, ns: u64, sample_ns: u64) -> (AcRow, String) {
    let judgement = judgement(panel, role, ns, sample_ns);
    let row = panel.ac.iter().position(|row| row.role == role).unwrap();
    (judgement.ac[row].clone(), outcome(&judgement, "spi-timing"))
}

#[rstest]
fn each_row_passes_fails_or_cannot_tell(#[values(0, 1, 2, 3, 4, 5)] index: usize) {
    let panel = panel(PANELS[index]);
    let hosts = panel.ac.iter().filter(|row| row.role < AcRole::Rise);
    assert!(hosts.clone().count() >= 9);
    for sheet in hosts {
        let (role, min) = (sheet.role, sheet.limit.min.unwrap() as u64);
        let (inside, _) = judged(&panel, role, min + 1, 1);
        assert_eq!(
            (
                inside.status,
                inside.value_ns,
                inside.margin_ns,
                inside.note
            ),
            (Status::Pass, Some(min as f64 + 1.0), Some(1.0), None),
            "{role:?}"
        );
        let (outside, said) = judged(&panel, role, min - 2, 1);
        assert_eq!(outside.margin_ns, Some(-2.0), "{role:?}");
        let at_ns = (outside.time_s.unwrap() * 1e9).round() as u64;
        let has_edge = |ns| edges(role, min - 2).iter().any(|edge| edge.0 == ns);
        assert!(has_edge(at_ns) && has_edge(at_ns + 2 - min), "{outside:?}");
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

        // The rate that it names settles every time that is over two of its samples from the limit.
        let sample_ns = ((1e3 / coarse.resample_mhz.unwrap()) as u64).max(1);
        assert!(sample_ns <= 5, "{role:?}");
        let again = [min + 2 * sample_ns, min - 2 * sample_ns - 1];
        let again = again.map(|ns| judged(&panel, role, ns, sample_ns).0.status);
        assert_eq!(again, [Status::Pass, Status::Fail], "{role:?}");
    }
}

#[test]
fn a_read_with_a_row_of_its_own_is_not_held_to_the_writes() {
    // The SSD1680 asks for 65 ns of chip select hold after a write, and 50 ns after a read.
    let judgement = judgement(&panel("epd2in9-v2"), AcRole::ReadCsHold, 55, 1);
    assert_eq!(outcome(&judgement, "spi-timing"), "pass");
}

#[rstest]
#[case("gde029", AcRole::Rise, false, "oscilloscope")]
#[case("gde029", AcRole::Fall, false, "oscilloscope")]
#[case("ed029tc1", AcRole::Access, true, "the panel's own output")]
#[case("ed029tc1", AcRole::OutputHold, true, "the panel's own output")]
fn a_row_that_is_not_the_hosts_or_that_no_analyser_sees_says_so(
    #[case] id: &str,
    #[case] role: AcRole,
    #[case] measured: bool,
    #[case] note: &str,
) {
    let (row, _) = judged(&panel(id), role, 0, 1);
    assert_eq!(
        (row.status, row.value_ns.is_some()),
        (Status::Unjudged, measured)
    );
    assert!(row.note.unwrap().contains(note));
}
