//! Streams of edits over a family, generated ahead so that no timing includes them.

use std::fmt::{self, Display};

use dynlis::{Builder, DynamicLis, Order};
use fastrand::Rng;

use crate::baseline;
use crate::family::{Family, MISSING, as_float};

/// An `i64`, or an `f64` where values may be missing.
pub trait Item: PartialOrd + Copy + Display {}

impl Item for i64 {}
impl Item for f64 {}

/// One edit, by position.
#[derive(Clone, Copy, Debug)]
pub enum Edit<T = i64> {
    Insert(usize, T),
    Delete(usize),
    Set(usize, T),
}

impl<T: Item> Edit<T> {
    pub fn apply(self, seq: &mut DynamicLis<T>) {
        match self {
            Self::Insert(index, value) => seq.insert(index, value),
            Self::Delete(index) => _ = seq.remove(index),
            Self::Set(index, value) => _ = seq.set(index, value),
        }
    }
}

/// A line of a script for `dynlis replay`.
impl<T: Item> Display for Edit<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Insert(index, value) => write!(f, "insert {index} {value}"),
            Self::Delete(index) => write!(f, "delete {index}"),
            Self::Set(index, value) => write!(f, "set {index} {value}"),
        }
    }
}

/// Where a stream's edits fall.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Pattern {
    /// Inserts, deletes and substitutions in equal parts, anywhere.
    Mixed,
    /// Inserts at one position.
    OneSpot,
    /// Inserts in the first tenth, which favour one strand.
    FirstTenth,
    /// Appends, each followed by a delete at the front.
    Window,
    /// Inserts anywhere, from empty up to n items.
    Growth,
    /// Appends, from empty up to n items.
    Append,
    /// Deletes the items of a longest subsequence, one by one.
    Witness,
    /// As `witness`, but takes a new longest subsequence every 50 edits; at most 2,000 edits.
    Hunt,
}

/// Each new subsequence of a hunt costs the generator a pass, which is why hunts are short.
const HUNT_RENEWAL: usize = 50;
const HUNT_EDITS: usize = 2000;

/// A sequence, edits to it, and the sequence that they leave.
pub struct Stream<T = i64> {
    pub order: Order,
    pub initial: Vec<T>,
    pub edits: Vec<Edit<T>>,
    pub result: Vec<T>,
}

impl<T: Item> Stream<T> {
    /// A sequence that holds the initial values and has answered once.
    pub fn start(&self, options: Builder) -> DynamicLis<T> {
        let built = options.order(self.order).build(self.initial.iter().copied());
        let seq = built.unwrap_or_else(|error| panic!("{error}"));
        std::hint::black_box(seq.lis_len());
        seq
    }

    /// The time of one baseline pass over the items at the start or, if there are none, at the end.
    pub fn baseline_seconds(&self) -> f64 {
        let values = if self.initial.is_empty() { &self.result } else { &self.initial };
        baseline::pass_seconds(values, self.order)
    }
}

impl Stream<f64> {
    /// As [`Stream::new`], but of floats, of which this `share` are NaN.
    pub fn with_missing(
        name: &str,
        pattern: Pattern,
        n: usize,
        count: usize,
        seed: u64,
        share: f64,
    ) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let family = Family::new(name, n, rng).missing(share);
        let Stream { order, initial, edits, result } =
            Stream::draw(&family, pattern, n, count, rng);
        let edit = |edit| match edit {
            Edit::Insert(index, value) => Edit::Insert(index, as_float(value)),
            Edit::Delete(index) => Edit::Delete(index),
            Edit::Set(index, value) => Edit::Set(index, as_float(value)),
        };
        let [initial, result] = [initial, result].map(|it| it.into_iter().map(as_float).collect());
        Self { order, initial, edits: edits.into_iter().map(edit).collect(), result }
    }
}

impl Stream {
    /// `count` edits to `n` items of the named family; growth and appends always take `n` edits.
    pub fn new(name: &str, pattern: Pattern, n: usize, count: usize, seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        Self::draw(&Family::new(name, n, rng), pattern, n, count, rng)
    }

