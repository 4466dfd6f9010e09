//! Times a stream of edits through `dynlis replay`, as a program that drives it by pipes would.

use std::fmt::Write as _;
use std::io::{self, BufRead, BufReader, Write as _};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use dynlis::Builder;

use crate::stream::{Edit, Stream};

/// What a stream cost through the command line.
pub struct Replay {
    /// For each edit, with its parsing and printing. Loading the first values is left out.
    pub mean_seconds: f64,
    /// The most memory that the process ever held, if the system tells.
    pub peak_bytes: Option<usize>,
    pub answers: Vec<usize>,
}

/// The `dynlis` binary that was built beside the running benchmark.
pub fn dynlis_binary() -> PathBuf {
    let own = std::env::current_exe().expect("the benchmark knows its own path");
    let path = own.with_file_name(format!("dynlis{}", std::env::consts::EXE_SUFFIX));
    assert!(path.exists(), "build {} first: cargo build --release", path.display());
    path
}

impl Replay {
    /// Runs the first `count` edits of `stream`.
    pub fn run(stream: &Stream, count: usize, options: Builder) -> io::Result<Self> {
        let mut initial = tempfile::NamedTempFile::new()?;
        let lines: String = stream.initial.iter().map(|value| format!("{value}\n")).collect();
        initial.write_all(lines.as_bytes())?;
        let mut script = String::new();
        for edit in &stream.edits[..count] {
            let written = match edit {
                Edit::Insert(index, value) => writeln!(script, "insert {index} {value}"),
                Edit::Delete(index) => writeln!(script, "delete {index}"),
                Edit::Set(index, value) => writeln!(script, "set {index} {value}"),
            };
            written.expect("a string takes any text");
        }

        let mut command = Command::new(dynlis_binary());
        command.args(["replay", "--order", &stream.order.to_string()]);
        command.args(["--engine", &options.get_engine().to_string()]);
        command.args(options.get_epsilon().map(|epsilon| format!("--epsilon={epsilon}")));
        if !stream.initial.is_empty() {
            command.arg("--init").arg(initial.path());
        }
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut input = child.stdin.take().expect("the input is a pipe");
        let output = BufReader::new(child.stdout.take().expect("the output is a pipe"));
        let mut lines = output.lines().map(|line| line?.parse().map_err(io::Error::other));

        input.write_all(b"length\n")?;
        lines.next().transpose()?;
        let start = Instant::now();
        let answers = std::thread::scope(|scope| {
            scope.spawn(|| input.write_all(script.as_bytes()));
            lines.take(count).collect::<io::Result<Vec<usize>>>()
        })?;
        let mean_seconds = start.elapsed().as_secs_f64() / count as f64;
        let peak_bytes = peak_bytes(child.id());
        drop(input);
        assert!(child.wait()?.success() && answers.len() == count, "replay failed");
        Ok(Self { mean_seconds, peak_bytes, answers })
    }
}

fn peak_bytes(process: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<usize>().ok()? * 1024)
}
