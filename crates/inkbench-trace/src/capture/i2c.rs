//! The I²C decoder. SDA makes a START or a STOP only between two samples with SCL high: edges in
//! one sample have no order, so a change beside a clock edge is data.

use super::timebase::time_of;
use super::{Change, Fault, Role, Sink};
use crate::limits::{MAX_EVENTS, MAX_WIRE_BYTES};
use crate::{Ending, Event, EventKind, Transfer};

/// Eight bits and the acknowledge.
const CLOCKS_A_BYTE: u8 = 9;
/// So many changes show whether a bus is I²C.
const CHANGES_TO_TELL: usize = 20_000;

pub(super) struct Decoder {
    /// The clock, then data.
    wires: [Role; 2],
    tick_ns: f64,
    /// Their levels. A line that nobody drives is pulled high.
    high: Option<[bool; 2]>,
    open: Option<Open>,
    events: Vec<Event>,
    bytes: usize,
    /// Transfers that ended as the standard has it, and those that did not.
    orderly: usize,
    disorderly: usize,
}

/// The transfer in progress.
#[derive(Default)]
struct Open {
    start: u64,
    bytes: Vec<u8>,
    nack: Option<u32>,
    bits: u8,
    /// Since the last acknowledge.
    clocks: u8,
}

impl Open {
    fn clock(&mut self, high: bool) {
        self.clocks = (self.clocks + 1) % CLOCKS_A_BYTE;
        self.bits = self.bits << 1 | u8::from(high);
        match self.clocks {
            8 => self.bytes.push(self.bits),
            0 if high => _ = self.nack.get_or_insert(self.bytes.len() as u32 - 1),
            _ => {}
        }
    }
}

impl Decoder {
    pub fn new(wires: [Role; 2], tick_ns: f64) -> Self {
        Self {
            wires,
            tick_ns,
            high: None,
            open: None,
            events: Vec::new(),
            bytes: 0,
            orderly: 0,
            disorderly: 0,
        }
    }

    fn change(&mut self, change: &Change) {
        let [scl, sda] = self.wires.map(|role| !change.levels.is_low(role));
        match (self.high.replace([scl, sda]), &mut self.open) {
            (Some([true, was]), _) if scl && was != sda => self.start_or_stop(change.tick, sda),
            (Some([false, _]), Some(open)) if scl => open.clock(sda),
            _ => {}
        }
    }

    fn start_or_stop(&mut self, tick: u64, stop: bool) {
        if let Some(mut open) = self.open.take() {
            // The rising clock ahead of a START or a STOP carries no bit.
            if open.clocks == 8 {
                open.bytes.pop();
            }
            let ends_at_nack = |byte| byte as usize + 1 == open.bytes.len();
            match (open.clocks, open.bytes.len()) {
                (0, 0) => {}
                // Some hosts stop during the last acknowledge, with no clock of its own.
                (0, 2..) if open.nack.is_none() => self.orderly += 1,
                (1, 1..) if open.nack.is_none_or(ends_at_nack) => self.orderly += 1,
                _ => self.disorderly += 1,
            }
            let ending = match open.clocks {
                2.. => Ending::Cut,
                _ if stop => Ending::Stop,
                _ => Ending::Restart,
            };
            self.close(open, ending);
        }
        self.open = (!stop).then(|| Open {
            start: tick,
            ..Open::default()
        });
    }

    fn close(&mut self, open: Open, ending: Ending) {
        let Some((first, data)) = open.bytes.split_first() else {
            return;
        };
        self.bytes += open.bytes.len();
        let transfer = Transfer {
            address: first >> 1,
            read: first & 1 == 1,
            data: data.to_vec(),
            nack: open.nack,
            ending,
        };
        let start = time_of(open.start, self.tick_ns);
        self.events.push(Event::at(start, EventKind::I2c(transfer)));
    }

    pub fn finish(mut self) -> Vec<Event> {
        if let Some(open) = self.open.take() {
            self.close(open, Ending::Cut);
        }
        self.events
    }
}

impl Sink for Decoder {
    fn take(&mut self, changes: &[Change]) -> Result<(), Fault> {
        changes.iter().for_each(|change| self.change(change));
        let open = self.open.as_ref().map_or(0, |open| open.bytes.len());
        // Each transfer may bring a temperature.
        if self.events.len() > MAX_EVENTS / 2 || self.bytes + open > MAX_WIRE_BYTES {
            return Err(Fault::too_long(format!(
                "its I²C traffic is over the limit of {} transfers or {} MiB",
                MAX_EVENTS / 2,
                MAX_WIRE_BYTES >> 20
            )));
        }
        Ok(())
    }
}

/// Watches the start of what was given as SPI. Any clock and data make words, I²C's too.
pub(super) struct Mistaken {
    decoder: Decoder,
    seen: usize,
}

impl Mistaken {
    pub fn new() -> Self {
        Self {
            decoder: Decoder::new([Role::Sck, Role::Sda], 1.0),
            seen: 0,
        }
    }

    pub fn refuse(&self) -> Result<(), Fault> {
        if self.decoder.orderly <= 4 * self.decoder.disorderly {
            return Ok(());
        }
        Err(Fault::new(
            "the channels given as sck and sda carry I²C, not SPI",
            "name them with --map i2c-scl=NAME,i2c-sda=NAME",
        ))
    }
}

impl Sink for Mistaken {
    fn take(&mut self, changes: &[Change]) -> Result<(), Fault> {
        if self.seen >= CHANGES_TO_TELL {
            return Ok(());
        }
        self.seen += changes.len();
        self.decoder.take(changes)
    }
}
