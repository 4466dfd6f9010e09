//! Hands a workload to the Python benchmark, with what its edits cost in Rust.

use std::io::{BufWriter, Write, stdout};
use std::time::Instant;

use clap::Parser;
use dynlis::Builder;
use dynlis_bench::baseline;
use dynlis_bench::stream::{Edit, Pattern, Stream};

/// Prints a line with the order, the sum of the lengths and the seconds that the edits took; a line
/// with the first values; and a line for each edit.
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

    let (start, mut length_sum) = (Instant::now(), 0);
    for &edit in &stream.edits {
        match edit {
            Edit::Insert(at, value) => seq.insert(at, value),
            Edit::Delete(at) => _ = seq.remove(at),
            Edit::Set(at, value) => _ = seq.set(at, value),
        }
        length_sum += seq.lis_len();
    }
    let seconds = start.elapsed().as_secs_f64();
    assert_eq!(seq.lis_len(), baseline::lis_len(&stream.result, stream.order));

    let mut out = BufWriter::new(stdout().lock());
    writeln!(out, "{} {length_sum} {seconds}", stream.order)?;
    stream.initial.iter().try_for_each(|value| write!(out, "{value} "))?;
    for edit in stream.edits {
        match edit {
            Edit::Insert(at, value) => write!(out, "\ninsert {at} {value}")?,
            Edit::Delete(at) => write!(out, "\ndelete {at}")?,
            Edit::Set(at, value) => write!(out, "\nset {at} {value}")?,
        }
    }
    out.flush()
}
