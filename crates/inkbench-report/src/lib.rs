//! Internal to inkbench: HTML, plots, JUnit and CSV from records.
