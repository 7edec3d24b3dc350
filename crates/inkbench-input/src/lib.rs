//! Internal to inkbench: reads users' text files and points at their mistakes.
