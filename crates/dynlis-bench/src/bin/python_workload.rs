//! Hands a workload to the Python benchmark, and times its edits in Rust when asked.

use std::io::{BufWriter, Write, stdin, stdout};
use std::time::Instant;

use clap::Parser;
use dynlis::Builder;
use dynlis_bench::baseline;
use dynlis_bench::stream::{Edit, Pattern, Stream};

/// Prints a line with the order, a line with the first values, and a line for each edit. Then, for
/// each count that it reads, it applies that many edits and prints the sum of the lengths and the
/// seconds that they took.
#[derive(Parser)]
struct Arguments {
    /// The family of the values
    family: String,
    /// Items in the sequence
    n: usize,
    /// Edits in the stream
    edits: usize,
}

fn main() -> std::io::Result<()> {
    let Arguments { family, n, edits } = Arguments::parse();
    let stream = Stream::new(&family, Pattern::Mixed, n, edits, 1);
    let builder = Builder::new().order(stream.order);
    let mut seq = builder.build(stream.initial.iter().copied()).expect("the options are valid");
    assert_eq!(seq.lis_len(), baseline::lis_len(&stream.initial, stream.order));

    let mut out = BufWriter::new(stdout().lock());
    writeln!(out, "{}", stream.order)?;
    stream.initial.iter().try_for_each(|value| write!(out, "{value} "))?;
    writeln!(out)?;
    for edit in &stream.edits {
        match edit {
            Edit::Insert(at, value) => writeln!(out, "insert {at} {value}")?,
            Edit::Delete(at) => writeln!(out, "delete {at}")?,
            Edit::Set(at, value) => writeln!(out, "set {at} {value}")?,
        }
    }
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
