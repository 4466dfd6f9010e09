//! The edits that programs make, each beside the short loop that a careful user would write.
//! The tables give speed-ups over that loop, and every answer is checked against it.

mod answers;
mod data;
mod search;
mod streams;

use clap::ValueEnum;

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

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(required = true)]
    parts: Vec<Part>,
    /// The lengths of a search or of an answer, in place of the usual ones
    #[arg(short, value_delimiter = ',')]
    n: Vec<usize>,
}

pub fn run(Arguments { parts, n }: Arguments) {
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
