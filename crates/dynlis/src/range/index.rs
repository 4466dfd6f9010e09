//! The static index for the LIS of any range of positions.

use std::fmt;
use std::ops::{Range, RangeBounds};

use super::ends::side_rank;
use super::rank_bits::RankBits;
use super::seaweeds::{seaweed_ends, seaweed_ends_alone};
use crate::error::{Error, check_len, check_range, or_panic};
use crate::monge::DominanceCounter;
use crate::order::Order;

/// An index of a fixed sequence that gives the exact LIS of any range of positions in O(log n).
///
/// It does not keep the values. A million items take about 4.5 bytes each, or less, and every
/// 16-fold growth adds one byte.
///
/// # Examples
///
/// ```
/// use dynlis::RangeLis;
///
/// let index = RangeLis::new(&[7, 2, 4, 1, 9, 3]);
/// assert_eq!(index.lis_len(..), 3);
/// assert_eq!(index.lis_len(2..5), 2);
/// ```
#[derive(Clone)]
pub struct RangeLis {
    len: usize,
    order: Order,
    /// The starts and the ends of the seaweeds that end at a position.
    starts: RankBits,
    ends: RankBits,
    /// For those seaweeds, the permutation from the rank of the start to the rank of the end.
    seaweeds: DominanceCounter,
}

impl RangeLis {
    /// Indexes `values` for strictly increasing subsequences, in O(n log² n) time.
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_LEN`](crate::MAX_LEN) values.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RangeLis::new(&[0.5, f64::NAN, 0.7]).lis_len(..), 2);
    /// ```
    #[track_caller]
    pub fn new<T: PartialOrd>(values: &[T]) -> Self {
        Self::with_order(values, Order::Increasing)
    }

    /// Like [`new`](Self::new), for any order.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::{Order, RangeLis};
    ///
    /// assert_eq!(RangeLis::with_order(&[3, 3, 5, 1], Order::NonIncreasing).lis_len(..), 3);
    /// ```
    #[track_caller]
    pub fn with_order<T: PartialOrd>(values: &[T], order: Order) -> Self {
        or_panic(Self::try_with_progress(values, order, |_| {}))
    }

    /// Like [`with_order`](Self::with_order), but refuses too many values with an error, and
    /// tells `progress` now and then what fraction of the build is done, ending with 1.
    ///
    /// With the `parallel` feature the calls come from several threads, so two of them may
    /// arrive out of order.
    ///
    /// # Examples
    ///
    /// ```
    /// use dynlis::{Order, RangeLis};
    ///
    /// let report = |done: f64| eprintln!("{:.0}%", 100.0 * done);
    /// let index = RangeLis::try_with_progress(&[2, 1, 3], Order::Increasing, report)?;
    /// assert_eq!(index.lis_len(..), 2);
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn try_with_progress<T: PartialOrd>(
        values: &[T],
        order: Order,
        progress: impl Fn(f64) + Sync,
    ) -> Result<Self, Error> {
        check_len(values.len())?;
        // Ranking and the counting structure each take about a tenth of the time.
        let ends = seaweed_ends(order.ranks(values), &|done| progress(0.1 + 0.8 * done));
        let index = Self::from_seaweeds(ends, order);
        progress(1.0);
        Ok(index)
    }

    /// The index of values with these ranks, built on the calling thread alone.
    pub(crate) fn of_ranks(ranks: Vec<u32>, order: Order) -> Self {
        Self::from_seaweeds(seaweed_ends_alone(ranks), order)
    }

    pub(super) fn from_seaweeds(mut seaweeds: Vec<u32>, order: Order) -> Self {
        let len = seaweeds.len();
        let starts = RankBits::new(len, (0..len).filter(|&at| side_rank(seaweeds[at]).is_none()));
        seaweeds.retain(|&end| side_rank(end).is_none());
        let ends = RankBits::new(len, seaweeds.iter().map(|&end| end as usize));
        seaweeds.iter_mut().for_each(|end| *end = ends.rank(*end as usize));
        Self { len, order, starts, ends, seaweeds: DominanceCounter::new(seaweeds) }
    }

    /// The number of items indexed. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RangeLis::new(&[4, 1]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no items are indexed. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::RangeLis::new::<i64>(&[]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The order that the index was built for. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RangeLis::new(&[4, 1]).order(), dynlis::Order::Increasing);
    /// ```
    pub fn order(&self) -> Order {
        self.order
    }

    /// The bytes of heap memory that the index holds. O(log n).
    ///
    /// # Examples
    ///
    /// ```
    /// let values: Vec<u32> = (0..10_000).map(|at| at * 7919 % 10_007).collect();
    /// assert!(dynlis::RangeLis::new(&values).heap_bytes() < 5 * values.len());
    /// ```
    pub fn heap_bytes(&self) -> usize {
        self.starts.heap_bytes() + self.ends.heap_bytes() + self.seaweeds.heap_bytes()
    }

