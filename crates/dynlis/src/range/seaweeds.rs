//! The seaweeds of a sequence (Tiskin's semi-local LIS), by divide and conquer over its ranks.
//!
//! The grid has a column for each position and a row for each rank. One seaweed enters each
//! column below the lowest row. It leaves above the highest row, in the same column or a later
//! one, or else through the far side of some row. The LIS of a range of positions is its length
//! less the seaweeds that both start and end in it.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::ends::SIDE;
use super::leaf::Comb;
use crate::monge::Multiplier;
use crate::order::MISSING;

/// The most ranks that are combed cell by cell.
const LEAF_LEN: usize = 4096;
/// The fewest ranks that are worth a second thread, or a report of progress.
const TASK_LEN: usize = 1 << 14;

/// Receives the fraction of a build that is done.
pub(super) type OnProgress<'a> = &'a (dyn Fn(f64) + Sync);

/// The end of the seaweed that starts at each position, given the ranks of [`crate::Order`].
pub(super) fn seaweed_ends(ranks: Vec<u32>, progress: OnProgress) -> Vec<u32> {
    seaweed_ends_with_leaves(ranks, LEAF_LEN, true, progress)
}

/// [`seaweed_ends`] on the calling thread alone. A thread that waits for others takes up work of
/// its pool, which must not happen while it holds a lock.
pub(super) fn seaweed_ends_alone(ranks: Vec<u32>) -> Vec<u32> {
    seaweed_ends_with_leaves(ranks, LEAF_LEN, false, &|_| {})
}

pub(super) fn seaweed_ends_with_leaves(
    mut ranks: Vec<u32>,
    leaf_len: usize,
    may_share: bool,
    progress: OnProgress,
) -> Vec<u32> {
    if !ranks.contains(&MISSING) {
        let (done, total) = (AtomicUsize::new(0), Build::steps(ranks.len(), leaf_len));
        Build { leaf_len, may_share, progress, done, total }.solve(
            &mut ranks,
            0,
            &mut Buffers::default(),
        );
        return ranks;
    }
    // The seaweed of an empty column runs straight through it and disturbs no other.
    let mut ends: Vec<u32> = (0..ranks.len() as u32).collect();
    let present: Vec<u32> =
        ends.iter().copied().filter(|&at| ranks[at as usize] != MISSING).collect();
    ranks.retain(|&rank| rank != MISSING);
    for (&start, end) in
        present.iter().zip(seaweed_ends_with_leaves(ranks, leaf_len, may_share, progress))
    {
        ends[start as usize] = present.get(end as usize).copied().unwrap_or(end);
    }
    ends
}

#[derive(Default)]
struct Buffers {
    multiplier: Multiplier,
    starts: Vec<u32>,
    ends: Vec<u32>,
    product: Vec<u32>,
    comb: Comb,
}

struct Build<'a> {
    leaf_len: usize,
    /// Whether other threads may help.
    #[cfg_attr(not(feature = "parallel"), expect(dead_code))]
    may_share: bool,
    progress: OnProgress<'a>,
    /// Counts each rank once for each level of the recursion that is finished with it.
    done: AtomicUsize,
    total: usize,
}

