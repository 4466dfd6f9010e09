//! A static index for rectangles of positions and values.

mod approximate;
mod index;
mod points;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::{Bound, Range, RangeBounds};

use crate::error::{Error, check_epsilon, check_len, check_range, or_panic};
use crate::geometry::X;
use crate::order::{Order, is_missing};
use crate::stats::Stats;
use index::RankIndex;
pub(crate) use points::Points;
use points::Spans;

/// The LIS inside any rectangle of positions and values of a fixed sequence.
///
/// Value bounds mean the same under all four orders: `2..7` keeps the values from 2 up to, but
/// not including, 7. Reversed bounds, and a bound that is missing (NaN), keep nothing. A missing
/// value keeps its position and lies in no rectangle.
///
/// An exact index scans the narrower side of each rectangle. With an epsilon, every answer lies
/// between (1 - epsilon) x exact and exact, and large rectangles take a few look-ups in a table.
/// The same rectangle always gets the same answer.
///
/// # Examples
///
/// ```
/// use dynlis::RectangleLis;
///
/// let index = RectangleLis::new(&[7, 2, 4, 1, 9, 6, 3, 5, 8]);
/// assert_eq!(index.lis_len(.., ..), 4);
/// assert_eq!(index.lis_len(3.., 2..9), 3);
/// assert_eq!(index.lis_indices(3.., 2..9), [6, 7, 8]);
/// ```
#[derive(Clone)]
pub struct RectangleLis<T> {
    order: Order,
    epsilon: Option<f64>,
    /// The present values, from the least to the greatest.
    sorted: Vec<T>,
    index: RankIndex,
}

impl<T: PartialOrd + Clone> RectangleLis<T> {
    /// An exact index for the increasing order. O(n log n).
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`](crate::MAX_LEN) values.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RectangleLis::new(&[0.5, f64::NAN, 1.5, 9.0]).lis_len(.., ..2.0), 2);
    /// ```
    #[track_caller]
    pub fn new(values: &[T]) -> Self {
        Self::with_order(values, Order::Increasing)
    }

    /// Like [`new`](Self::new), for `order`.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::{Order, RectangleLis};
    ///
    /// let index = RectangleLis::with_order(&[9, 5, 5, 2], Order::NonIncreasing);
    /// assert_eq!(index.lis_indices(.., 2..9), [1, 2, 3]);
    /// ```
    #[track_caller]
    pub fn with_order(values: &[T], order: Order) -> Self {
        or_panic(Self::try_new(values, order, None))
    }

    /// An index whose answers lie between (1 - `epsilon`) x exact and exact, or are exact for
    /// `None`. O(n log n) time and O(n) memory.
    ///
    /// Queries fill the table as they need it. The full tables take at most 55 MB, and filling
    /// them costs as much as some thousands of scans. Where tables of that size could not save work
    /// (an epsilon below 1/128, or fewer than 1,024 values), the answers are exact.
    ///
    /// # Errors
    ///
    /// If `epsilon` lies outside (0, 1), or there are more than [`MAX_LEN`](crate::MAX_LEN) values.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::{Order, RectangleLis};
    ///
    /// let values: Vec<u32> = (0..10_000).collect();
    /// let index = RectangleLis::try_new(&values, Order::Increasing, Some(0.2))?;
    /// assert!((4000..=5000).contains(&index.lis_len(1000.., ..6000)));
    /// assert!(RectangleLis::try_new(&values, Order::Increasing, Some(1.0)).is_err());
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn try_new(values: &[T], order: Order, epsilon: Option<f64>) -> Result<Self, Error> {
        check_len(values.len())?;
        epsilon.map(check_epsilon).transpose()?;
        let positions = order.positions_by_rank(values);
        let mut sorted: Vec<T> = positions.iter().map(|&at| values[at as usize].clone()).collect();
        if !order.is_rising() {
            sorted.reverse();
        }
        let loss = epsilon.unwrap_or(0.0);
        let sides = approximate::sides_for(sorted.len(), loss);
        let index = RankIndex::new(Points::new(values.len(), positions), &sides, loss);
        Ok(Self { order, epsilon, sorted, index })
    }
}

impl<T> RectangleLis<T> {
    /// The number of items, missing ones included. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RectangleLis::new(&[1.0, f64::NAN]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.index.points.extent(X)
    }

    /// Whether there are no items. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::RectangleLis::<u8>::new(&[]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The order of the subsequences. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RectangleLis::new(&[1]).order(), dynlis::Order::Increasing);
    /// ```
    pub fn order(&self) -> Order {
        self.order
    }

    /// The epsilon that the index was built with. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RectangleLis::new(&[1]).epsilon(), None);
    /// ```
    pub fn epsilon(&self) -> Option<f64> {
        self.epsilon
    }

    /// The work done so far, and how many answers came from the table, from sweeps and from
    /// scans. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let index = dynlis::RectangleLis::new(&[3, 1, 2]);
    /// index.lis_len(.., 1..3);
    /// assert_eq!(index.stats().get("scans"), 1);
    /// ```
    pub fn stats(&self) -> Stats {
        self.index.stats()
    }
}

