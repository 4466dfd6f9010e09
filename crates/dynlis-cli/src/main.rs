//! The `dynlis` command.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::Parser;
use dynlis_cli::Call;

fn main() -> ExitCode {
    let is_typed = io::stdin().is_terminal();
    match Call::parse().run(Box::new(io::stdin()), &mut io::stdout().lock(), is_typed) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report().into(),
    }
}
