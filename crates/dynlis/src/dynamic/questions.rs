//! What a [`DynamicLis`] can be asked.

use std::ops::{RangeBounds, RangeInclusive};

use super::DynamicLis;
use crate::error::{Error, check_range, or_panic};
use crate::stats::Stats;

impl<T> DynamicLis<T> {
    /// The length of the longest subsequence that is in order. O(1) after the pending updates.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([5, 6, 2, 3, 4]).lis_len(), 3);
    /// ```
    #[inline]
    pub fn lis_len(&self) -> usize {
        self.store.length()
    }

    /// Bounds on the exact length, of which the lower is [`lis_len`](Self::lis_len), at the same
    /// cost. They differ only when an epsilon was set. For a sampled engine, the upper bound holds
    /// unless its answer has failed.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::Builder::new().epsilon(0.1).build(0..100)?;
    /// seq.push(100);
    /// assert!(seq.lis_bounds().contains(&101));
    /// # Ok::<(), dynlis::Error>(())
    /// ```
    pub fn lis_bounds(&self) -> RangeInclusive<usize> {
        let (lower, upper) = self.store.bounds();
        lower..=upper
    }

    /// The rising positions of a subsequence of [`lis_len`](Self::lis_len) items. Which one it is
    /// among equals depends on the engine and on earlier edits. O(LIS log n) on levels; baskets
    /// scan the points near the subsequence, and recomputing and the other forms scan them all.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([5, 6, 2, 3, 4]).lis_indices(), [2, 3, 4]);
    /// ```
    pub fn lis_indices(&self) -> Vec<usize> {
        self.store.witness()
    }

    /// The work done so far. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 2]);
    /// seq.pop();
    /// assert_eq!(seq.stats().get("removals"), 1);
    /// ```
    pub fn stats(&self) -> Stats {
        self.store.stats()
    }
}

impl<T: PartialOrd> DynamicLis<T> {
    /// The length of the longest subsequence among the items whose positions and values lie in
    /// these ranges. Value bounds mean the same under every order.
    ///
    /// It is exact, and at first a scan: O(log n + k log k), amortised, where k counts the items that
    /// lie in the smaller of the two ranges. Once scans have paid for it, a prefix or a suffix takes
    /// O(log² n) across edits, and any other range of positions O(log n) until the next edit. Only
    /// [`Engine::Grid`](super::Engine::Grid) answers from its own tables, within its epsilon.
    ///
    /// # Panics
    ///
    /// If `positions` is reversed or ends above the length.
    ///
    /// # Examples
    ///
    /// ```
    /// let seq = dynlis::DynamicLis::from([1, 2, 7, 3, 8, 9]);
    /// assert_eq!(seq.lis_len_in(1.., ..), 4);
    /// assert_eq!(seq.lis_len_in(1.., 2..8), 2);
    /// ```
    #[track_caller]
    pub fn lis_len_in(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> usize {
        or_panic(self.try_lis_len_in(positions, values))
    }

    /// [`lis_len_in`](Self::lis_len_in), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_lis_len_in(0..2, ..).is_err());
    /// ```
    pub fn try_lis_len_in(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Result<usize, Error> {
        let positions = check_range(positions, self.len())?;
        Ok(self.store.length_in(positions, (values.start_bound(), values.end_bound())))
    }

    /// The rising positions of a subsequence of [`lis_len_in`](Self::lis_len_in) items, at the
    /// cost of a scan and O(log n) for each.
    ///
    /// # Panics
    ///
    /// If `positions` is reversed or ends above the length.
    ///
    /// # Examples
    ///
    /// ```
    /// let seq = dynlis::DynamicLis::from([1, 2, 7, 3, 8, 9]);
    /// assert_eq!(seq.lis_indices_in(1.., ..7), [1, 3]);
    /// ```
    #[track_caller]
    pub fn lis_indices_in(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Vec<usize> {
        or_panic(self.try_lis_indices_in(positions, values))
    }

    /// [`lis_indices_in`](Self::lis_indices_in), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_lis_indices_in(0..2, ..).is_err());
    /// ```
    pub fn try_lis_indices_in(
        &self,
        positions: impl RangeBounds<usize>,
        values: impl RangeBounds<T>,
    ) -> Result<Vec<usize>, Error> {
        let positions = check_range(positions, self.len())?;
        Ok(self.store.witness_in(positions, (values.start_bound(), values.end_bound())))
    }
}
