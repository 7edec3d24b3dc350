//! The faults, and the point of a job at which each strikes.

use fastrand::Rng;

use super::evidence::Evidence;

pub const SIGKILL: i32 = 9;
const CAUGHT_SIGNALS: [i32; 3] = [1, 2, 15];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Signal,
    TwoSignals,
    Kill,
    Unplug,
    FullDisk,
    Unwritable,
    ClosedPipe,
    Rival,
}

pub const KINDS: [Kind; 8] = [
    Kind::Signal,
    Kind::TwoSignals,
    Kind::Kill,
    Kind::Unplug,
    Kind::FullDisk,
    Kind::Unwritable,
    Kind::ClosedPipe,
    Kind::Rival,
];

#[derive(Debug)]
pub struct Fault {
    pub kind: Kind,
    /// As `saboteur.c` reads it.
    pub sabotage: String,
    pub signals: Vec<i32>,
    pub unplug_at_s: Option<f64>,
}

pub const NO_SABOTAGE: &str = "none - 0 0 0";

impl Fault {
    /// At one of the steps that the job took when it was left alone.
    pub fn draw(kind: Kind, undisturbed: &Evidence, dice: &mut Rng) -> Self {
        let mut signals = Vec::new();
        let mut signal = |number| {
            signals.push(number);
            number
        };
        let mut caught = || dice.choice(CAUGHT_SIGNALS).unwrap();
        // Kinds of step, by weight: most harm can be done while the booster is on.
        let anywhere = "BBBbbwcp";
        let (name, steps, a, b) = match kind {
            Kind::Signal => ("signal", anywhere, signal(caught()), 0),
            Kind::TwoSignals => ("signal", "Bb", signal(caught()), signal(caught())),
            Kind::Kill => ("signal", anywhere, signal(SIGKILL), 0),
            Kind::Unplug => ("none", "b", 0, 0),
            Kind::FullDisk => ("fill-disk", "w", dice.i32(0..=1), dice.i32(0..100)),
            Kind::Unwritable => ("forbid", "c", dice.i32(0..=1), 0),
            Kind::ClosedPipe => ("close-pipe", "Bbwp", dice.i32(1..=2), 0),
            Kind::Rival => ("pause", "Bb", 0, 0),
        };
        let step = char::from(dice.choice(steps.as_bytes()).copied().unwrap());
        let index = dice.usize(..undisturbed.steps.matches(step).count());
        let unplug_at_s = (kind == Kind::Unplug).then(|| {
            let times = undisturbed.command_times();
            let after = dice.usize(..times.len() - 1);
            // Or else few would fall inside the long waits, in which the booster is on.
            let (from, to) = match dice.bool() {
                true => (times[after], times[after + 1]),
                false => (0.0, times[times.len() - 1]),
            };
            from + (to - from) * dice.f64()
        });
        Self {
            kind,
            sabotage: format!("{name} {step} {index} {a} {b}"),
            signals,
            unplug_at_s,
        }
    }
}