    /// The length of the LIS of the items in `range`. O(log n).
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends past the last item.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RangeLis::new(&[5, 6, 2, 3, 4]).lis_len(1..=3), 2);
    /// ```
    #[track_caller]
    pub fn lis_len(&self, range: impl RangeBounds<usize>) -> usize {
        or_panic(self.try_lis_len(range))
    }

    /// Like [`lis_len`](Self::lis_len), with an error for a bad range.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::RangeLis::new(&[5, 6]).try_lis_len(1..3).is_err());
    /// ```
    pub fn try_lis_len(&self, range: impl RangeBounds<usize>) -> Result<usize, Error> {
        let ((prefix, bound), rest) = self.split_query(check_range(range, self.len)?);
        Ok(rest.wrapping_add(self.seaweeds.count(prefix, bound)) as usize)
    }

    /// The length of the LIS of each range. O(log n) for each, and faster than single calls,
    /// since the cache misses of neighbouring ranges overlap.
    ///
    /// # Panics
    ///
    /// If a range is reversed or ends past the last item.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::RangeLis::new(&[5, 6, 2, 3, 4]).lis_lens([0..3, 1..5, 2..2]), [2, 3, 0]);
    /// ```
    #[track_caller]
    pub fn lis_lens(&self, ranges: impl IntoIterator<Item: RangeBounds<usize>>) -> Vec<usize> {
        or_panic(self.try_lis_lens(ranges))
    }

    /// Like [`lis_lens`](Self::lis_lens), with an error for the first bad range.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::RangeLis::new(&[5, 6]).try_lis_lens([0..2, 1..3]).is_err());
    /// ```
    pub fn try_lis_lens(
        &self,
        ranges: impl IntoIterator<Item: RangeBounds<usize>>,
    ) -> Result<Vec<usize>, Error> {
        const BATCH: usize = DominanceCounter::BATCH;
        let mut ranges = ranges.into_iter();
        let mut lens = Vec::with_capacity(ranges.size_hint().0);
        let (mut queries, mut totals) = ([(0, 0); BATCH], [0; BATCH]);
        loop {
            let mut count = 0;
            for range in ranges.by_ref().take(BATCH) {
                (queries[count], totals[count]) = self.split_query(check_range(range, self.len)?);
                count += 1;
            }
            self.seaweeds.count_many(&mut queries[..count], &mut totals);
            lens.extend(totals[..count].iter().map(|&total| total as usize));
            if count < BATCH {
                return Ok(lens);
            }
        }
    }

    /// Writes the LIS of `range` as a dominance count plus a rest. The seaweeds inside the range
    /// are those that end before its end, less those of them that start before its start.
    #[inline]
    fn split_query(&self, range: Range<usize>) -> ((u32, u32), u32) {
        let ended = self.ends.rank(range.end);
        ((self.starts.rank(range.start), ended), (range.len() as u32).wrapping_sub(ended))
    }

    /// The positions of one LIS of `range`, rising, given the `values` that were indexed.
    ///
    /// This scans the range, in O(r log r) time for r items: the index holds only lengths.
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends past the last item, or `values` has another length.
    ///
    /// # Examples
    ///
    /// ```
    /// let values = [5, 6, 2, 3, 4];
    /// assert_eq!(dynlis::RangeLis::new(&values).lis_indices(&values, 1..), [2, 3, 4]);
    /// ```
    #[track_caller]
    pub fn lis_indices<T: PartialOrd>(
        &self,
        values: &[T],
        range: impl RangeBounds<usize>,
    ) -> Vec<usize> {
        or_panic(self.try_lis_indices(values, range))
    }

    /// Like [`lis_indices`](Self::lis_indices), with an error for a bad range.
    ///
    /// # Panics
    ///
    /// If `values` has another length than the values that were indexed.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::RangeLis::new(&[5, 6]).try_lis_indices(&[5, 6], ..3).is_err());
    /// ```
    #[track_caller]
    pub fn try_lis_indices<T: PartialOrd>(
        &self,
        values: &[T],
        range: impl RangeBounds<usize>,
    ) -> Result<Vec<usize>, Error> {
        assert_eq!(values.len(), self.len, "these are not the values that were indexed");
        let range = check_range(range, self.len)?;
        let mut indices = self.order.lis_indices(&values[range.clone()]);
        indices.iter_mut().for_each(|index| *index += range.start);
        Ok(indices)
    }
}

impl fmt::Debug for RangeLis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("RangeLis");
        fields.field("len", &self.len).field("order", &self.order).finish_non_exhaustive()
    }
}
