use std::sync::Arc;

use inkbench_measure::Judgement;
use inkbench_panel::Panel;
use inkbench_trace::Trace;

/// What a driver did on a bench, and what the rules make of it.
#[must_use = "nothing is judged until `assert_conforms` is called"]
pub struct Run {
    trace: Trace,
    panel: Arc<Panel>,
    judgement: Judgement,
    refusals: Vec<String>,
}

impl Run {
    pub(crate) fn new(trace: Trace, panel: Arc<Panel>, refusals: Vec<String>) -> Self {
        let judgement = inkbench_check::judge(&trace, &panel);
        Self {
            trace,
            panel,
            judgement,
            refusals,
        }
    }

    /// Passes only if the driver sent something, broke no rule, and had nothing refused by the guard.
    ///
    /// # Panics
    ///
    /// Otherwise, with each error and its fix.
    #[track_caller]
    pub fn assert_conforms(&self) {
        let refused = self
            .refusals
            .iter()
            .map(|what| format!("the guard refused {what}"));
        let errors = self.judgement.errors().map(|finding| {
            format!(
                "error[{}]: {}\n  help: {}",
                finding.rule, finding.message, finding.hint
            )
        });
        let mut faults: Vec<_> = refused.chain(errors).collect();
        if self.judgement.commands == 0 {
            faults.push("the driver sent no command, so there is nothing to judge".to_owned());
        }
        let rig = if self.trace.simulated {
            "simulated"
        } else {
            "real"
        };
        assert!(
            faults.is_empty(),
            "the driver does not conform on a {rig} {}:\n{}",
            self.panel.id,
            faults.join("\n")
        );
    }

    /// The trace without what varies from run to run, for a snapshot.
    pub fn golden(&self) -> String {
        inkbench_check::golden(&self.trace, &self.panel)
    }
}
