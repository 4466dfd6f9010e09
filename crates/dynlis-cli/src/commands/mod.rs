//! One file for each command.

pub mod completions;
pub mod lis;
pub mod range;
pub mod replay;
mod session;
pub mod window;

use std::io::Write;
use std::path::Path;

use crate::args::{Call, Command};
use crate::failure::{Failure, Result, note};
use crate::input::{Bytes, InputArgs, Needs, Reader, Source, is_stdin};
use crate::output::Printer;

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
            | Command::Lis(lis::Lis { shared, .. })
            | Command::Range(range::Ranges { shared, .. })
            | Command::Window(window::Window { shared, .. }) => shared.stats,
            Command::Completions(_) => false,
        };
        let console =
            &mut Console { stdin: Some(stdin), is_typed, shows_stats, out: Printer::new(stdout) };
        let result = match &self.command {
            Command::Replay(replay) => replay.run(console),
            Command::Lis(lis) => lis.run(console),
            Command::Range(ranges) => ranges.run(console),
            Command::Window(window) => window.run(console),
            Command::Completions(completions) => completions.run(console),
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
