//! Internal to inkbench: rules that judge a trace.
