//! Any file is read or refused, alike however it arrives, and its JSON is valid.

#![no_main]

use dynlis_fuzz::run;

const CALLS: [&str; 8] = [
    "--print values",
    "--print kept --column v",
    "--print dropped --column 2",
    "--print membership --column 1 --by 2",
    "--print values --type text",
    "--column 1 --weight 2 --decimal comma",
    "--print indices --format list",
    "--print values --header --pin 1",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, file)) = data.split_first() else { return };
    let args = format!("lis --json {}", CALLS[usize::from(choice) % CALLS.len()]);
    let (out, result) = run(&args, file, usize::MAX);
    if result.is_ok() {
        serde_json::from_slice::<serde::de::IgnoredAny>(&out).expect("valid JSON");
        assert_eq!(run(&args, file, 5), (out, result));
    }
});
