//! Hands a workload to the Python benchmark, and times its edits in Rust when asked.
//!
//! It prints a line with the order, a line with the first values, and a line for each edit. Then,
//! for each count that it reads, it applies that many edits and prints the sum of the lengths and
//! the seconds that they took.

use std::io::{BufWriter, Write, stdin, stdout};
use std::time::Instant;

use dynlis::Builder;

use crate::baseline;
use crate::stream::{Pattern, Stream};

#[derive(clap::Args)]
pub struct Arguments {
    /// The family of the values
    family: String,
    /// Items in the sequence
    n: usize,
    /// Edits in the stream
    edits: usize,
}

pub fn run(Arguments { family, n, edits }: Arguments) -> std::io::Result<()> {
    let stream = Stream::new(&family, Pattern::Mixed, n, edits, 1);
    let mut seq = stream.start(Builder::new());
    assert_eq!(seq.lis_len(), baseline::lis_len(&stream.initial, stream.order));

    let mut out = BufWriter::new(stdout().lock());
    writeln!(out, "{}", stream.order)?;
    stream.initial.iter().try_for_each(|value| write!(out, "{value} "))?;
    writeln!(out)?;
    stream.edits.iter().try_for_each(|edit| writeln!(out, "{edit}"))?;
    out.flush()?;

    let mut edits = stream.edits.iter();
    for line in stdin().lines() {
        let count = line?.parse().map_err(std::io::Error::other)?;
        let (start, mut length_sum) = (Instant::now(), 0);
        for edit in edits.by_ref().take(count) {
            edit.apply(&mut seq);
            length_sum += seq.lis_len();
        }
        writeln!(out, "{length_sum} {}", start.elapsed().as_secs_f64())?;
        out.flush()?;
    }
    assert_eq!(seq.lis_len(), baseline::lis_len(&stream.result, stream.order));
    Ok(())
}