    fn draw(family: &Family, pattern: Pattern, n: usize, count: usize, rng: &mut Rng) -> Self {
        let from_empty = matches!(pattern, Pattern::Growth | Pattern::Append);
        let mut model = Model::new(if from_empty { Vec::new() } else { family.items(rng) });
        let initial = model.values();
        let mut doomed = Vec::new();
        let mut edits = Vec::new();
        let count = if pattern == Pattern::Hunt { count.min(HUNT_EDITS) } else { count };
        for step in 0..if from_empty { n } else { count } {
            let x = rng.f64();
            let mut insert = |x: f64, shape_x: f64| model.insert(x, family.value(shape_x, rng));
            edits.push(match pattern {
                Pattern::Growth => insert(x, x),
                Pattern::FirstTenth => insert(x / 10.0, x / 10.0),
                Pattern::OneSpot => insert(0.3, 0.3),
                Pattern::Append => insert(step as f64, (step as f64 + x) / n as f64),
                Pattern::Window if step % 2 == 0 => {
                    // The family starts over, as the next batch of the same kind would.
                    let x = ((step / 2) as f64 + x) / n as f64;
                    insert(1.0 + x, x.fract())
                }
                Pattern::Window => model.delete(0),
                Pattern::Witness | Pattern::Hunt => {
                    if doomed.is_empty() || (pattern == Pattern::Hunt && step % HUNT_RENEWAL == 0) {
                        doomed = model.witness(family.order(), rng);
                    }
                    let Some(x) = doomed.pop() else { break };
                    model.delete(model.locate(x).2)
                }
                Pattern::Mixed => match rng.u32(..3) {
                    // The length stays within a tenth of n, which matters only where n is small.
                    kind @ 0..2 if model.len <= [n + n / 10, n - n / 10][kind as usize] => {
                        model.insert(x, family.value(x, rng))
                    }
                    0..2 => model.delete(rng.usize(..model.len)),
                    _ => {
                        let position = rng.usize(..model.len);
                        let (chunk, offset) = model.find(position);
                        let item = &mut model.chunks[chunk][offset];
                        item.1 = family.value(item.0, rng);
                        Edit::Set(position, item.1)
                    }
                },
            });
        }
        Self { order: family.order(), initial, edits, result: model.values() }
    }
}

const CHUNK: usize = 2048;

/// Items as (x, value) by rising x, in chunks that are never empty.
struct Model {
    chunks: Vec<Vec<(f64, i64)>>,
    len: usize,
}

impl Model {
    fn new(items: Vec<(f64, i64)>) -> Self {
        Self { chunks: items.chunks(CHUNK).map(<[_]>::to_vec).collect(), len: items.len() }
    }

    fn values(&self) -> Vec<i64> {
        self.chunks.iter().flatten().map(|item| item.1).collect()
    }

    /// The x of each item of a longest subsequence, shuffled.
    fn witness(&self, order: Order, rng: &mut Rng) -> Vec<f64> {
        let present = self.chunks.iter().flatten().filter(|item| item.1 != MISSING);
        let (xs, values): (Vec<f64>, Vec<i64>) = present.copied().unzip();
        let mut witness: Vec<f64> = order.lis_indices(&values).iter().map(|&at| xs[at]).collect();
        rng.shuffle(&mut witness);
        witness
    }

    /// The chunk, the offset in it and the position of the first item at or after `x`.
    fn locate(&self, x: f64) -> (usize, usize, usize) {
        let chunk = self.chunks.partition_point(|items| items[items.len() - 1].0 < x);
        let chunk = chunk.min(self.chunks.len() - 1);
        let offset = self.chunks[chunk].partition_point(|item| item.0 < x);
        (chunk, offset, self.chunks[..chunk].iter().map(Vec::len).sum::<usize>() + offset)
    }

    fn find(&self, mut position: usize) -> (usize, usize) {
        let mut chunk = 0;
        while position >= self.chunks[chunk].len() {
            position -= self.chunks[chunk].len();
            chunk += 1;
        }
        (chunk, position)
    }

    fn insert(&mut self, x: f64, value: i64) -> Edit {
        self.len += 1;
        if self.chunks.is_empty() {
            self.chunks.push(vec![(x, value)]);
            return Edit::Insert(0, value);
        }
        let (chunk, offset, position) = self.locate(x);
        self.chunks[chunk].insert(offset, (x, value));
        if self.chunks[chunk].len() > 2 * CHUNK {
            let tail = self.chunks[chunk].split_off(CHUNK);
            self.chunks.insert(chunk + 1, tail);
        }
        Edit::Insert(position, value)
    }

    fn delete(&mut self, position: usize) -> Edit {
        self.len -= 1;
        let (chunk, offset) = self.find(position);
        self.chunks[chunk].remove(offset);
        if self.chunks[chunk].is_empty() {
            self.chunks.remove(chunk);
        }
        Edit::Delete(position)
    }
}
