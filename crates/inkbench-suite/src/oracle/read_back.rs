//! Oracles that read back what was written.

use inkbench_rig::{Booster, Lm75, Rig, SpiClock};

use super::Seen;
use crate::outcome::Halt;
use crate::sensor_port::{self, Register};

/// No two neighbours share their top nine bits, which are all that an LM75 keeps.
pub const WORDS: [u16; 8] = [
    0x5550, 0x6A90, 0x4960, 0xB6C0, 0x3370, 0xCC90, 0x5A50, 0x65B0,
];
const LM75_BITS: u16 = 0xFF80;
/// 80 °C, as at power-up.
const LM75_THRESHOLD: u16 = 0x5000;
/// Four rows, of a 128-pixel window.
const RAM_BYTES: usize = 64;

/// The UltraChip `05` powers the sensor port alone.
pub fn power_sensor_port(rig: &mut Rig, booster: Booster) -> Result<(), Halt> {
    match booster {
        Booster::Needed => drop(rig.play(&rig.panel().controller().power_on)?),
        Booster::Off => rig.command(0x05, &[])?,
    }
    sensor_port::settle(rig)
}

pub fn lm75_threshold(
    rig: &mut Rig,
    sensor: Lm75,
    pattern: usize,
    clock: SpiClock,
) -> Result<Seen, Halt> {
    let word = WORDS[pattern];
    sensor_port::write_threshold(rig, sensor, word, clock)?;
    let back = sensor_port::read_again(rig)?;
    Ok(Seen::Arrived((back ^ word) & LM75_BITS == 0))
}

pub fn restore_lm75(rig: &mut Rig, sensor: Lm75) -> Result<(), Halt> {
    sensor_port::write_threshold(rig, sensor, LM75_THRESHOLD, SpiClock::SLOW)?;
    sensor_port::point_at(rig, sensor, Register::Temperature)
}

/// SSD1680 §7: `1A` writes twelve bits, and `1B` reads them.
pub fn temperature_register(rig: &mut Rig, pattern: usize, clock: SpiClock) -> Result<Seen, Halt> {
    let word = WORDS[pattern].to_be_bytes();
    rig.command(0x1A, &[])?;
    rig.data(&word, clock)?;
    let back = rig.read(0x1B, 2)?;
    Ok(Seen::Arrived(
        matches!(back[..], [high, low] if [high, low & 0xF0] == word),
    ))
}

/// SSD1680 §7: `27` reads the plane that `41` chose, after one dummy byte.
pub fn ram(rig: &mut Rig, pattern: usize, clock: SpiClock) -> Result<Seen, Halt> {
    let rewind = |rig: &mut Rig| {
        rig.command(0x4E, &[0])
            .and_then(|()| rig.command(0x4F, &[0, 0]))
    };
    // With the top bit set, no byte is one of this chip's opcodes.
    let flip = [0x00, 0x7F][pattern];
    let bytes: Vec<u8> = (0..RAM_BYTES)
        .map(|i| ((i * 37 + 21) as u8 ^ flip) | 0x80)
        .collect();
    // Should `24` be heard as `20`, this leaves it nothing to do.
    rig.command(0x22, &[0x01])?;
    rig.command(0x11, &[0x03])?;
    rig.command(0x44, &[0x00, 0x0F])?;
    rewind(rig)?;
    rig.command(0x24, &[])?;
    rig.data(&bytes, clock)?;
    rig.command(0x41, &[0x00])?;
    rewind(rig)?;
    let back = rig.read(0x27, RAM_BYTES + 1)?;
    Ok(Seen::Arrived(back.get(1..) == Some(&bytes)))
}
