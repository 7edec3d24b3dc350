//! What a trace has put in the controller's RAM, and how each write lay against its window.

mod area;
mod plane;
pub mod solomon;
pub mod ultrachip;

pub(crate) use area::Area;
pub(crate) use plane::{Cell, Plane};

use inkbench_panel::{Family, Panel, Tracker};
use inkbench_trace::EventKind;

use crate::commands::{Command, is_hard_reset, is_sleep_opcode};

pub(crate) struct Memory {
    /// The old and the new picture; in three colours, as the controller uses those two.
    planes: [Plane; 2],
    unwritten: Plane,
    unknown: Plane,
    /// The sleep or the loss of supply that last emptied it.
    pub emptied: Option<usize>,
    /// Every write whose window is known.
    pub writes: Vec<Write>,
    /// How many writes went where the trace does not show.
    pub unplaced: usize,
    counter: solomon::Counter,
}

/// One RAM command, or on a Solomon part a run of them that the counter carries on through.
#[derive(Debug, Clone)]
pub(crate) struct Write {
    pub event: usize,
    pub opcode: u8,
    pub bytes: usize,
    /// Its bytes all have this value.
    pub only: Option<u8>,
    /// It may have gone on after the recording stopped.
    pub cut: bool,
    /// Its window, in the panel's pixels, and in bytes across.
    pub window: Area,
    pub columns: usize,
    /// How a Solomon counter went through that window.
    pub walk: Option<solomon::Walk>,
}

impl Write {
    fn new(command: &Command, window: Area, columns: usize) -> Self {
        let first = command.data.first().copied();
        Self {
            event: command.event,
            opcode: command.opcode,
            bytes: command.count,
            only: first.filter(|first| command.data.iter().all(|byte| byte == first)),
            cut: command.cut,
            window,
            columns,
            walk: None,
        }
    }

    /// How many bytes the window holds.
    pub fn room(&self) -> usize {
        self.columns * self.window.height()
    }
}

/// The bytes of a RAM command, of which a golden gives only the number.
fn bytes_of<'a>(command: &'a Command) -> impl Iterator<Item = Option<u8>> + 'a {
    (0..command.count).map(|index| command.data.get(index).copied())
}

impl Memory {
    pub fn new(panel: &Panel) -> Self {
        // A Solomon part's glass may begin one byte into its RAM.
        let glass = Area::in_whole_bytes(panel);
        let area = Area {
            right: glass.right + 8,
            ..glass
        };
        let unwritten = Plane::filled(area, Cell::Unwritten);
        Self {
            planes: [unwritten.clone(), unwritten.clone()],
            unwritten,
            unknown: Plane::filled(area, Cell::Unknown),
            emptied: None,
            writes: Vec::new(),
            unplaced: 0,
            counter: solomon::Counter::default(),
        }
    }

    pub fn old(&self) -> &Plane {
        &self.planes[0]
    }

    pub fn new_plane(&self) -> &Plane {
        &self.planes[1]
    }

    pub fn pins(&mut self, event: usize, kind: &EventKind) {
        if is_hard_reset(kind) || *kind == EventKind::Power(true) {
            self.rewind();
        }
        if *kind == EventKind::Power(false) {
            self.empty(event);
        }
    }

    pub fn command(&mut self, command: &Command, before: &Tracker) {
        let panel = before.panel();
        let ram = panel
            .controller()
            .command(command.opcode)
            .and_then(|row| row.ram);
        let target = ram.filter(|_| command.count > 0).map(|ram| {
            (
                usize::from(ram.plane == inkbench_panel::Plane::New),
                ram.bits,
            )
        });
        if panel.family.is_solomon() {
            self.solomon_command(command, before, target.map(|(plane, _)| plane));
        } else {
            self.ultrachip_command(command, before, target);
        }
        let loses_ram = match (panel.family, command.opcode, command.data.first()) {
            (_, opcode, _) if !is_sleep_opcode(panel.family, opcode) => false,
            (Family::Ssd1608, _, Some(mode)) => mode & 1 == 1,
            (Family::Ssd1680, _, Some(mode)) => mode & 3 == 3,
            (_, opcode, code) => opcode == 0x07 && code == Some(&0xA5),
        };
        if loses_ram {
            self.empty(command.event);
        }
    }

    fn empty(&mut self, event: usize) {
        self.end_write();
        self.planes = [self.unwritten.clone(), self.unwritten.clone()];
        self.emptied = Some(event);
    }

    /// After a write that cannot be placed, any pixel may hold anything.
    fn lose_track(&mut self, plane: usize) {
        self.planes[plane] = self.unknown.clone();
    }
}
