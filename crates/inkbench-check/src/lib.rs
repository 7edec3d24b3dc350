//! Internal to inkbench: rules that judge a trace.
//!
//! A trace is read twice: once to find its BUSY periods, which takes hindsight, and once to show
//! each event to every rule, together with what the controller's state was before it.

mod busy;
mod context;
mod diagnostic;
mod golden;
mod judge;
mod rule;
mod rules;
mod times;

pub use diagnostic::Diagnostic;
pub use golden::golden;
pub use judge::{judge, judge_allowing, verdict};
pub use rule::Rule;
pub use rules::RULES;
