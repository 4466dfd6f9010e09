//! Edits of whole ranges. Each takes the cheaper of two ways: item by item, or one rebuild.

use std::ops::{Range, RangeBounds};

use super::DynamicLis;
use crate::Error;
use crate::error::{check_len, check_range, or_panic};
use crate::sequence::{Id, NONE};

/// Editing one item costs about as much as rebuilding this many.
const REBUILT_PER_EDIT: usize = 8;
/// Below this many items, the fixed costs of a rebuild outweigh its gain.
const SMALL_BLOCK: usize = 16;

impl<T: PartialOrd> DynamicLis<T> {
    /// Inserts `values` before position `index`. Costs the lesser of the single inserts and one
    /// O(n log n) rebuild.
    ///
    /// # Panics
    ///
    /// If `index` is above the length, or the sequence would be [too long](crate::MAX_LEN).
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
        check_len(self.len().saturating_add(values.size_hint().0))?;
        let values: Vec<T> = values.collect();
        let count = values.len();
        check_len(self.len() + count)?;
        if self.rebuild_pays(count) {
            self.rebuild(values, |layout| {
                layout.splice(index..index, std::iter::repeat_n(NONE, count));
            });
            return Ok(());
        }
        let mut undo = Undo { seq: self, inserted: index..index };
        for value in values {
            undo.seq.insert_item(undo.seq.sequence.place(undo.inserted.end, &value), value);
            undo.inserted.end += 1;
        }
        undo.inserted = 0..0;
        Ok(())
    }

    /// Removes the items of `range` and returns them. Costs the lesser of the single removals and
    /// one O(n log n) rebuild.
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends above the length.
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
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_remove_range(0..2).is_err());
    /// ```
    pub fn try_remove_range(&mut self, range: impl RangeBounds<usize>) -> Result<Vec<T>, Error> {
        let range = check_range(range, self.len())?;
        if !self.rebuild_pays(range.len()) {
            return Ok(range.clone().map(|_| self.remove_item(range.start)).collect());
        }
        let mut removed = Vec::new();
        let mut left_out = self.rebuild(Vec::new(), |layout| removed.extend(layout.drain(range)));
        Ok(removed.into_iter().filter_map(|id| left_out[id as usize].take()).collect())
    }

    /// Removes every item, and keeps the options. O(n).
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 2]);
    /// seq.clear();
    /// assert_eq!(seq.lis_len(), 0);
    /// ```
    pub fn clear(&mut self) {
        self.rebuild(Vec::new(), Vec::clear);
    }

    /// Moves the items of `range` so that they start at position `to` of the result. Costs the
    /// least of moving them one by one, moving the items that they pass, and one O(n log n) rebuild.
    ///
    /// # Panics
    ///
    /// If the range is reversed, or ends above the length before or after the move.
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
    /// ```
    /// assert!(dynlis::DynamicLis::from([1, 2, 3]).try_move_range(0..2, 2).is_err());
    /// ```
    pub fn try_move_range(
        &mut self,
        range: impl RangeBounds<usize>,
        to: usize,
    ) -> Result<(), Error> {
        let range = check_range(range, self.len())?;
        let target = check_range(to..to.saturating_add(range.len()), self.len())?;
        // A move swaps two neighbouring blocks, start..middle and middle..end.
        let (start, end) = (range.start.min(to), range.end.max(target.end));
        let middle = if to < range.start { range.start } else { range.end };
        if self.rebuild_pays(2 * (middle - start).min(end - middle)) {
            self.rebuild(Vec::new(), |layout| layout[start..end].rotate_left(middle - start));
        } else if middle - start <= end - middle {
            self.relocate(start..middle, |_| (start, end - 1));
        } else {
            self.relocate(middle..end, |step| (middle + step, start + step));
        }
        Ok(())
    }

    /// Reverses the items of `range`. Costs the lesser of moving them one by one and one
    /// O(n log n) rebuild.
    ///
    /// # Panics
    ///
    /// If the range is reversed or ends above the length.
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
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_reverse_range(0..2).is_err());
    /// ```
    pub fn try_reverse_range(&mut self, range: impl RangeBounds<usize>) -> Result<(), Error> {
        let Range { start, end } = check_range(range, self.len())?;
        if self.rebuild_pays(2 * (end - start)) {
            self.rebuild(Vec::new(), |layout| layout[start..end].reverse());
        } else if start < end {
            self.relocate(start + 1..end, |step| (start + 1 + step, start));
        }
        Ok(())
    }

    fn rebuild_pays(&self, edits: usize) -> bool {
        edits >= SMALL_BLOCK && edits > self.len() / REBUILT_PER_EDIT
    }

    /// Rebuilds from the items as `arrange` leaves them; see `Sequence::rebuild`.
    fn rebuild(&mut self, added: Vec<T>, arrange: impl FnOnce(&mut Vec<Id>)) -> Vec<Option<T>> {
        let mut layout = self.sequence.plane.items().iter().collect();
        arrange(&mut layout);
        let left_out = self.sequence.rebuild(&layout, added);
        self.notify(|engine, plane| engine.reset(plane));
        left_out
    }

    /// Moves the items of `range` in turn; `route` gives each one's position before and after.
    fn relocate(&mut self, range: Range<usize>, route: impl Fn(usize) -> (usize, usize)) {
        // All comparisons come first. Moves leave the ranks of each group of ties as they are.
        let items = self.sequence.plane.items();
        let moving = items.iter_from(items.seek(range.start)).take(range.len());
        let ties: Vec<_> = moving.map(|item| self.sequence.ties(item)).collect();
        for (step, ties) in ties.into_iter().enumerate() {
            let (from, to) = route(step);
            let value = self.remove_item(from);
            let other_ties = ties.map(|ranks| ranks.start..ranks.end - 1);
            self.insert_item(self.sequence.place_among(to, other_ties), value);
        }
    }
}

/// Takes back the inserts of a block if a comparison panics midway.
struct Undo<'a, T> {
    seq: &'a mut DynamicLis<T>,
    inserted: Range<usize>,
}

impl<T> Drop for Undo<'_, T> {
    fn drop(&mut self) {
        for index in self.inserted.clone().rev() {
            self.seq.remove_item(index);
        }
    }
}
