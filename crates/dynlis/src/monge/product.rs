//! The seaweed product of two permutations (`thm:prod`).
//!
//! Seaweed `m` of the input starts at `starts[m]`, passes between the factors at `m` and ends at
//! `ends[m]`. The product is their composition, except that no pair may cross twice. Short runs
//! of `m` are multiplied in vector lanes, and neighbouring runs are joined by the steady ant.
//!
//! A pair crosses twice only if the later seaweed has both the smaller start and the smaller
//! end. A seaweed that can form no such pair outside its run is final, and leaves the lists:
//! on most inputs nearly all do so within a few joins.

use std::hint::select_unpredictable;
use std::ops::Range;

use multiversion::multiversion;

use super::ant::{self, Entry};
use super::network::{LANES, SeaweedLanes, lane_work, multiply_lanes};

/// The seaweeds in one lane of the base case.
const LANE_LEN: usize = 64;

/// The seaweed product of two permutations of `0..n`, in O(n log n) time.
///
/// Write `P(i, j)` for the number of `k >= i` with `p[k] < j`. The product `c` of `a` and `b` is
/// the permutation with `C(i, j) = min over k of A(i, k) + B(k, j)`. As a braid it is `a` followed
/// by `b`, where two strands that have crossed do not cross again.
///
/// # Panics
///
/// If the arguments are not permutations of the same `0..n`, or n exceeds
/// [`MAX_LEN`](crate::MAX_LEN).
///
/// # Examples
///
/// ```
/// use dynlis::monge::seaweed_product;
///
/// assert_eq!(seaweed_product(&[1, 0, 2], &[0, 2, 1]), [2, 0, 1]);
/// assert_eq!(seaweed_product(&[1, 0, 2], &[1, 0, 2]), [1, 0, 2]);
/// ```
#[track_caller]
pub fn seaweed_product(first: &[u32], second: &[u32]) -> Vec<u32> {
    assert_eq!(first.len(), second.len(), "the factors differ in length");
    crate::error::or_panic(crate::error::check_len(first.len()));
    let (Some(starts), Some(_)) = (inverse(first), inverse(second)) else {
        panic!("a factor is not a permutation of 0..{}", first.len());
    };
    let mut product = vec![0; first.len()];
    Multiplier::default().multiply(&starts, second, &mut product);
    product
}

fn inverse(permutation: &[u32]) -> Option<Vec<u32>> {
    let mut inverse = vec![u32::MAX; permutation.len()];
    for (at, &image) in permutation.iter().enumerate() {
        *inverse.get_mut(image as usize)? = at as u32;
    }
    (!inverse.contains(&u32::MAX)).then_some(inverse)
}

/// A bound on the starts and the ends of some seaweeds.
#[derive(Clone, Copy)]
struct SeaweedBounds {
    start: u32,
    end: u32,
}

impl SeaweedBounds {
    const LEAST: Self = Self { start: 0, end: 0 };
    const GREATEST: Self = Self { start: 1 << 31, end: 1 << 31 };
}

/// The bounds outside which an entry of each list is open: its seaweed may yet cross one outside
/// its run twice. Takes the greatest labels before the run, and the least after it.
#[inline]
fn open_bounds(before: SeaweedBounds, after: SeaweedBounds) -> ([Entry; 2], [Entry; 2]) {
    (
        [before, after].map(|corner| Entry::new(corner.start, corner.end)),
        [before, after].map(|corner| Entry::new(corner.end, corner.start)),
    )
}

/// A run with at least one open seaweed.
#[derive(Clone, Copy)]
struct Run {
    /// Where its entries begin in the two lists.
    offset: usize,
    /// The greatest labels of the open seaweeds of earlier runs.
    before: SeaweedBounds,
}

/// Computes seaweed products in buffers that it reuses.
pub(crate) struct Multiplier {
    lane_len: usize,
    lanes: Vec<SeaweedLanes>,
    /// For each lane of the input, the least labels after it.
    least_after: Vec<SeaweedBounds>,
    /// A stack of runs whose sizes fall geometrically.
    runs: Vec<Run>,
    /// The open seaweeds of each run in turn; only the first `open` entries count.
    by_start: Vec<Entry>,
    by_end: Vec<Entry>,
    open: usize,
    spare: Vec<Entry>,
    work: u64,
}

