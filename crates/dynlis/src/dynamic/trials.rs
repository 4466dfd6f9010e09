//! Edits as values: to try one, or to make it.

use std::ops::Range;

use super::DynamicLis;
use crate::error::{Error, check_range, or_panic};
use crate::form::change::Change;

/// An edit of a [`DynamicLis`]. Each has the arguments of the method that it is named for.
///
/// # Examples
///
/// ```
/// use dynlis::{DynamicLis, Edit};
///
/// let mut seq = DynamicLis::from([1, 4, 3, 2, 5]);
/// let edit = Edit::Reverse(1..4);
/// if seq.lis_len_after(&edit) > seq.lis_len() {
///     seq.apply(edit);
/// }
/// assert_eq!(seq.lis_len(), 5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edit<T> {
    /// [`insert`](DynamicLis::insert): a position and a value.
    Insert(usize, T),
    /// [`push`](DynamicLis::push): a value.
    Push(T),
    /// [`remove`](DynamicLis::remove): a position.
    Remove(usize),
    /// [`set`](DynamicLis::set): a position and a value.
    Set(usize, T),
    /// [`swap`](DynamicLis::swap): two positions.
    Swap(usize, usize),
    /// [`move_range`](DynamicLis::move_range): a range, and where it starts in the result.
    Move(Range<usize>, usize),
    /// [`reverse_range`](DynamicLis::reverse_range): a range.
    Reverse(Range<usize>),
    /// [`insert_many`](DynamicLis::insert_many): a position and values.
    InsertMany(usize, Vec<T>),
    /// [`remove_range`](DynamicLis::remove_range): a range.
    RemoveRange(Range<usize>),
}

impl<T: PartialOrd> DynamicLis<T> {
    /// The length that the longest subsequence would have after `edit`, which is not made. It is
    /// exact, whatever the engine and the epsilon.
    ///
    /// A trial costs at most about one O(n log n) pass, and a few in a row buy an index that lasts
    /// until the next edit. A trial of one insert, removal or substitution then takes O(log² n),
    /// and one of a swap, move or reversal O(1) for each item within it and about n / 32 more.
    /// Under the exact default engine, trials between edits cost about as much as two edits.
    ///
    /// # Panics
    ///
    /// If making the edit would.
    ///
    /// # Examples
    ///
    /// ```
    /// let seq = dynlis::DynamicLis::from([1, 9, 3]);
    /// assert_eq!((seq.lis_len_after(&dynlis::Edit::Set(1, 2)), seq.lis_len()), (3, 2));
    /// ```
    #[track_caller]
    #[inline]
    pub fn lis_len_after(&self, edit: &Edit<T>) -> usize {
        or_panic(self.try_lis_len_after(edit))
    }

    /// [`lis_len_after`](Self::lis_len_after), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_lis_len_after(&dynlis::Edit::Remove(1)).is_err());
    /// ```
    #[inline]
    pub fn try_lis_len_after(&self, edit: &Edit<T>) -> Result<usize, Error> {
        Ok(self.store.length_after(&self.checked(edit)?))
    }

    /// Makes `edit`, at the cost of the method that it is named for, and drops what it removes.
    ///
    /// # Panics
    ///
    /// If that method would.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([2, 1]);
    /// seq.apply(dynlis::Edit::Swap(0, 1));
    /// assert_eq!(seq.lis_len(), 2);
    /// ```
    #[track_caller]
    pub fn apply(&mut self, edit: Edit<T>) {
        or_panic(self.try_apply(edit));
    }

    /// [`apply`](Self::apply), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_apply(dynlis::Edit::Remove(1)).is_err());
    /// ```
    pub fn try_apply(&mut self, edit: Edit<T>) -> Result<(), Error> {
        match edit {
            Edit::Insert(index, value) => self.try_insert(index, value),
            Edit::Push(value) => self.try_insert(self.len(), value),
            Edit::Remove(index) => self.try_remove(index).map(drop),
            Edit::Set(index, value) => self.try_set(index, value).map(drop),
            Edit::Swap(a, b) => self.try_swap(a, b),
            Edit::Move(range, to) => self.try_move_range(range, to),
            Edit::Reverse(range) => self.try_reverse_range(range),
            Edit::InsertMany(index, values) => self.try_insert_many(index, values),
            Edit::RemoveRange(range) => self.try_remove_range(range).map(drop),
        }
    }

    #[inline]
    fn checked<'a>(&self, edit: &'a Edit<T>) -> Result<Change<'a, T>, Error> {
        let (len, one) = (self.len(), std::slice::from_ref);
        let insert = |index, values: &'a [T]| {
            self.check_index(index, len + 1)?;
            self.options.check_len(len.saturating_add(values.len()))?;
            Ok(Change::Splice(index..index, values))
        };
        let replace = |index, values| {
            self.check_index(index, len).map(|()| Change::Splice(index..index + 1, values))
        };
        match edit {
            Edit::Insert(index, value) => insert(*index, one(value)),
            Edit::Push(value) => insert(len, one(value)),
            Edit::InsertMany(index, values) => insert(*index, values),
            Edit::Remove(index) => replace(*index, &[]),
            Edit::Set(index, value) => replace(*index, one(value)),
            Edit::RemoveRange(range) => Ok(Change::Splice(check_range(range.clone(), len)?, &[])),
            Edit::Swap(a, b) => self.checked_swap(*a, *b).map(Change::Shuffle),
            Edit::Move(range, to) => self.checked_move(range.clone(), *to).map(Change::Shuffle),
            Edit::Reverse(range) => self.checked_reversal(range.clone()).map(Change::Shuffle),
        }
    }
}
