use inkbench_measure::Unit;
use inkbench_panel::Panel;

use crate::cases;
use crate::halt::Halt;
use crate::outcome::Outcome;
use crate::session::Session;

/// A conformance test, with the text that `explain` prints.
pub struct Test {
    pub id: &'static str,
    /// What it shows, in a line.
    pub summary: &'static str,
    /// How it does so, and what makes it fail.
    pub method: &'static str,
    /// The measurements that a plan can set limits on.
    pub measures: &'static [(&'static str, Unit)],
    /// Why this panel cannot take the test, on any rig.
    pub(crate) lacks: fn(&Panel) -> Option<&'static str>,
    pub(crate) run: fn(&mut Session<'_>, &mut Outcome) -> Result<(), Halt>,
}

/// For a test that every panel can take.
pub(crate) fn nothing(_: &Panel) -> Option<&'static str> {
    None
}

pub(crate) fn lacks_reads(panel: &Panel) -> Option<&'static str> {
    (!panel.controller().readable).then_some("this controller has no reads over SPI")
}

/// Every test, in the order in which they run.
pub static TESTS: &[Test] = &[
    cases::contact::TEST,
    cases::spi_timing::TEST,
    cases::reset::TEST,
    cases::latency::TEST,
    cases::busy::POWER_ON,
    cases::busy::REFRESH,
    cases::busy::POWER_OFF,
    cases::temperature::INTERNAL,
    cases::temperature::LM75,
    cases::margin::WRITE,
    cases::margin::READ,
    cases::commands::flags::TEST,
    cases::commands::read_back::TEST,
    cases::commands::partial::TEST,
    cases::commands::frame_rate::TEST,
    cases::commands::vcom::TEST,
    cases::sleep::IGNORES,
    cases::sleep::WAKES,
    cases::three_wire::TEST,
    cases::power::update::TEST,
    cases::power::rest::STANDBY,
    cases::power::rest::SLEEP,
    cases::power::supply::HIGH,
    cases::power::supply::LOW,
    cases::power::shmoo::TEST,
    cases::image::patterns::TEST,
    cases::image::optical::TEST,
];

impl Test {
    pub fn named(id: &str) -> Option<&'static Self> {
        TESTS.iter().find(|test| test.id == id)
    }
}
