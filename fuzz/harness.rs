//! Runs the command inside the fuzzer's process.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Read};

use clap::Parser;
use dynlis_cli::{Call, Failure};

/// Standard input that arrives a few bytes at a time.
struct Trickle(io::Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

thread_local! {
    /// Parsing the flags costs more than most runs, so it is done once.
    static CALLS: RefCell<HashMap<String, Call>> = RefCell::default();
}

/// The output of a call, and how it ended, if each read of `stdin` gives at most `piece` bytes.
pub fn run(args: &str, stdin: &[u8], piece: usize) -> (Vec<u8>, Result<(), Failure>) {
    let parse =
        || Call::parse_from(format!("dynlis {args} --max-unpacked 1000000").split_whitespace());
    let (stdin, mut stdout) = (Trickle(io::Cursor::new(stdin.to_vec()), piece), Vec::new());
    let result = CALLS.with_borrow_mut(|calls| {
        calls.entry(args.to_owned()).or_insert_with(parse).run(Box::new(stdin), &mut stdout, false)
    });
    assert!(matches!(result, Ok(()) | Err(Failure::File(_))), "{result:?}");
    (stdout, result)
}

/// Checks that `lis` reads or refuses a file, alike however it arrives, and prints valid JSON. The
/// length of the file picks the flags.
pub fn check_lis(calls: &[&str], file: &[u8]) {
    let args = format!("lis --json {}", calls[file.len() % calls.len()]);
    let (out, result) = run(&args, file, usize::MAX);
    if let Err(Failure::File(cause)) = &result {
        assert!(!cause.contains("changed while"), "the two readings differ");
    } else {
        serde_json::from_slice::<serde::de::IgnoredAny>(&out).expect("valid JSON");
        assert_eq!(run(&args, file, 5), (out, result));
    }
}

/// Whether `file` starts as a compressed one or a zip archive does.
pub fn is_packed(file: &[u8]) -> bool {
    const MARKS: [&[u8]; 5] = [b"\x1f\x8b", b"\x28\xb5\x2f\xfd", b"\xfd7zX", b"BZh", b"PK"];
    MARKS.iter().any(|mark| file.starts_with(mark))
}
