//! Internal to inkbench: the FT232H rig, its guard, recorder and safe state.
