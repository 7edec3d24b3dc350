//! Internal to inkbench: the trace format, capture readers and the SPI decoder.
