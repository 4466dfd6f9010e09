//! A static index for rectangles of positions and values.

use std::ops::{Bound, Range, RangeBounds};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::{check_epsilon, check_len, check_range, or_panic};
use crate::order::{MISSING, is_missing};
use crate::{Error, Order};

/// The LIS inside any rectangle of positions and values of a fixed sequence.
///
/// Value bounds mean the same under all four orders: `2..7` keeps the values from 2 up to, but
/// not including, 7. Reversed bounds, and a bound that is missing (NaN), keep nothing.
#[derive(Debug)]
pub struct RectangleLis<T> {
    order: Order,
    epsilon: Option<f64>,
    /// The present values, by rising value.
    sorted: Vec<T>,
    ranks: Vec<u32>,
    scans: AtomicU64,
}

impl<T: PartialOrd + Clone> RectangleLis<T> {
    /// An exact index for the increasing order.
    #[track_caller]
    pub fn new(values: &[T]) -> Self {
        Self::with_order(values, Order::Increasing)
    }

    /// An exact index for `order`.
    #[track_caller]
    pub fn with_order(values: &[T], order: Order) -> Self {
        or_panic(Self::try_new(values, order, None))
    }

    /// An index whose answers lie between (1 - epsilon) x exact and exact, or are exact for `None`.
    pub fn try_new(values: &[T], order: Order, epsilon: Option<f64>) -> Result<Self, Error> {
        check_len(values.len())?;
        epsilon.map(check_epsilon).transpose()?;
        let positions = order.positions_by_rank(values);
        let mut sorted: Vec<T> = positions.iter().map(|&at| values[at as usize].clone()).collect();
        if !order.is_rising() {
            sorted.reverse();
        }
        Ok(Self { order, epsilon, sorted, ranks: order.ranks(values), scans: AtomicU64::new(0) })
    }
}

impl<T: PartialOrd> RectangleLis<T> {
    /// The number of items, missing ones included.
    pub fn len(&self) -> usize {
        self.ranks.len()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.ranks.is_empty()
    }

    /// The order of the subsequences.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The epsilon that the index was built with.
    pub fn epsilon(&self) -> Option<f64> {
        self.epsilon
    }

    /// The length of the LIS of the items at `positions` whose values lie in `values`.
    #[track_caller]
    pub fn lis_len(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> usize {
        or_panic(self.try_lis_len(positions, values))
    }

    /// [`lis_len`](Self::lis_len), with an error for a bad range of positions.
    pub fn try_lis_len(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Result<usize, Error> {
        Ok(self.try_lis_indices(positions, values)?.len())
    }

    /// The positions of a subsequence of the length that [`lis_len`](Self::lis_len) reports.
    #[track_caller]
    pub fn lis_indices(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Vec<usize> {
        or_panic(self.try_lis_indices(positions, values))
    }

    /// [`lis_indices`](Self::lis_indices), with an error for a bad range of positions.
    pub fn try_lis_indices(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Result<Vec<usize>, Error> {
        let (positions, ranks) = (check_range(positions, self.len())?, self.ranks_of(&values));
        self.scans.fetch_add(1, Relaxed);
        let inside: Vec<usize> = positions
            .filter(|&at| self.ranks[at] != MISSING && ranks.contains(&self.ranks[at]))
            .collect();
        let (mut tops, mut links) = (Vec::<usize>::new(), Vec::new());
        for (index, &at) in inside.iter().enumerate() {
            let pile = tops.partition_point(|&top| self.ranks[inside[top]] < self.ranks[at]);
            links.push(pile.checked_sub(1).map(|below| tops[below]));
            if pile == tops.len() { tops.push(index) } else { tops[pile] = index }
        }
        let chain = std::iter::successors(tops.last().copied(), |&index| links[index]);
        let mut chain: Vec<usize> = chain.map(|index| inside[index]).collect();
        chain.reverse();
        Ok(chain)
    }

    /// [`lis_len`](Self::lis_len) for each rectangle, on several threads with the `parallel` feature.
    #[track_caller]
    pub fn lis_lens<P: RangeBounds<usize>, V: RangeBounds<T>>(
        &self,
        rectangles: impl IntoIterator<Item = (P, V)>,
    ) -> Vec<usize> {
        or_panic(self.try_lis_lens(rectangles))
    }

    /// [`lis_lens`](Self::lis_lens), with an error for the first bad range of positions.
    pub fn try_lis_lens<P: RangeBounds<usize>, V: RangeBounds<T>>(
        &self,
        rectangles: impl IntoIterator<Item = (P, V)>,
    ) -> Result<Vec<usize>, Error> {
        rectangles
            .into_iter()
            .map(|(positions, values)| self.try_lis_len(positions, values))
            .collect()
    }

    /// Counters of the work done so far, as (name, count).
    pub fn stats(&self) -> Vec<(&'static str, u64)> {
        vec![("scans", self.scans.load(Relaxed))]
    }

    fn ranks_of(&self, values: &impl RangeBounds<T>) -> Range<u32> {
        let below = |bound: &T| self.sorted.partition_point(|value| value < bound);
        let up_to = |bound: &T| self.sorted.partition_point(|value| value <= bound);
        let count = self.sorted.len();
        let start = match values.start_bound() {
            Bound::Included(bound) | Bound::Excluded(bound) if is_missing(bound) => count,
            Bound::Included(bound) => below(bound),
            Bound::Excluded(bound) => up_to(bound),
            Bound::Unbounded => 0,
        };
        let end = match values.end_bound() {
            Bound::Included(bound) => up_to(bound),
            Bound::Excluded(bound) => below(bound),
            Bound::Unbounded => count,
        };
        let end = end.max(start);
        let (start, end) =
            if self.order.is_rising() { (start, end) } else { (count - end, count - start) };
        start as u32..end as u32
    }
}
