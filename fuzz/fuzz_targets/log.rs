//! Logs, and lines under a pattern.

#![no_main]

use dynlis_fuzz::check_lis;

const CALLS: [&str; 7] = [
    "--print dropped --explain",
    "--print kept --format log --keep-comments",
    "--print values --column 2 --by 3",
    "--print values --column 1 --column 2",
    "--print kept --time-format %y%m%d%t%H%M%S%z",
    r"--print dropped --pattern =(\S*)",
    r"--print kept --pattern (\d*)|x --format list",
];

libfuzzer_sys::fuzz_target!(|file: &[u8]| check_lis(&CALLS, file));
