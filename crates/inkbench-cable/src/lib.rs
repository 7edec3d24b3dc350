//! Internal to inkbench: the seams to USB and to the clock.
