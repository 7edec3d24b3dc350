//! Copies a capture's own edges to a VCD, under the wires' usual names.

use std::io::{self, Write};

use inkbench_input::InputError;

use super::timebase::time_of;
use super::{Capture, Change, Fault, Layout, Levels, Role, Sink, Wiring};
use crate::{VcdOrigin, VcdWriter};

impl Capture {
    /// Times are rounded to nanoseconds. An `x` or `z` keeps the level before it.
    pub fn write_vcd(&mut self, wiring: &Wiring, out: impl Write) -> Result<(), InputError> {
        let Layout {
            tick_ns, origin, ..
        } = self.layout;
        let roles = wiring.signals().map(|(role, _)| role).collect();
        let mut export = Export {
            roles,
            tick_ns,
            origin,
            out: Some(out),
            vcd: None,
        };
        let written = self
            .pass(&wiring.lanes(), &mut export)
            .and_then(|timebase| {
                let vcd = export.vcd.ok_or_else(|| {
                    Fault::new("holds no samples", "check that it is the right file")
                })?;
                vcd.finish(nanoseconds(timebase.end, tick_ns))
                    .map_err(unwritten)
            });
        written.map(drop).map_err(|fault| fault.in_file(&self.name))
    }
}

struct Export<W: Write> {
    roles: Vec<Role>,
    tick_ns: f64,
    origin: VcdOrigin,
    /// The header needs the first levels, so the writer is made at the first change.
    out: Option<W>,
    vcd: Option<VcdWriter<W>>,
}

impl<W: Write> Sink for Export<W> {
    fn take(&mut self, changes: &[Change]) -> Result<(), Fault> {
        (changes.iter()).try_for_each(|change| self.change(change.tick, change.levels))
    }
}

impl<W: Write> Export<W> {
    fn change(&mut self, tick: u64, levels: Levels) -> Result<(), Fault> {
        if let Some(out) = self.out.take() {
            let first: Vec<_> = self
                .roles
                .iter()
                .map(|&role| (role.key(), !levels.is_low(role)))
                .collect();
            self.vcd = Some(VcdWriter::with_origin(out, &first, self.origin).map_err(unwritten)?);
        }
        for (channel, &role) in self.roles.iter().enumerate() {
            if let (Some(vcd), Some(high)) = (&mut self.vcd, levels.get(role)) {
                vcd.set(nanoseconds(tick, self.tick_ns), channel, high)
                    .map_err(unwritten)?;
            }
        }
        Ok(())
    }
}

fn nanoseconds(tick: u64, tick_ns: f64) -> u64 {
    time_of(tick, tick_ns).as_nanos() as u64
}

fn unwritten(error: io::Error) -> Fault {
    Fault::new(
        format!("its VCD cannot be written: {error}"),
        "check that there is room for the output",
    )
}
