//! The program's monotonic clock and its sleeps become the simulator's.
//!
//! The dynamic linker finds these ahead of the C library's. So an unmodified program runs in
//! virtual time, and must give the very records that it gives on `--rig sim`.

#![allow(unsafe_code)]

use std::time::Duration;

use inkbench_cable::Clock;
use libc::{c_int, clockid_t, timespec};

use crate::{SIMULATOR, simulator};

#[unsafe(no_mangle)]
unsafe extern "C" fn clock_gettime(clock: clockid_t, time: &mut timespec) -> c_int {
    if clock != libc::CLOCK_MONOTONIC {
        // SAFETY: the kernel stores one timespec.
        return unsafe { libc::syscall(libc::SYS_clock_gettime, clock, std::ptr::from_mut(time)) }
            as c_int;
    }
    // The simulator reads this clock as it starts, so it must not be started from here.
    let now = SIMULATOR.get().map_or(Duration::ZERO, Clock::now);
    (time.tv_sec, time.tv_nsec) = (now.as_secs() as _, now.subsec_nanos() as _);
    0
}

#[unsafe(no_mangle)]
extern "C" fn nanosleep(time: &timespec, _left: *mut timespec) -> c_int {
    simulator().sleep(Duration::new(time.tv_sec as u64, time.tv_nsec as u32));
    0
}

#[unsafe(no_mangle)]
extern "C" fn clock_nanosleep(
    _: clockid_t,
    flags: c_int,
    time: &timespec,
    left: *mut timespec,
) -> c_int {
    if flags != 0 {
        return libc::ENOTSUP;
    }
    nanosleep(time, left)
}
