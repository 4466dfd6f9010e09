//! A scratch folder to run the binary in, and a model to check it against.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_dynlis");
pub const ORDERS: [&str; 4] = ["increasing", "non-decreasing", "decreasing", "non-increasing"];

pub struct Folder(pub TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn spawn(&self, args: &str) -> Child {
        let mut command = Command::new(BINARY);
        command.args(args.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn run(&self, args: &str, stdin: impl AsRef<[u8]>) -> Outcome {
        let mut child = self.spawn(args);
        let (mut pipe, stdin) = (child.stdin.take().unwrap(), stdin.as_ref());
        std::thread::scope(|scope| {
            // A run that refuses its input need not read all of it.
            scope.spawn(move || pipe.write_all(stdin).ok());
            Outcome::of(child)
        })
    }
}

pub fn run(args: &str, stdin: impl AsRef<[u8]>) -> Outcome {
    Folder::new().run(args, stdin)
}

impl Outcome {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] = [&output.stdout, &output.stderr]
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Self { status: output.status.code(), bytes: output.stdout, stdout, stderr }
    }

    /// The lines of a successful run, joined by spaces.
    #[track_caller]
    pub fn answers(&self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout.lines().collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub fn numbers(&self) -> Vec<usize> {
        self.answers().split_whitespace().map(|word| word.parse().unwrap()).collect()
    }

    pub fn is_refusal(&self, status: i32, cause: &str) -> bool {
        self.status == Some(status) && self.stderr.contains(cause)
    }

    #[track_caller]
    pub fn assert_refusal(&self, status: i32, cause: &str) {
        assert!(self.is_refusal(status, cause), "expected {cause:?}: {self:?}");
    }
}

pub fn allows(order: &str, earlier: i64, later: i64) -> bool {
    let position = ORDERS.iter().position(|&name| name == order).unwrap();
    [earlier < later, earlier <= later, earlier > later, earlier >= later][position]
}

/// The length by the quadratic recurrence.
pub fn model_len<'a>(order: &str, values: impl IntoIterator<Item = &'a Option<i64>>) -> usize {
    let mut ends: Vec<(i64, usize)> = Vec::new();
    for &value in values.into_iter().flatten() {
        let before = ends.iter().filter(|end| allows(order, end.0, value)).map(|end| end.1).max();
        ends.push((value, before.unwrap_or(0) + 1));
    }
    ends.iter().map(|end| end.1).max().unwrap_or(0)
}

pub fn is_witness(order: &str, values: &[Option<i64>], indices: &[usize]) -> bool {
    indices.iter().all(|&at| values[at].is_some())
        && indices
            .is_sorted_by(|&a, &b| a < b && allows(order, values[a].unwrap(), values[b].unwrap()))
}

/// A value with many ties, missing one time in ten.
pub fn random_value(rng: &mut fastrand::Rng) -> Option<i64> {
    (rng.u32(..10) > 0).then(|| rng.i64(-12..12))
}

/// A model's value counts halves, so that integers and decimals mix.
pub fn spell(value: Option<i64>) -> String {
    value.map_or("NA".to_owned(), |halves| (halves as f64 / 2.0).to_string())
}

pub fn lines(values: &[Option<i64>]) -> String {
    values.iter().map(|&value| spell(value) + "\n").collect()
}

/// The model's answer for a rectangle.
pub fn model_len_in(order: &str, values: &[Option<i64>], low: i64, high: i64) -> usize {
    model_len(
        order,
        values.iter().filter(|value| value.is_some_and(|value| (low..high).contains(&value))),
    )
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
