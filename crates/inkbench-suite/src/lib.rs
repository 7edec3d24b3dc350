//! Internal to inkbench: the conformance tests and their plans.
