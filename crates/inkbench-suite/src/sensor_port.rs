//! An UltraChip controller's temperature commands, and the LM75 behind them (ED029TC1 §6 (19)-(22)).

use std::time::Duration;

use inkbench_rig::{Lm75, Op, Rig, SpiClock};

use crate::halt::Halt;
use crate::identify::FLAGS;

const SENSE: u8 = 0x40;
pub const SELECT: u8 = 0x41;
const WRITE: u8 = 0x42;
const READ: u8 = 0x43;
pub const INTERNAL: u8 = 0x00;
pub const EXTERNAL: u8 = 0x80;
const I2C_ERROR: u8 = 0x20;

/// The top bits of the first parameter of `42`: how much follows the address.
const POINTER_ONLY: u8 = 0x40;
const POINTER_AND_WORD: u8 = 0xC0;

/// No time is published for a transfer, and BUSY need not show it. Four bytes take under 4 ms
/// even at 10 kHz.
const TRANSFER: Duration = Duration::from_millis(5);

#[derive(Debug, Clone, Copy)]
pub enum Register {
    Temperature = 0,
    /// The alarm threshold: nine bits that are free to write.
    Overtemperature = 3,
}

pub fn settle(rig: &mut Rig) -> Result<(), Halt> {
    rig.queue(Op::Wait(TRANSFER))?;
    let active = rig.panel().controller().busy_level;
    if !rig.tracker().busy_is_resting() && rig.busy_level()? == active {
        rig.await_idle()?;
    }
    Ok(())
}

/// Sends a command that takes a while, and reads two bytes of its reply.
pub fn fetch(rig: &mut Rig, opcode: u8) -> Result<[u8; 2], Halt> {
    rig.command(opcode, &[])?;
    settle(rig)?;
    let reply = rig.reply(2, SpiClock::SLOW)?;
    Ok(reply.try_into().unwrap_or([0xFF; 2]))
}

/// The two bytes of a temperature, from the controller's own sensor or from the LM75.
pub fn sense(rig: &mut Rig, choice: u8) -> Result<[u8; 2], Halt> {
    rig.command(SELECT, &[choice])?;
    fetch(rig, SENSE)
}

/// Whether the last I²C transfer went unanswered.
pub fn transfer_failed(rig: &mut Rig) -> Result<bool, Halt> {
    Ok(rig.read_byte(FLAGS)? & I2C_ERROR != 0)
}

fn attributes(length: u8, sensor: Lm75, register: Register) -> u8 {
    length | (sensor.address & 7) << 3 | register as u8
}

pub fn point_at(rig: &mut Rig, sensor: Lm75, register: Register) -> Result<(), Halt> {
    rig.command(WRITE, &[attributes(POINTER_ONLY, sensor, register), 0, 0])?;
    settle(rig)
}

pub fn read(rig: &mut Rig, sensor: Lm75, register: Register) -> Result<u16, Halt> {
    point_at(rig, sensor, register)?;
    read_again(rig)
}

/// The register that was last pointed at or written.
pub fn read_again(rig: &mut Rig) -> Result<u16, Halt> {
    Ok(u16::from_be_bytes(fetch(rig, READ)?))
}

/// Only the word goes at `clock`: a wrong bit in the pointer could shut the sensor down.
pub fn write_threshold(
    rig: &mut Rig,
    sensor: Lm75,
    word: u16,
    clock: SpiClock,
) -> Result<(), Halt> {
    let first = attributes(POINTER_AND_WORD, sensor, Register::Overtemperature);
    rig.command(WRITE, &[first])?;
    rig.data(&word.to_be_bytes(), clock)?;
    settle(rig)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// By the bit fields of ED029TC1 §6 (21).
    #[test]
    fn the_first_parameter_packs_length_address_and_pointer() {
        let at = |address| Lm75 {
            address,
            ..Lm75::USUAL
        };
        assert_eq!(
            attributes(POINTER_ONLY, at(0x48), Register::Temperature),
            0x40
        );
        assert_eq!(
            attributes(POINTER_AND_WORD, at(0x4F), Register::Overtemperature),
            0xFB
        );
    }
}