impl Build<'_> {
    fn steps(len: usize, leaf_len: usize) -> usize {
        len.saturating_mul(1 + len.div_ceil(leaf_len).next_power_of_two().ilog2() as usize)
    }

    fn advance(&self, steps: usize, len: usize) {
        let done = self.done.fetch_add(steps, Ordering::Relaxed).saturating_add(steps);
        if len >= TASK_LEN {
            (self.progress)((done as f64 / self.total as f64).min(1.0));
        }
    }

    /// Replaces `cells`, a permutation of the ranks from `lowest` on, by the ends of its seaweeds.
    fn solve(&self, cells: &mut [u32], lowest: u32, buffers: &mut Buffers) {
        let len = cells.len();
        if solve_monotone(cells) {
            return self.advance(Self::steps(len, self.leaf_len), len);
        }
        if len <= self.leaf_len {
            buffers.comb.solve(cells, lowest);
            return self.advance(len, len);
        }
        let half = len / 2;
        let middle = lowest + half as u32;
        let columns = split(cells, half, middle, &mut buffers.ends);
        let (low, high) = cells.split_at_mut(half);
        self.solve_both((low, lowest), (high, middle), buffers);
        stack(cells, &columns, half, buffers);
        self.advance(len, len);
    }

    fn solve_both(&self, low: (&mut [u32], u32), high: (&mut [u32], u32), buffers: &mut Buffers) {
        #[cfg(feature = "parallel")]
        if self.may_share && low.0.len() >= TASK_LEN && rayon::current_num_threads() > 1 {
            rayon::join(
                || self.solve(low.0, low.1, buffers),
                || self.solve(high.0, high.1, &mut Buffers::default()),
            );
            return;
        }
        self.solve(low.0, low.1, buffers);
        self.solve(high.0, high.1, buffers);
    }
}

/// Solves `cells` if they only rise or only fall.
fn solve_monotone(cells: &mut [u32]) -> bool {
    if cells.is_sorted() {
        cells.iter_mut().for_each(|cell| *cell = SIDE - *cell);
    } else if cells.is_sorted_by(|a, b| a > b) {
        let last = cells.len() - 1;
        cells[..last].iter_mut().zip(1..).for_each(|(cell, next)| *cell = next);
        cells[last] = SIDE - cells[last];
    } else {
        return false;
    }
    true
}

/// Moves the `half` ranks below `middle` to the front, stably. Returns where each cell came from.
fn split(cells: &mut [u32], half: usize, middle: u32, spare: &mut Vec<u32>) -> Vec<u32> {
    spare.clear();
    spare.extend_from_slice(cells);
    let mut columns = vec![0; cells.len()];
    let (mut low, mut high) = (0, half);
    for (column, &rank) in spare.iter().enumerate() {
        let is_low = rank < middle;
        let slot = std::hint::select_unpredictable(is_low, low, high);
        (cells[slot], columns[slot]) = (rank, column as u32);
        low += usize::from(is_low);
        high += usize::from(!is_low);
    }
    columns
}

/// Puts the solved high half on top of the solved low half, with their empty columns restored.
fn stack(cells: &mut [u32], columns: &[u32], half: usize, buffers: &mut Buffers) {
    let Buffers { multiplier, starts, ends, product, .. } = buffers;
    let len = cells.len();
    // A seaweed from column c is labelled len + c. Those that enter from the near side are
    // labelled below len, in any order, since their ends are never asked for.
    let from_column = |column: u32| len as u32 + column;
    starts.clear();
    starts.extend(0..=len as u32);
    ends.clear();
    ends.extend(0..len as u32);
    if product.len() < 2 * len {
        product.resize(2 * len, 0);
    }
    let ((low, high), (low_columns, high_columns)) = (cells.split_at(half), columns.split_at(half));
    for (&end, &column) in low.iter().zip(low_columns) {
        // A seaweed that leaves through the side is final; its start goes to a spare slot.
        let middle = widen(end, low_columns).min(len as u32);
        starts[middle as usize] = from_column(column);
        product[from_column(column) as usize] = end;
    }
    for (&end, &column) in high.iter().zip(high_columns) {
        starts[column as usize] = from_column(column);
        ends[column as usize] = widen(end, high_columns);
    }
    multiplier.multiply(&starts[..len], ends, product);
    cells.copy_from_slice(&product[len..2 * len]);
}

/// Translates an end in one half to an end in the whole.
#[inline]
fn widen(end: u32, columns: &[u32]) -> u32 {
    let column = columns[(end as usize).min(columns.len() - 1)];
    std::hint::select_unpredictable((end as usize) < columns.len(), column, end)
}
