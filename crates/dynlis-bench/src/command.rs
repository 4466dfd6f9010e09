//! The `dynlis` command, and files for it to read.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::Command;

use tempfile::NamedTempFile;

use crate::clock::timed;

/// A subcommand of the `dynlis` binary that was built beside this one.
pub fn dynlis(subcommand: &str) -> Command {
    let own = std::env::current_exe().expect("the benchmark knows its own path");
    let path = own.with_file_name(format!("dynlis{}", std::env::consts::EXE_SUFFIX));
    assert!(path.exists(), "build {} first: cargo build --release", path.display());
    let mut command = Command::new(path);
    command.arg(subcommand);
    command
}

/// A temporary file of these lines.
pub fn file_of(lines: impl IntoIterator<Item = impl Display>) -> NamedTempFile {
    let mut file = NamedTempFile::new().expect("a temporary file");
    let mut writer = BufWriter::new(file.as_file_mut());
    let written = lines.into_iter().try_for_each(|line| writeln!(writer, "{line}"));
    written.and_then(|()| writer.flush()).expect("room for a temporary file");
    drop(writer);
    file
}

/// The lengths that `command` prints, and the seconds from its start to its end.
pub fn printed_lengths(command: &mut Command) -> (Vec<usize>, f64) {
    let output = NamedTempFile::new().expect("a temporary file");
    command.stdout(File::create(output.path()).expect("a temporary file"));
    let (status, seconds) = timed(|| command.status().expect("dynlis starts"));
    assert!(status.success(), "{command:?} failed");
    let text = fs::read_to_string(output.path()).expect("the output is text");
    (text.lines().map(|line| line.parse().expect("a length")).collect(), seconds)
}
