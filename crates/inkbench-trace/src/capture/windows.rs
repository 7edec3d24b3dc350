//! A second pass over a capture, which keeps only the edges that a report will draw.

use inkbench_input::InputError;
use inkbench_measure::{Window, WireEdges};

use super::{Capture, Change, Fault, Levels, Role, Sink, Wiring};

/// A window is cut into this many columns, and a wire keeps up to three edges in each.
const COLUMNS: f64 = 240.0;

impl Capture {
    /// Gives each window the edges of the panel's wires. An `x` or `z` keeps the level before it.
    pub fn fill(&mut self, wiring: &Wiring, windows: &mut [Window]) -> Result<(), InputError> {
        let roles = Role::PANEL.into_iter().filter(|&role| wiring.has(role));
        let mut keeper = Keeper {
            wires: roles.map(|role| (role, None)).collect(),
            tick_ns: self.layout.tick_ns,
            windows,
        };
        let passed = Fault::unless_enough(self.pass(&wiring.lanes(), &mut keeper));
        keeper.open_until(f64::INFINITY);
        passed.map_err(|fault| fault.in_file(&self.name))
    }
}

struct Keeper<'a> {
    /// Each with its level so far.
    wires: Vec<(Role, Option<bool>)>,
    tick_ns: f64,
    windows: &'a mut [Window],
}

impl Keeper<'_> {
    /// Gives the windows that begin before `ns` the levels so far.
    fn open_until(&mut self, ns: f64) {
        let due = |window: &&mut Window| window.wires.is_empty() && window.from_ns < ns;
        for window in self.windows.iter_mut().filter(due) {
            let wires = self.wires.iter().map(|(role, high)| WireEdges {
                name: role.key().to_owned(),
                starts_high: high.unwrap_or(true),
                edges_ns: Vec::new(),
            });
            window.wires = wires.collect();
        }
    }

    fn change(&mut self, ns: f64, levels: Levels) {
        self.open_until(ns);
        for (place, (role, level)) in self.wires.iter_mut().enumerate() {
            let Some(high) = levels.get(*role) else {
                continue;
            };
            let before = level.replace(high);
            let open = self.windows.iter_mut().filter(|it| ns <= it.to_ns);
            for window in open.filter(|it| !it.wires.is_empty()) {
                match before {
                    None => window.wires[place].starts_high = high,
                    Some(before) if before != high => add_edge(window, place, ns),
                    Some(_) => {}
                }
            }
        }
    }
}

/// A fourth edge in one column drops the pulse before it, so the levels on both sides stay right.
fn add_edge(window: &mut Window, wire: usize, ns: f64) {
    let width = (window.to_ns - window.from_ns) / COLUMNS;
    let column = |ns: f64| ((ns - window.from_ns) / width) as u64;
    let edges = &mut window.wires[wire].edges_ns;
    let ns = (ns * 1e3).round() / 1e3;
    match edges[..] {
        [.., first, _, _] if column(first) == column(ns) => {
            edges.truncate(edges.len() - 2);
            window.thinned = true;
        }
        _ => {}
    }
    edges.push(ns);
}

impl Sink for Keeper<'_> {
    fn take(&mut self, changes: &[Change]) -> Result<(), Fault> {
        for change in changes {
            self.change(change.tick as f64 * self.tick_ns, change.levels);
        }
        let now = changes.last().map(|last| last.tick as f64 * self.tick_ns);
        match now.is_some_and(|now| self.windows.iter().all(|it| it.to_ns < now)) {
            true => Err(Fault::enough()),
            false => Ok(()),
        }
    }
}
