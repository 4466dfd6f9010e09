//! Edits of whole ranges.

use std::ops::{Range, RangeBounds};

use super::DynamicLis;
use crate::error::{Error, check_range, or_panic};
use crate::form::shuffle::Shuffle;

impl<T: PartialOrd> DynamicLis<T> {
    /// Inserts `values` before position `index`. Costs the lesser of the single inserts and one
    /// O(n log n) rebuild.
    ///
    /// # Panics
    ///
    /// If `index` is above the length, or the sequence would be [too long](crate::MAX_LEN).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 4]);
    /// seq.insert_many(1, [2, 3]);
    /// assert_eq!(seq.lis_len(), 4);
    /// ```
    #[track_caller]
    pub fn insert_many(&mut self, index: usize, values: impl IntoIterator<Item = T>) {
        or_panic(self.try_insert_many(index, values));
    }

    /// [`insert_many`](Self::insert_many), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_insert_many(2, [5, 6]).is_err());
    /// ```
    pub fn try_insert_many(
        &mut self,
        index: usize,
        values: impl IntoIterator<Item = T>,
    ) -> Result<(), Error> {
        self.check_index(index, self.len() + 1)?;
        let values = values.into_iter();
        self.options.check_len(self.len().saturating_add(values.size_hint().0))?;
        let values: Vec<T> = values.collect();
        self.options.check_len(self.len() + values.len())?;
        self.store.insert_many(index, values);
        Ok(())
    }

    /// Removes the items of `range` and returns them. Costs the lesser of the single removals and
    /// one O(n log n) rebuild.
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends above the length.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 9, 8, 2]);
    /// assert_eq!(seq.remove_range(1..3), [9, 8]);
    /// ```
    #[track_caller]
    pub fn remove_range(&mut self, range: impl RangeBounds<usize>) -> Vec<T> {
        or_panic(self.try_remove_range(range))
    }

    /// [`remove_range`](Self::remove_range), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_remove_range(0..2).is_err());
    /// ```
    pub fn try_remove_range(&mut self, range: impl RangeBounds<usize>) -> Result<Vec<T>, Error> {
        let range = check_range(range, self.len())?;
        Ok(self.store.remove_all(range))
    }

    /// Moves the items of `range` so that they start at position `to` of the result. Costs the
    /// least of moving them one by one, moving the items that they pass, and one O(n log n) rebuild.
    ///
    /// # Panics
    ///
    /// If the range is reversed, or ends above the length before or after the move.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([3, 4, 1, 2, 5]);
    /// seq.move_range(0..2, 2);
    /// assert_eq!(Vec::from(seq), [1, 2, 3, 4, 5]);
    /// ```
    #[track_caller]
    pub fn move_range(&mut self, range: impl RangeBounds<usize>, to: usize) {
        or_panic(self.try_move_range(range, to));
    }

    /// [`move_range`](Self::move_range), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1, 2, 3]).try_move_range(0..2, 2).is_err());
    /// ```
    pub fn try_move_range(
        &mut self,
        range: impl RangeBounds<usize>,
        to: usize,
    ) -> Result<(), Error> {
        self.store.shuffle(self.checked_move(range, to)?);
        Ok(())
    }

    #[inline]
    pub(super) fn checked_move(
        &self,
        range: impl RangeBounds<usize>,
        to: usize,
    ) -> Result<Shuffle, Error> {
        let range = check_range(range, self.len())?;
        let target = check_range(to..to.saturating_add(range.len()), self.len())?;
        let (start, end) = (range.start.min(to), range.end.max(target.end));
        Ok(Shuffle::Rotate {
            start,
            middle: if to < range.start { range.start } else { range.end },
            end,
        })
    }

    /// Reverses the items of `range`. Costs the lesser of moving them one by one and one
    /// O(n log n) rebuild.
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends above the length.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 4, 3, 2]);
    /// seq.reverse_range(1..);
    /// assert_eq!(seq.lis_len(), 4);
    /// ```
    #[track_caller]
    pub fn reverse_range(&mut self, range: impl RangeBounds<usize>) {
        or_panic(self.try_reverse_range(range));
    }

    /// [`reverse_range`](Self::reverse_range), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_reverse_range(0..2).is_err());
    /// ```
    pub fn try_reverse_range(&mut self, range: impl RangeBounds<usize>) -> Result<(), Error> {
        self.store.shuffle(self.checked_reversal(range)?);
        Ok(())
    }

    #[inline]
    pub(super) fn checked_reversal(
        &self,
        range: impl RangeBounds<usize>,
    ) -> Result<Shuffle, Error> {
        check_range(range, self.len()).map(|Range { start, end }| Shuffle::Reverse { start, end })
    }
}