impl Default for Multiplier {
    fn default() -> Self {
        Self::with_lane_len(LANE_LEN)
    }
}

impl Multiplier {
    pub fn with_lane_len(lane_len: usize) -> Self {
        Self {
            lane_len,
            lanes: Vec::new(),
            least_after: Vec::new(),
            runs: Vec::new(),
            by_start: Vec::new(),
            by_end: Vec::new(),
            open: 0,
            spare: Vec::new(),
            work: 0,
        }
    }

    /// The work of all products so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Sets `product[start]` to the end of the seaweed that has this start in the product.
    ///
    /// The starts are distinct, as are the ends; all are below 2^31 and need not be consecutive.
    pub fn multiply(&mut self, starts: &[u32], ends: &[u32], product: &mut [u32]) {
        self.work += starts.len() as u64;
        let tangled = tangled_part(starts, ends);
        for at in (0..tangled.start).chain(tangled.end..starts.len()) {
            product[starts[at] as usize] = ends[at];
        }
        let (starts, ends) = (&starts[tangled.clone()], &ends[tangled]);
        let lane_len = starts.len().div_ceil(LANES).clamp(1, self.lane_len);
        self.find_least_after(starts, ends, lane_len);
        let mut lanes = std::mem::take(&mut self.lanes);
        lanes.resize(2 * lane_len, SeaweedLanes::PADDING);
        let (by_end, by_start) = lanes.split_at_mut(lane_len);
        let batches = starts.chunks(LANES * lane_len).zip(ends.chunks(LANES * lane_len));
        for (batch, (starts, ends)) in batches.enumerate() {
            if starts.len() < LANES * lane_len {
                by_end.fill(SeaweedLanes::PADDING);
            }
            let inputs = starts.chunks(lane_len).zip(ends.chunks(lane_len));
            for (lane, (starts, ends)) in (0..LANES).zip(inputs) {
                for ((slot, &start), &end) in by_end.iter_mut().zip(starts).zip(ends) {
                    (slot.starts[lane], slot.ends[lane]) = (start, end);
                }
            }
            multiply_lanes(by_end, by_start);
            self.work += starts.len() as u64 * lane_work(lane_len);
            for (lane, len) in (0..LANES).zip(starts.chunks(lane_len).map(<[u32]>::len)) {
                let after = self.least_after[batch * LANES + lane];
                self.push_lane(&by_start[..len], &by_end[..len], lane, after, product);
                self.settle(after, product);
            }
        }
        debug_assert!(self.runs.is_empty() && self.open == 0);
        self.lanes = lanes;
    }

    fn find_least_after(&mut self, starts: &[u32], ends: &[u32], lane_len: usize) {
        self.least_after.clear();
        let mut least = SeaweedBounds::GREATEST;
        for (starts, ends) in starts.chunks(lane_len).zip(ends.chunks(lane_len)).rev() {
            self.least_after.push(least);
            least.start = starts.iter().copied().fold(least.start, u32::min);
            least.end = ends.iter().copied().fold(least.end, u32::min);
        }
        self.least_after.reverse();
    }

