//! Any edit stream gives the same answers and the same error however it arrives.

#![no_main]

use dynlis_fuzz::{is_packed, run};

libfuzzer_sys::fuzz_target!(|stream: &[u8]| {
    let args = ["replay", "replay --type text", "replay --decimal comma --quiet"][stream.len() % 3];
    // How much of a damaged archive is unpacked does depend on the pieces.
    if !is_packed(stream) {
        assert_eq!(run(args, stream, usize::MAX), run(args, stream, 3));
    }
});
