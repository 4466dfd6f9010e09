//! Every Rust benchmark of dynlis. Each of the [`parts`] is a subcommand, and the other modules hold
//! what they share.

mod baseline;
mod clock;
mod command;
mod family;
mod measure;
mod memory;
mod parts;
mod plot;
mod replay;
mod report;
mod stream;

use std::error::Error;
use std::process::ExitCode;

use clap::Parser;

use parts::{
    edits, grid, habits, jobs, one_off, python_workload, ranges, rivals, sampled, scaling, soak,
    strands, table,
};

/// Prints tables in Markdown, and checks the answers on the way.
///
/// The parts that time the `dynlis` command need it built first, by `cargo build --release`.
#[derive(Parser)]
enum Part {
    /// The length after every edit, in the library and through `dynlis replay`
    Edits(edits::Arguments),
    /// The edits that programs make, each beside the loop that a careful user would write
    Habits(habits::Arguments),
    /// The time of an edit against n, with a plot
    Scaling(scaling::Arguments),
    /// The speed-up of an edit against the number of strands, with a plot
    Strands(strands::Arguments),
    /// The length and a witness of one slice, in milliseconds
    OneOff(one_off::Arguments),
    /// One-off answers beside three crates, the plain loop and Python's `bisect`
    Rivals(rivals::Arguments),
    /// Conditions, counts, partitions and moves
    Jobs(jobs::Arguments),
    /// The range index, sliding windows and the LIS oracle
    Ranges(ranges::Arguments),
    /// `dynlis lis` on a large CSV file and on a log
    Table(table::Arguments),
    /// The rectangle index and the `grid` engine
    Grid(grid::Arguments),
    /// The sampled engines
    Sampled(sampled::Arguments),
    /// A long run of every kind of edit on the exact engines, against the plain loop
    Soak(soak::Arguments),
    /// Hands a stream of edits to python/benchmark.py, and times it in Rust
    PythonWorkload(python_workload::Arguments),
}

fn main() -> ExitCode {
    let outcome = run(Part::parse()).inspect_err(|error| eprintln!("error: {error}"));
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn run(part: Part) -> Result<(), Box<dyn Error>> {
    match part {
        Part::Edits(arguments) => edits::run(&arguments)?,
        Part::Habits(arguments) => habits::run(arguments),
        Part::Scaling(arguments) => scaling::run(&arguments)?,
        Part::Strands(arguments) => strands::run(&arguments)?,
        Part::OneOff(arguments) => one_off::run(arguments),
        Part::Rivals(arguments) => rivals::run(&arguments)?,
        Part::Jobs(arguments) => jobs::run(arguments),
        Part::Ranges(arguments) => ranges::run(arguments),
        Part::Table(arguments) => table::run(&arguments)?,
        Part::Grid(arguments) => grid::run(&arguments),
        Part::Sampled(arguments) => sampled::run(&arguments),
        Part::Soak(arguments) => soak::run(&arguments)?,
        Part::PythonWorkload(arguments) => python_workload::run(arguments)?,
    }
    Ok(())
}

#[test]
fn the_arguments_of_all_parts_are_consistent() {
    <Part as clap::CommandFactory>::command().debug_assert();
}
