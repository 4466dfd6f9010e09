//! The edits that programs make, each beside the short loop that a careful user would write.

mod answers;
mod data;
mod search;
mod streams;

use std::time::Instant;

use clap::{Parser, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Edits that are scored and mostly taken back
    Search,
    /// The same through `lis_len_after`
    Trials,
    /// Many trials of one substitution on a fixed sequence
    Questions,
    /// Appends, a stack, and late arrivals
    Streams,
    /// One answer for each of many sequences
    Answers,
    /// Tours of fixed blocks
    Blocks,
}

/// Prints speed-ups over the loop, and checks every answer against it.
#[derive(Parser)]
struct Arguments {
    #[arg(required = true)]
    parts: Vec<Part>,
    /// The lengths of a search or of an answer, in place of the usual ones
    #[arg(short, value_delimiter = ',')]
    n: Vec<usize>,
}

/// The seconds that `job` takes, and its result.
fn timed<R>(job: impl FnOnce() -> R) -> (f64, R) {
    let start = Instant::now();
    let result = job();
    (start.elapsed().as_secs_f64(), result)
}

/// The least seconds of each of two jobs that take turns, and must give the same result.
fn race<R: PartialEq>(mut rival: impl FnMut() -> R, mut ours: impl FnMut() -> R) -> (f64, f64) {
    (0..3).fold((f64::INFINITY, f64::INFINITY), |best, _| {
        let (rival, ours) = (timed(&mut rival), timed(&mut ours));
        assert!(rival.1 == ours.1, "the answers differ");
        (best.0.min(rival.0), best.1.min(ours.0))
    })
}

fn main() {
    let Arguments { parts, n } = Arguments::parse();
    let sizes = |usual: &[usize]| if n.is_empty() { usual.to_vec() } else { n.clone() };
    for part in parts {
        match part {
            Part::Search => search::table(&sizes(&[20, 100, 1000, 100_000]), false),
            Part::Trials => search::table(&sizes(&[20, 100, 1000, 100_000]), true),
            Part::Questions => search::questions(),
            Part::Streams => streams::table(),
            Part::Answers => answers::table(&sizes(&[20, 1000, 1_000_000])),
            Part::Blocks => answers::blocks(),
        }
    }
}
