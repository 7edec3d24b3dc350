//! Internal to inkbench: units, limits, verdicts and records.
