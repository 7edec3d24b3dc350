//! The cells of one line, and the levels in them.

use std::ops::Range;

/// Where each cell's text lies in the line, without the spaces and quotes around it.
pub(super) fn split(line: &[u8], separator: u8) -> impl Iterator<Item = Range<usize>> {
    let (mut quoted, mut start) = (false, 0);
    let ends = move |&byte: &u8| {
        quoted ^= byte == b'"';
        byte == separator && !quoted
    };
    line.split(ends).map(move |cell| {
        let is_text = |byte: &u8| !byte.is_ascii_whitespace() && !matches!(byte, b'"' | 0x1A);
        let first = cell.iter().position(is_text).unwrap_or(0);
        let end = cell.iter().rposition(is_text).map_or(0, |last| last + 1);
        let text = start + first..start + end;
        start += cell.len() + 1;
        text
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Low,
    High,
    /// Logic 2 writes `X` where it has no data.
    Unknown,
}

impl Level {
    pub fn of(cell: &[u8]) -> Option<Self> {
        match cell {
            b"0" => Some(Self::Low),
            b"1" => Some(Self::High),
            b"X" | b"x" => Some(Self::Unknown),
            // A spreadsheet's number format adds decimals.
            [digit @ (b'0' | b'1'), b'.' | b',', decimals @ ..] => {
                let zeros = decimals.strip_suffix(b"E+00").unwrap_or(decimals);
                Self::of(&[*digit]).filter(|_| zeros.iter().all(|it| *it == b'0'))
            }
            _ => None,
        }
    }
}
