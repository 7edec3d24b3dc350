//! The `--json` document of a run. Scripts read it, so a key is never renamed or removed.

use std::path::Path;

use inkbench_analysis::clauses::{Assessed, Qualification};
use inkbench_measure::{Run, Stop, StopCause};
use inkbench_report::{Digest, Test};
use serde_json::{Value, json};

use crate::output::JSON_FORMAT;

pub fn document(run: &Run, folder: &Path) -> Value {
    let header = &run.header;

    let digest = Digest::of(run);
    let mut document = json!({
        "format": JSON_FORMAT,
        "verdict": run.verdict(),
        "scope": run.scope(),
        "simulated": header.rig.simulated,
        "panel": header.panel.id,
        "serial": header.serial,
        "plan": header.plan,
        "rig": header.rig.name,
        "carrier": header.rig.carrier,
        "ambient_c": run.ambient,
        "stop": stop(run.stop.as_ref()),
        "not_observable": header.not_observable,
        "clauses": Qualification::of(run).map_or(json!([]), |it| clauses(&it)),
        "not_judged": {
            "tests": Value::from_iter(run.unjudged_tests()),
            "limits": Value::from_iter(run.unjudged_limits()),
        },
        "out": folder.to_string_lossy(),
        "tests": digest.without_points().map(test).collect::<Value>(),
    });
    if let Some(sweep) = &digest.sweep {
        super::sweep_json::extend(&mut document, sweep);
    }
    document
}

pub fn clauses(sheet: &Qualification<'_>) -> Value {
    let entry = |it: &Assessed<'_>| {
        json!({
            "section": it.clause.section,
            "title": it.clause.title,
            "status": it.status,
            "from_elsewhere": !it.outside.is_empty(),
        })
    };
    sheet.rows.iter().map(entry).collect()
}

fn test(test: &Test) -> Value {
    let result = &test.result;
    json!({
        "id": result.id,
        "verdict": result.verdict,
        "required": test.required,
        "why": test.why(),
        "hint": result.hint,
        "warnings": result.warnings,
        "measurements": result.measurements,
    })
}

pub fn stop(stop: Option<&Stop>) -> Option<Value> {
    stop.map(|stop| {
        let (cause, signal) = match stop.cause {
            StopCause::Signal(signal) => (json!("signal"), Some(signal)),
            cause => (json!(cause), None),
        };
        json!({ "cause": cause, "signal": signal, "message": stop.message, "hint": stop.hint })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::summary::tests::sample;

    #[test]
    fn a_stopped_run_lists_every_planned_test() {
        let run = document(&sample("stopped"), Path::new("out"));
        assert_eq!(run["verdict"], "inconclusive");
        assert_eq!(run["simulated"], true);
        assert_eq!(run["stop"]["cause"], "rig-fault");
        assert_eq!(run["tests"][3]["measurements"][0]["origin"], "field");
        assert_eq!(run["tests"][4]["id"], "busy/refresh");
        assert_eq!(run["tests"][4]["verdict"], "not-run");
        assert_eq!(run["tests"][4]["required"], true);
    }
}
