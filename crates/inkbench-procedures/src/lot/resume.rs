//! Whether a command may go on with the lot that its folder holds.

use std::path::Path;

use inkbench_analysis::lot::Tally;
use inkbench_input::InputError;
use inkbench_input::visible_serial;
use inkbench_measure::Lot;
use inkbench_measure::{RECORDS_FILE, Record, RecordVisitor, visit_records};
use inkbench_suite::Plan;

use super::intake::Intake;

/// `lot` is the stored one.
pub fn refuse_another(lot: &Lot, wanted: &Lot) -> Result<(), InputError> {
    let paperwork = [
        ("supplier", &lot.supplier, &wanted.supplier),
        ("order", &lot.order, &wanted.order),
        ("date code", &lot.date_code, &wanted.date_code),
    ];
    let changed = paperwork.into_iter().find_map(|(fact, was, now)| {
        let now = now.clone().filter(|now| Some(now) != was.as_ref())?;
        Some((fact, was.clone().unwrap_or_default(), now))
    });
    let filters = [
        ("--pattern", &lot.pattern, &wanted.pattern),
        ("--packing-list", &lot.packing_list, &wanted.packing_list),
    ];
    let dropped = filters.into_iter().find_map(|(flag, was, now)| {
        let was = was.clone().filter(|_| now.is_none())?;
        Some((flag, was, "none".to_owned()))
    });
    let picked = |lot: &Lot| match lot.picked.is_empty() {
        true => "chosen by the inspector".to_owned(),
        false => "picked by --draw".to_owned(),
    };
    let redrawn = (lot.picked.is_empty() && !wanted.picked.is_empty())
        .then(|| ("sample", picked(lot), picked(wanted)));
    let plans = |(fact, was, now)| match fact {
        "plan's fingerprint" => (
            "plan",
            format!("{} ({was})", lot.plan),
            format!("{} ({now})", wanted.plan),
        ),
        _ => (fact, was, now),
    };
    let conflict = lot.conflict(wanted).map(plans);
    let fingerprints = (lot.packing_fingerprint.as_ref()).zip(wanted.packing_fingerprint.as_ref());
    let listed = |lot: &Lot, fingerprint| {
        format!(
            "{} ({fingerprint})",
            lot.packing_list.as_deref().unwrap_or_default()
        )
    };
    let relisted = (fingerprints.filter(|(was, now)| was != now))
        .map(|(was, now)| ("packing list", listed(lot, was), listed(wanted, now)));
    if let Some((fact, was, now)) = conflict.or(changed).or(dropped).or(redrawn).or(relisted) {
        let cause = format!("this lot's {fact} is `{was}`, and this command's is `{now}`");
        return Err(InputError::new(cause).with_help(
            "to resume the lot, run the same command as before; to start a new lot, give another name or --out",
        ));
    }

    Ok(())
}

/// Refuses a packing list or a pattern that would have turned away a panel which is already drawn.
pub fn refuse_strangers(tally: &Tally<'_>, intake: &Intake) -> Result<(), InputError> {
    let drawn = tally.panels.iter().map(|panel| panel.serial);
    for serial in drawn.chain(tally.lot.picked.iter().map(String::as_str)) {
        // A second panel with one label has ` #` and a number after it.
        let label = serial.rsplit_once(" #").map_or(serial, |(label, _)| label);
        if let Some(why) = intake
            .refusal(label)
            .and(intake.refusal(&visible_serial(serial)))
        {
            let cause = format!("`{serial}` is in this lot's sample, but {why}");
            return Err(InputError::new(cause).with_help("to resume, give the same --packing-list and --pattern as before; to start a new lot, give another name or --out"));
        }
    }
    Ok(())
}

/// The built-in plan that the lot in this folder was begun with.
pub fn recorded_plan(folder: &Path) -> Option<String> {
    struct First(Option<String>);
    impl RecordVisitor for First {
        fn record(&mut self, _: usize, record: Record) -> Result<(), InputError> {
            if let Record::Lot(lot) = record {
                self.0 = Some(lot.plan);
            }
            Err(InputError::new("the rest is not needed"))
        }
    }
    let mut first = First(None);
    let _ = visit_records(&folder.join(RECORDS_FILE), &mut first);
    let recorded = first.0?;
    let mut names = Plan::built_in().map(|plan| plan.name);
    names.find(|name| recorded.split(", ").next() == Some(name))
}
