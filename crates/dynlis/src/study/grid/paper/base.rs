//! The base of the recursion: the exact length of every rectangle of a few points.

use std::ops::Range;

use crate::geometry::{Rect, X, Y};
use crate::packing::Space;
use crate::sequence::{Id, Plane};
use crate::study::reduction::{PointEdit, Snapshot};
use crate::work::search_work;

/// For s points: an edit takes about s^4 / 4 steps, and a query four binary searches.
pub(super) struct Base {
    /// The points in order along each axis. There are fewer than 256.
    pub(super) sorted: [Vec<Id>; 2],
    /// By the [`span_index`] of the positions, then by that of the ranks.
    lengths: Vec<u8>,
}

/// The spans of `0..len` that are not empty.
fn span_count(len: usize) -> usize {
    len * (len + 1) / 2
}

/// The place of a span among those, by its start and then by its end.
fn span_index(len: usize, span: &Range<usize>) -> usize {
    span_count(len) - span_count(len - span.start) + span.len() - 1
}

impl Base {
    /// The work of filling the table for `len` points.
    pub(super) fn work(len: usize) -> usize {
        span_count(len).pow(2)
    }

    pub(super) fn new(Snapshot { by_x, by_y, ranks }: Snapshot) -> Self {
        Self { sorted: [by_x, by_y], lengths: all_lengths(&ranks) }
    }

    /// Edits the points and fills the table anew. Returns the work.
    pub(super) fn apply(&mut self, plane: &Plane, edit: PointEdit) -> u64 {
        for axis in [X, Y] {
            edit_sorted(&mut self.sorted[axis], plane, axis, edit);
        }
        let rank = |&point: &Id| count_before(&self.sorted[Y], plane, Y, plane.y(point)) as u32;
        let ranks: Vec<u32> = self.sorted[X].iter().map(rank).collect();
        self.lengths = all_lengths(&ranks);
        self.lengths.len() as u64 + search_work(ranks.len() + 2, ranks.len())
    }

    #[inline]
    pub(super) fn query(&self, space: &impl Space<Id>, rect: &Rect, work: &mut u64) -> u32 {
        let len = self.sorted[X].len();
        *work += search_work(4, len);
        let span = |axis: usize| {
            let before = |bound| count_before(&self.sorted[axis], space, axis, bound);
            before(rect[axis].start)..before(rect[axis].end)
        };
        let (positions, ranks) = (span(X), span(Y));
        if positions.is_empty() || ranks.is_empty() {
            return 0;
        }
        self.lengths[span_index(len, &positions) * span_count(len) + span_index(len, &ranks)].into()
    }
}

/// The table of a permutation. The row of a span of positions is that of the span without its last
/// point, raised wherever a chain gains by ending with that point.
fn all_lengths(ranks: &[u32]) -> Vec<u8> {
    let (len, row_len) = (ranks.len(), span_count(ranks.len()));
    assert!(len <= u8::MAX.into(), "a length must fit in a byte");
    let (mut lengths, mut row) = (Vec::with_capacity(Base::work(len)), vec![0u8; row_len]);
    for start in 0..len {
        row.fill(0);
        for rank in ranks[start..].iter().map(|&rank| rank as usize) {
            for floor in 0..=rank {
                let first = span_index(len, &(floor..floor + 1));
                let (below, from) = row[first..][..len - floor].split_at_mut(rank - floor);
                let ending_here = below.last().map_or(1, |length| length + 1);
                from.iter_mut().for_each(|length| *length = ending_here.max(*length));
            }
            lengths.extend_from_slice(&row);
        }
    }
    lengths
}

#[inline]
fn count_before(sorted: &[Id], space: &impl Space<Id>, axis: usize, bound: u64) -> usize {
    sorted.partition_point(|&point| space.coordinate(point, axis) < bound)
}

/// Edits a list of points that is in order along `axis`. Returns the work.
pub(super) fn edit_sorted(
    sorted: &mut Vec<Id>,
    plane: &Plane,
    axis: usize,
    edit: PointEdit,
) -> u64 {
    let at = count_before(sorted, plane, axis, plane.coordinate(edit.id(), axis));
    match edit {
        PointEdit::Insert(point) => sorted.insert(at, point),
        PointEdit::Remove(point) => assert_eq!(sorted.remove(at), point),
    }
    search_work(1, sorted.len()) + (sorted.len() - at) as u64
}
