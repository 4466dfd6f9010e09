//! The commands, each in a module of its own.

mod completions;
mod lis;
mod manual;
mod moves;
mod range;
mod replay;
mod session;
mod window;

use std::io::Write;
use std::path::Path;

use clap::{CommandFactory, Subcommand};

use crate::failure::{Failure, Result, note};
use crate::input::{Bytes, InputArgs, Needs, Reader, Source, is_stdin};
use crate::output::Printer;

/// The longest increasing subsequence (LIS) of a file, of its ranges, or after each edit.
///
/// Positions count from 0 and ranges are half-open. A missing file argument, or -, is standard
/// input. Data may be a log, a list, CSV, TSV, JSON, a workbook or Parquet, compressed or not.
#[derive(clap::Parser)]
#[command(name = "dynlis", version, after_help = EXAMPLES)]
pub struct Call {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  echo 7 2 4 1 9 | dynlis lis
  dynlis lis log.csv --column time --print dropped
  dynlis moves old.txt new.txt
  dynlis replay edits.txt --init values.txt
  dynlis range prices.csv --column close --queries ranges.txt
  dynlis window prices.csv --column close --size 250";

#[derive(Subcommand)]
enum Command {
    /// Print the length of the LIS of a file, or the rows on it or off it
    Lis(Box<lis::Lis>),
    /// Print the fewest moves that turn one list into another
    Moves(moves::Moves),
    /// Apply a stream of edits, and print the length of the LIS after each
    Replay(replay::Replay),
    /// Print the length of the LIS inside each of many ranges or rectangles
    Range(range::Ranges),
    /// Print the length of the LIS of each sliding window
    Window(window::Window),
    /// Print a completion script for a shell
    Completions(completions::Completions),
    /// Print a manual page
    Manual(manual::Manual),
}

/// The standard streams of a run.
pub struct Console<'a> {
    stdin: Option<Bytes>,
    /// Whether standard input is a person at a terminal.
    is_typed: bool,
    shows_stats: bool,
    out: Printer<'a>,
}

impl Console<'_> {
    fn open(&mut self, path: Option<&Path>, args: &InputArgs) -> Result<Source> {
        self.open_for(path, args, Needs::default())
    }

    fn open_for(&mut self, path: Option<&Path>, args: &InputArgs, needs: Needs) -> Result<Source> {
        if self.is_typed && is_stdin(path) {
            note("Reading from the terminal; Ctrl-D ends the input.");
        }
        Source::open(path, &mut self.stdin, args, needs.records)
    }

    fn read(&mut self, path: Option<&Path>, args: &InputArgs, needs: Needs) -> Result<Reader> {
        let mut reader = Reader::new(self.open_for(path, args, needs)?, args, needs)?;
        reader.shows_account = self.shows_stats;
        Ok(reader)
    }
}

impl Call {
    /// Runs the command. Every answer that came before a failure is written out first.
    pub fn run(&self, stdin: Bytes, stdout: &mut dyn Write, is_typed: bool) -> Result<()> {
        let shows_stats = match &self.command {
            Command::Replay(replay::Replay { shared, .. })
            | Command::Range(range::Ranges { shared, .. })
            | Command::Window(window::Window { shared, .. }) => shared.stats,
            Command::Lis(lis) => lis.shared.stats,
            Command::Moves(moves) => moves.stats,
            Command::Completions(_) | Command::Manual(_) => false,
        };
        let console =
            &mut Console { stdin: Some(stdin), is_typed, shows_stats, out: Printer::new(stdout) };
        let result = match &self.command {
            Command::Replay(replay) => replay.run(console),
            Command::Lis(lis) => lis.run(console),
            Command::Range(ranges) => ranges.run(console),
            Command::Window(window) => window.run(console),
            Command::Moves(moves) => moves.run(console),
            Command::Completions(completions) => completions.run(Self::command(), console),
            Command::Manual(manual) => manual.run(Self::command(), console),
        };
        let flushed = console.out.flush();
        result.and(flushed)
    }
}

fn check_one_stdin(data: Option<&Path>, script: Option<&Path>, what: &str) -> Result<()> {
    if is_stdin(data) && is_stdin(script) {
        return Err(Failure::usage(format_args!(
            "the values and the {what} cannot both come from standard input"
        )));
    }
    Ok(())
}

fn print_stats<'a>(counts: impl IntoIterator<Item = (&'a str, u64)>) {
    counts.into_iter().for_each(|(name, count)| note(format_args!("{name}: {count}")));
}
