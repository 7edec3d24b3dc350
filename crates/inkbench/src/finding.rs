use std::fmt;

use inkbench_check::Diagnostic;
use inkbench_measure::Severity;

/// One cause of trouble. It prints as a compiler's message does, with the lines that show it and the fix.
#[derive(Clone)]
pub struct Finding(pub(crate) inkbench_measure::Finding);

impl Finding {
    /// The rule's id, as `inkbench list rules` has it. `guard` is for what was kept from the panel.
    pub fn rule(&self) -> &str {
        &self.0.rule
    }

    /// Whether it is an error, and not only a warning.
    pub fn is_error(&self) -> bool {
        self.0.level == Severity::Error
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Diagnostic {
            finding: &self.0,
            source: "the driver's traffic",
        }
        .fmt(f)
    }
}

/// As `Display`, because this is what a failing test prints.
impl fmt::Debug for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
