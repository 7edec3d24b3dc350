//! Internal to inkbench: an emulated FT232H and the silicon behind it.
