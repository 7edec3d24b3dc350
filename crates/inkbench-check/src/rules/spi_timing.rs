//! `spi-timing`: the bus against the sheet's AC table.

use std::collections::BTreeMap;

use inkbench_measure::{AcBasis, AcRole, AcRow, Frequency, Limit, Origin, Status, number};
use inkbench_panel::AcLimit;
use inkbench_panel::memory::Memory;
use inkbench_trace::{EventKind, Timing, Wire};

use crate::context::{Context, Moment};
use crate::fault::Fault;
use crate::outcome::Outcome;
use crate::rule::{Check, Cites, Knowledge, Rule};

pub const RULE: Rule = Rule {
    id: "spi-timing",
    level: "warning",
    summary: "the bus is faster than the sheet's AC table allows",
    trigger: "The clock is faster than the datasheet's limit, or another row of the AC timing table is not \
        met: clock high and low times, chip select high time, or a setup or hold time. If the datasheet \
        has only one clock limit, that limit applies to reads too. All the rows that are not met are \
        reported in one finding.",
    allowed: "A margin smaller than one sample of the capture is inconclusive. Rise and fall times need an \
        oscilloscope, and are not judged. Nor is the panel's own output timing. The clock rate is never \
        guessed from a trace's timestamps.",
    needs: "A capture of the pins. A `clock` line in a trace is enough to judge the clock period, but no \
        other row.",
    symptom: "stray pixels, worse with long wires",
    fix: "Lower the SPI clock, or add a delay around chip select and D/C.",
    cites: Cites::Nothing,
    start: || Box::new(SpiTiming::default()),
    knows: Knowledge::CommandSet,
    ..Rule::USUAL
};

/// The worst case of one role, and the event that shows it.
#[derive(Clone, Copy)]
struct Worst {
    timing: Timing,
    event: usize,
    basis: AcBasis,
}

#[derive(Default)]
struct SpiTiming {
    /// The stated clock, and the event that states it.
    clock: Option<(Frequency, usize)>,
    worst: BTreeMap<AcRole, Worst>,
    from_edges: bool,
}

impl Check for SpiTiming {
    fn step(&mut self, context: &Context, step: &Moment, _: &mut Outcome) {
        let stated = |role| {
            let (rate, stated) = self.clock?;
            // A clock that was set under stress is a fault only where it is used afterwards.
            let event = if context.exempt[stated] {
                step.index
            } else {
                stated
            };
            Some(Worst {
                timing: Timing {
                    role,
                    ns: rate.period_ns(),
                    uncertainty_ns: 0.0,
                },
                event,
                basis: AcBasis::Met,
            })
        };
        let seen = match step.kind {
            EventKind::Clock(rate) => return self.clock = Some((*rate, step.index)),
            EventKind::Command { .. } | EventKind::Data(_) | EventKind::Ram { .. } => {
                stated(AcRole::WritePeriod)
            }
            EventKind::Read(_) => stated(AcRole::ReadPeriod),
            &EventKind::Timing(timing) => Some(Worst {
                timing,
                event: step.index,
                basis: AcBasis::Measured,
            }),
            _ => None,
        };
        let Some(seen) = seen.filter(|_| !step.exempt) else {
            return;
        };
        self.from_edges |= seen.basis == AcBasis::Measured;
        let role = governing(seen.timing.role, &context.panel.ac);
        let kept = self.worst.entry(role).or_insert(seen);
        let longer = seen.timing.ns.total_cmp(&kept.timing.ns);
        if if role == AcRole::Access {
            longer.is_gt()
        } else {
            longer.is_lt()
        } {
            *kept = seen;
        }
    }

    fn finish(&mut self, context: &Context, _: &Memory, outcome: &mut Outcome) {
        if self.worst.is_empty() {
            return outcome.skip("it needs a capture of the pins, or a `clock` line in the trace");
        }
        let mut missed = Vec::new();
        for sheet in &context.panel.ac {
            let mut row = self.blank_row(sheet, context.trace.wire);
            if let Some(&worst) = self.worst.get(&sheet.role) {
                fill(&mut row, sheet.role, worst, context);
                if matches!(row.status, Status::Fail | Status::Warning) {
                    missed.push((sheet, worst));
                }
            }
            outcome.ac.push(row);
        }
        outcome.report(fault(&missed));
        if let Some(doubt) = doubt(&outcome.ac) {
            outcome.doubts.push(doubt);
        }
    }
}

impl SpiTiming {
    fn blank_row(&self, sheet: &AcLimit, wire: Wire) -> AcRow {
        let shown_by_clock = matches!(sheet.role, AcRole::WritePeriod | AcRole::ReadPeriod);
        let (basis, note) = match sheet.role {
            AcRole::Rise | AcRole::Fall => (AcBasis::NeedsAnalyser, "needs an oscilloscope"),
            AcRole::DcSetup | AcRole::DcHold if wire == Wire::Three => {
                (AcBasis::NotExercised, "a 3-wire bus has no D/C pin")
            }
            _ if self.from_edges || shown_by_clock => {
                (AcBasis::NotExercised, "not seen in this traffic")
            }
            _ => (AcBasis::NeedsAnalyser, "needs a logic analyser"),
        };
        AcRow {
            symbol: sheet.symbol.clone(),
            parameter: sheet.parameter.clone(),
            limit: sheet.limit.clone(),
            basis,
            value_ns: None,
            uncertainty_ns: None,
            margin_ns: None,
            resample_mhz: None,
            time_s: None,
            status: Status::Unjudged,
            note: Some(note.to_owned()),
        }
    }
}

