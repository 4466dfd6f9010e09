//! Lists and tables.

#![no_main]

use dynlis_fuzz::check_lis;

const CALLS: [&str; 11] = [
    "--print values --explain",
    "--print kept --column v",
    "--print dropped --column 2 --keep-comments",
    "--print membership --column 1 --by 2",
    "--print values --type text",
    "--column 1 --weight 2 --decimal comma",
    "--print indices --format list",
    "--print values --header --pin 1",
    "--print values --column 1 --column 2",
    "--print values --type version --missing 7",
    r"--print kept --column 2 --pattern :(\S*)",
];

libfuzzer_sys::fuzz_target!(|file: &[u8]| check_lis(&CALLS, file));
