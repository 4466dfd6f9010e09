//! Compressed files and zip archives. Start it on the files of the tests.

#![no_main]

use dynlis_fuzz::{check_lis, is_packed};

const CALLS: [&str; 1] = ["--print kept --column v"];

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if is_packed(file) {
        check_lis(&CALLS, file);
    }
});