/// Gives a row its worst case, and judges the whole range in which the true time lies.
fn fill(row: &mut AcRow, role: AcRole, worst: Worst, context: &Context) {
    let Timing {
        ns, uncertainty_ns, ..
    } = worst.timing;
    let margins = [
        row.limit.min.map(|min| ns - min),
        row.limit.max.map(|max| max - ns),
    ];
    let margin = margins.into_iter().flatten().reduce(f64::min);
    row.basis = worst.basis;
    (row.value_ns, row.uncertainty_ns) = (Some(ns), Some(uncertainty_ns));
    row.margin_ns = margin.map(|ns| (ns * 1e3).round() / 1e3);
    row.time_s = context.times.at(worst.event).map(|time| time.as_secs_f64());
    if matches!(role, AcRole::Access | AcRole::OutputHold) {
        row.note = Some("the panel's own output, which depends on its load".to_owned());
        return;
    }
    let (low, high) = ((ns - uncertainty_ns).max(0.0), ns + uncertainty_ns);
    // Even a limit that is only assumed is missed only when that is proven.
    let firm = Limit {
        origin: Origin::Sheet,
        ..row.limit.clone()
    };
    row.status = match firm.judge(low, high) {
        Status::Fail => row.limit.judge(low, high),
        // An edge that was lost can only have made the true time shorter.
        Status::Pass if context.undersampled.is_some() => Status::Inconclusive,
        status => status,
    };
    row.note = None;
    if row.status == Status::Inconclusive {
        let rate = settling_rate(worst.timing, &row.limit);
        row.resample_mhz = Some(rate.hz() / 1e6);
        // The next measurement may be a sample off, and is then uncertain by a sample more.
        row.note = Some(format!(
            "sample at {rate}, which settles it unless it is within {} ns of the limit",
            number(2.0 * rate.period_ns())
        ));
    }
}

/// Where a sheet has no row for reads, that for writes holds for both.
fn governing(role: AcRole, table: &[AcLimit]) -> AcRole {
    match role {
        _ if table.iter().any(|row| row.role == role) => role,
        AcRole::ReadPeriod => AcRole::WritePeriod,
        AcRole::ReadHigh => AcRole::WriteHigh,
        AcRole::ReadLow => AcRole::WriteLow,
        AcRole::ReadCsSetup => AcRole::CsSetup,
        AcRole::ReadCsHold => AcRole::CsHold,
        AcRole::ReadCsHigh => AcRole::CsHigh,
        _ => role,
    }
}

/// A round rate, at least twice the capture's, with two samples in the margin that was seen. That
/// margin is itself uncertain, so it is taken as a tenth to a half of the limit.
fn settling_rate(seen: Timing, limit: &Limit) -> Frequency {
    let bound = limit.min.or(limit.max).unwrap_or(seen.ns);
    let margin = (seen.ns - bound).abs().max(bound / 10.0).min(bound / 2.0);
    let hz = 2e9 / margin.min(seen.uncertainty_ns).max(1e-3);
    let decade = 10_f64.powf(hz.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|step| step * decade >= hz)
        .unwrap_or(10.0);
    Frequency::from_hz(step * decade)
}

fn doubt(rows: &[AcRow]) -> Option<String> {
    let unsure = || rows.iter().filter(|row| row.resample_mhz.is_some());
    let fastest = unsure()
        .filter_map(|row| row.resample_mhz)
        .reduce(f64::max)?;
    let symbols: Vec<_> = unsure().map(|row| row.symbol.as_str()).collect();
    Some(format!(
        "the capture is too coarse to judge {}; sample at {} or more",
        symbols.join(", "),
        Frequency::from_mhz(fastest)
    ))
}

/// A clock that is too fast misses several rows, so it leads and the others are named after it.
fn fault(missed: &[(&AcLimit, Worst)]) -> Option<Fault> {
    let is_period =
        |sheet: &AcLimit| matches!(sheet.role, AcRole::WritePeriod | AcRole::ReadPeriod);
    let &(sheet, Worst { timing, event, .. }) = missed
        .iter()
        .find(|(sheet, _)| is_period(sheet))
        .or(missed.first())?;
    let mut measured = format!("{} ns", number(timing.ns));
    if timing.uncertainty_ns > 0.0 {
        measured += &format!(" ± {} ns", number(timing.uncertainty_ns));
    }
    let mut message = format!(
        "{} ({}) is {measured}, and must be {}",
        sheet.symbol, sheet.parameter, sheet.limit
    );
    let others: Vec<_> = missed
        .iter()
        .map(|(other, _)| other.symbol.as_str())
        .filter(|other| *other != sheet.symbol)
        .collect();
    if !others.is_empty() {
        message += &format!("; also missed: {}", others.join(", "));
    }
    let rate = |period_ns: f64| Frequency::from_hz(1e9 / period_ns);
    let hint = match (sheet.limit.min, sheet.role) {
        (Some(min), _) if is_period(sheet) => format!(
            "the clock runs at {}; lower it to {} or less",
            rate(timing.ns),
            rate(min)
        ),
        (_, AcRole::DataSetup | AcRole::DataHold) => {
            "use SPI mode 0, in which data changes as the clock falls, or lower the clock"
                .to_owned()
        }
        (_, AcRole::WriteHigh | AcRole::WriteLow | AcRole::ReadHigh | AcRole::ReadLow) => {
            "lower the clock, or even out its duty cycle".to_owned()
        }
        _ => "flush the bus and add a short delay around each change of chip select and D/C"
            .to_owned(),
    };
    Some(Fault {
        section: sheet.limit.section.clone(),
        ..Fault::warning(event, message, hint).showing(missed.iter().map(|(_, worst)| worst.event))
    })
}
