//! Times a stream of edits through `dynlis replay`, as a program that drives it by pipes would.

use std::io::{self, BufRead, BufReader, Write};
use std::process::Stdio;

use dynlis::Builder;

use crate::clock::timed;
use crate::command::{dynlis, file_of};
use crate::memory::peak_resident;
use crate::stream::{Edit, Item, Stream};

/// What a stream cost through the command line.
pub struct Replay {
    /// For each edit, with its parsing and printing. Loading the first values is left out.
    pub mean_seconds: f64,
    /// The most memory that the process ever held, if the system tells.
    pub peak_bytes: Option<usize>,
    pub answers: Vec<usize>,
}

impl Replay {
    /// Runs the first `count` edits of `stream`. The clock starts after `warm_up` answers.
    pub fn run<T: Item>(
        stream: &Stream<T>,
        options: Builder,
        warm_up: usize,
        count: usize,
    ) -> io::Result<Self> {
        let initial = file_of(&stream.initial);
        let mut command = dynlis("replay");
        command.args(["--order", &stream.order.to_string()]);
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

        // The timed edits are sent only once the others are answered, or they would get a start.
        let mut send = |edits: &[Edit<T>]| {
            let script: String = edits.iter().map(|edit| format!("{edit}\n")).collect();
            timed(|| {
                std::thread::scope(|scope| {
                    scope.spawn(|| input.write_all(script.as_bytes()));
                    lines.by_ref().take(edits.len()).collect::<io::Result<Vec<usize>>>()
                })
            })
        };
        let first = send(&stream.edits[..warm_up]).0?;
        let (rest, seconds) = send(&stream.edits[warm_up..count]);
        let answers = [first, rest?].concat();
        let peak_bytes = peak_resident(&child);
        drop(input);
        assert!(child.wait()?.success() && answers.len() == count, "replay failed");
        Ok(Self { mean_seconds: seconds / (count - warm_up) as f64, peak_bytes, answers })
    }
}
