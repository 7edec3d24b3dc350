#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| inkbench_fuzz::folder(data));
