//! Bounds on values, as ranks.

use std::cmp::Ordering;
use std::ops::{Bound, Range, RangeBounds};

use super::{Order, is_missing};

impl Order {
    /// The ranks, of `count`, whose values lie in `values`. No value lies beyond a missing bound.
    /// `search` finds the first rank whose value fails a test.
    pub(crate) fn ranks_within<T: PartialOrd>(
        self,
        values: impl RangeBounds<T>,
        count: usize,
        search: impl Fn(&dyn Fn(&T) -> bool) -> usize,
    ) -> Range<usize> {
        let (mut first, mut last) = (values.start_bound(), values.end_bound());
        if !self.is_rising() {
            (first, last) = (last, first);
        }
        let before = |bound: &T, with_ties: bool| {
            search(&|value| match self.compare(value, bound) {
                Ordering::Equal => with_ties,
                unequal => unequal.is_lt(),
            })
        };
        let rank = |bound: Bound<&T>, is_end: bool| match bound {
            Bound::Included(value) | Bound::Excluded(value) if is_missing(value) => None,
            Bound::Included(value) => Some(before(value, is_end)),
            Bound::Excluded(value) => Some(before(value, !is_end)),
            Bound::Unbounded => Some(if is_end { count } else { 0 }),
        };
        match (rank(first, false), rank(last, true)) {
            (Some(start), Some(end)) if start <= end => start..end,
            _ => 0..0,
        }
    }
}