    /// Records the product of one lane, and stacks its open seaweeds as a run.
    #[inline(never)]
    fn push_lane(
        &mut self,
        by_start: &[SeaweedLanes],
        by_end: &[SeaweedLanes],
        lane: usize,
        after: SeaweedBounds,
        product: &mut [u32],
    ) {
        let offset = self.open;
        let before = self.runs.last().map_or(SeaweedBounds::LEAST, |run| SeaweedBounds {
            start: run.before.start.max(self.by_start[offset - 1].key()),
            end: run.before.end.max(self.by_end[offset - 1].key()),
        });
        let (row_bounds, column_bounds) = open_bounds(before, after);
        if self.by_start.len() < offset + by_start.len() {
            self.by_start.resize(offset + by_start.len(), Entry::default());
            self.by_end.resize(offset + by_start.len(), Entry::default());
        }
        let (rows, columns) = (&mut self.by_start[offset..], &mut self.by_end[offset..]);
        let (mut row_count, mut column_count) = (0, 0);
        for row in by_start {
            product[row.starts[lane] as usize] = row.ends[lane];
            let row = Entry::new(row.starts[lane], row.ends[lane]);
            rows[row_count] = row;
            row_count += usize::from(row.is_outside(row_bounds));
        }
        for column in by_end {
            let column = Entry::new(column.ends[lane], column.starts[lane]);
            columns[column_count] = column;
            column_count += usize::from(column.is_outside(column_bounds));
        }
        self.open += row_count;
        if row_count > 0 {
            self.runs.push(Run { offset, before });
        }
    }

    /// Joins runs until their sizes fall geometrically again, or to the last if nothing follows.
    fn settle(&mut self, after: SeaweedBounds, product: &mut [u32]) {
        let is_last = after.start == SeaweedBounds::GREATEST.start;
        while let [.., left, right] = self.runs[..] {
            let (left_len, right_len) = (right.offset - left.offset, self.open - right.offset);
            if !is_last && 2 * left_len > 3 * right_len {
                return;
            }
            let rows = &mut self.by_start[left.offset..self.open];
            let columns = &mut self.by_end[left.offset..self.open];
            self.work += rows.len() as u64;
            ant::join(rows, columns, left_len, &mut self.spare, product);
            let (row_bounds, column_bounds) = open_bounds(left.before, after);
            let kept = keep_open(rows, row_bounds);
            keep_open(columns, column_bounds);
            self.open = left.offset + kept;
            self.runs.truncate(self.runs.len() - if kept == 0 { 2 } else { 1 });
        }
        if is_last {
            self.runs.clear();
            self.open = 0;
        }
    }
}

/// The seaweeds from the first that crosses a later one twice to the last that does so with an
/// earlier one, or somewhat more. Where the factors hardly interleave, this is next to nothing.
fn tangled_part(starts: &[u32], ends: &[u32]) -> Range<usize> {
    let seaweeds = starts.iter().zip(ends).enumerate();
    let (mut first, mut least) = (starts.len(), SeaweedBounds::GREATEST);
    for (at, (&start, &end)) in seaweeds.clone().rev() {
        first = select_unpredictable((start > least.start) & (end > least.end), at, first);
        least = SeaweedBounds { start: least.start.min(start), end: least.end.min(end) };
    }
    let (mut beyond, mut most) = (first, SeaweedBounds::LEAST);
    for (at, (&start, &end)) in seaweeds.skip(first) {
        beyond = select_unpredictable((start < most.start) & (end < most.end), at + 1, beyond);
        most = SeaweedBounds { start: most.start.max(start), end: most.end.max(end) };
    }
    first..beyond
}

/// Moves the open entries to the front, unmarked, and counts them.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn keep_open(entries: &mut [Entry], bounds: [Entry; 2]) -> usize {
    const CHUNK: usize = 8;
    let (mut kept, mut at) = (0, 0);
    // Reading a chunk before writing any of it keeps the loads from waiting for the stores.
    while let Some(chunk) = entries[at..].first_chunk::<CHUNK>() {
        let chunk = chunk.map(Entry::unmarked);
        let open = chunk.map(|entry| u8::from(entry.is_outside(bounds)));
        let slots = &mut entries[kept..][..CHUNK];
        let mut count = 0;
        if open == [1; CHUNK] {
            slots.copy_from_slice(&chunk);
            count = CHUNK;
        } else {
            for (entry, open) in chunk.into_iter().zip(open) {
                slots[count % CHUNK] = entry;
                count += usize::from(open);
            }
        }
        (kept, at) = (kept + count, at + CHUNK);
    }
    for at in at..entries.len() {
        let entry = entries[at];
        entries[kept] = entry.unmarked();
        kept += usize::from(entry.is_outside(bounds));
    }
    kept
}
