//! Streams of edits over a family, generated ahead so that no timing includes them.

use dynlis::Order;
use fastrand::Rng;

use crate::family::Family;

/// One edit, by position.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    Insert(usize, i64),
    Delete(usize),
    Set(usize, i64),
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
pub struct Stream {
    pub order: Order,
    pub initial: Vec<i64>,
    pub edits: Vec<Edit>,
    pub result: Vec<i64>,
}

impl Stream {
    /// `count` edits to `n` items of the named family; growth and appends always take `n` edits.
    pub fn new(name: &str, pattern: Pattern, n: usize, count: usize, seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let family = Family::new(name, n, rng);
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
        let xs: Vec<f64> = self.chunks.iter().flatten().map(|item| item.0).collect();
        let mut witness: Vec<f64> =
            order.lis_indices(&self.values()).iter().map(|&at| xs[at]).collect();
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
