//! The most that is read. `docs/traces.md` and `docs/captures.md` state each of these.

pub const MAX_TRACE_FILE_BYTES: u64 = 128 << 20;
/// Bytes on the wire in one trace or capture, with runs expanded.
pub const MAX_WIRE_BYTES: usize = 64 << 20;
pub const MAX_RUN: usize = 1 << 24;
pub const MAX_EVENTS: usize = 4_000_000;

/// The deepest DSLogic records 16 Gi samples.
pub const MAX_DSL_SAMPLES: u64 = 1 << 34;
/// DSView writes blocks of 2 MiB.
pub const MAX_DSL_BLOCK_BYTES: u64 = 8 << 20;
/// The samples of a sigrok capture, inflated.
pub const MAX_SR_BYTES: u64 = 32 << 30;
pub const MAX_SR_UNIT_BYTES: usize = 128;
pub const MAX_VCD_CHANNELS: usize = 50_000;
pub const MAX_VCD_WORD_BYTES: usize = 256 << 10;

/// Channels in a CSV or in Saleae's formats.
pub const MAX_CHANNELS: usize = 64;
pub const MAX_CSV_LINE_BYTES: usize = 64 << 10;
/// Comments, titles and blank lines ahead of a CSV's first row.
pub const MAX_CSV_TITLE_LINES: usize = 1000;
/// An edge takes a byte or more, and this many clock edges carry [`MAX_WIRE_BYTES`].
pub const MAX_SAL_CHANNEL_BYTES: u64 = 1 << 30;
pub const MAX_SAL_META_BYTES: u64 = 8 << 20;
