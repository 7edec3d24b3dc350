//! Reading back from an SSD1680 (its datasheet, §7).

use std::time::Duration;

use inkbench_rig::{Rig, RigError};

pub const NEW_PLANE: u8 = 0x24;
pub const OLD_PLANE: u8 = 0x26;

/// §9.1.
pub const AFTER_SOFT_RESET: Duration = Duration::from_millis(10);

/// The temperature register: twelve bits, left-aligned.
pub fn temperature(rig: &mut Rig) -> Result<u16, RigError> {
    let word = rig
        .read(0x1B, 2)?
        .iter()
        .fold(0, |word, byte| word << 8 | u16::from(*byte));
    Ok(word & 0xFFF0)
}

/// Should a later `24` be heard as `20`, this leaves it nothing to do.
pub fn disarm(rig: &mut Rig) -> Result<(), RigError> {
    rig.command(0x22, &[0x01])
}

/// Sets the address counter: x in bytes, y in rows.
pub fn move_to(rig: &mut Rig, (x, y): (u8, u8)) -> Result<(), RigError> {
    rig.command(0x4E, &[x])?;
    rig.command(0x4F, &[y, 0])
}

/// `27` reads the plane that `41` chose, after one dummy byte.
pub fn read_ram(
    rig: &mut Rig,
    plane: u8,
    from: (u8, u8),
    count: usize,
) -> Result<Vec<u8>, RigError> {
    rig.command(0x41, &[u8::from(plane == OLD_PLANE)])?;
    move_to(rig, from)?;
    Ok(rig.read(0x27, count + 1)?.into_iter().skip(1).collect())
}

/// The datasheet says both that a read moves the counter on and that it does not, so each byte
/// gets a counter of its own.
pub fn peek(rig: &mut Rig, plane: u8, places: &[(u8, u8)]) -> Result<Vec<u8>, RigError> {
    let bytes = places.iter().map(|place| read_ram(rig, plane, *place, 1));
    Ok(bytes.collect::<Result<Vec<_>, _>>()?.concat())
}

pub fn poke(rig: &mut Rig, plane: u8, places: &[(u8, u8)], bytes: &[u8]) -> Result<(), RigError> {
    for (place, byte) in places.iter().zip(bytes) {
        move_to(rig, *place)?;
        rig.command(plane, &[*byte])?;
    }
    Ok(())
}
