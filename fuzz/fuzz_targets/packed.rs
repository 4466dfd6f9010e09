//! Compressed files and zip archives. Start it on the files of the tests.

#![no_main]

use dynlis_fuzz::check_lis;

const CALLS: [&str; 1] = ["--print kept --column v"];

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    const MARKS: [&[u8]; 5] = [b"\x1f\x8b", b"\x28\xb5\x2f\xfd", b"\xfd7zX", b"BZh", b"PK"];
    if MARKS.iter().any(|mark| file.starts_with(mark)) {
        check_lis(&CALLS, file);
    }
});
