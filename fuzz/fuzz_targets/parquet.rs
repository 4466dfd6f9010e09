//! Parquet. Start it on the files of the tests.

#![no_main]

use dynlis_fuzz::check_lis;

const CALLS: [&str; 3] =
    ["--print dropped --column 1", "--print values --column 4 --by 2", "--print values --column 7"];

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if file.starts_with(b"PAR1") {
        check_lis(&CALLS, file);
    }
});
