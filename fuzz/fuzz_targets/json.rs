//! JSON and JSON Lines.

#![no_main]

use dynlis_fuzz::check_lis;

const CALLS: [&str; 5] = [
    "--print values --format json",
    "--print kept --format json --column v",
    "--print dropped --format json --column 2",
    "--print kept --format json --column a.v --by b",
    r"--print kept --format json --column v --pattern (\d+)",
];

libfuzzer_sys::fuzz_target!(|file: &[u8]| check_lis(&CALLS, file));
