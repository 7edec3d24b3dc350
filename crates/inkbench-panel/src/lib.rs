//! Internal to inkbench: datasheets as data, and a tracker of each controller's state.