impl<T: PartialOrd> RectangleLis<T> {
    /// The length of the LIS of the items at `positions` whose values lie in `values`.
    ///
    /// A scan takes O(log n + s log s), where s is the number of positions or the number of items
    /// with such values, whichever is less. An answer from a filled table takes O(log n).
    ///
    /// # Panics
    ///
    /// If `positions` is reversed or ends above the length.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RectangleLis::new(&[1, 2, 7, 3, 8]).lis_len(1.., ..=7), 2);
    /// ```
    #[track_caller]
    pub fn lis_len(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> usize {
        or_panic(self.try_lis_len(positions, values))
    }

    /// Like [`lis_len`](Self::lis_len), with an error for a bad range of positions.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::RectangleLis::new(&[1, 2]).try_lis_len(0..3, ..).is_err());
    /// ```
    pub fn try_lis_len(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Result<usize, Error> {
        Ok(self.index.length(&self.spans(positions, values)?))
    }

    /// The rising positions of a subsequence of [`lis_len`](Self::lis_len) items. It takes a scan,
    /// with or without an epsilon.
    ///
    /// # Panics
    ///
    /// If `positions` is reversed or ends above the length.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RectangleLis::new(&[1, 2, 7, 3, 8]).lis_indices(1.., ..7), [1, 3]);
    /// ```
    #[track_caller]
    pub fn lis_indices(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Vec<usize> {
        or_panic(self.try_lis_indices(positions, values))
    }

    /// Like [`lis_indices`](Self::lis_indices), with an error for a bad range of positions.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::RectangleLis::new(&[1, 2]).try_lis_indices(3.., ..).is_err());
    /// ```
    pub fn try_lis_indices(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Result<Vec<usize>, Error> {
        Ok(self.index.witness(&self.spans(positions, values)?))
    }

    /// [`lis_len`](Self::lis_len) for each rectangle, at the same cost, but on several threads
    /// with the `parallel` feature.
    ///
    /// # Panics
    ///
    /// If a range of positions is reversed or ends above the length.
    ///
    /// # Examples
    ///
    /// ```
    /// let index = dynlis::RectangleLis::new(&[1, 2, 7, 3, 8]);
    /// assert_eq!(index.lis_lens([(0..5, 0..9), (1..4, 3..8)]), [4, 1]);
    /// ```
    #[track_caller]
    pub fn lis_lens<P: RangeBounds<usize>, V: RangeBounds<T>>(
        &self,
        rectangles: impl IntoIterator<Item = (P, V)>,
    ) -> Vec<usize> {
        or_panic(self.try_lis_lens(rectangles))
    }

    /// Like [`lis_lens`](Self::lis_lens), with an error for the first bad range of positions.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::RectangleLis::new(&[1, 2]).try_lis_lens([(0..1, ..), (0..3, ..)]).is_err());
    /// ```
    pub fn try_lis_lens<P: RangeBounds<usize>, V: RangeBounds<T>>(
        &self,
        rectangles: impl IntoIterator<Item = (P, V)>,
    ) -> Result<Vec<usize>, Error> {
        let spans = rectangles.into_iter().map(|(positions, values)| self.spans(positions, values));
        Ok(self.index.lengths(&spans.collect::<Result<Vec<_>, _>>()?))
    }

    fn spans(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Result<Spans, Error> {
        let spans = [check_range(positions, self.len())?, self.ranks_of(values)];
        Ok(spans.map(|span| span.start as u32..span.end as u32))
    }

    /// The ranks of the items whose values lie in `values`. Equal values have adjacent ranks.
    fn ranks_of(&self, values: impl RangeBounds<T>) -> Range<usize> {
        let count = self.sorted.len();
        let place = |bound: Bound<&T>, is_end: bool| match (bound, is_end) {
            (Bound::Included(bound) | Bound::Excluded(bound), _) if is_missing(bound) => None,
            (Bound::Included(bound), false) | (Bound::Excluded(bound), true) => {
                Some(self.sorted.partition_point(|value| value < bound))
            }
            (Bound::Included(bound) | Bound::Excluded(bound), _) => {
                Some(self.sorted.partition_point(|value| value <= bound))
            }
            (Bound::Unbounded, _) => Some(if is_end { count } else { 0 }),
        };
        match (place(values.start_bound(), false), place(values.end_bound(), true)) {
            (Some(start), Some(end)) if start < end && self.order.is_rising() => start..end,
            (Some(start), Some(end)) if start < end => count - end..count - start,
            _ => 0..0,
        }
    }
}

impl<T> fmt::Debug for RectangleLis<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RectangleLis")
            .field("len", &self.len())
            .field("order", &self.order)
            .field("epsilon", &self.epsilon)
            .finish_non_exhaustive()
    }
}
