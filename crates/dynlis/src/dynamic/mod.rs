//! [`DynamicLis`] and its single edits. It checks arguments, and leaves the work to `form`.

mod builder;
mod questions;
mod ranges;
mod resize;
#[cfg(feature = "serde")]
mod stored;
mod traits;
mod trials;

pub use builder::{Builder, Engine};
pub use trials::Edit;

use crate::error::{Error, or_panic};
use crate::form::Store;
use crate::form::shuffle::Shuffle;

/// A sequence, like a `Vec`, that knows its longest increasing subsequence after every edit.
///
/// # Examples
///
/// ```
/// use dynlis::DynamicLis;
///
/// let mut seq: DynamicLis<i64> = [7, 2, 4, 1, 9].into_iter().collect();
/// seq.insert(3, 5);
/// seq.remove(0);
/// assert_eq!(seq.lis_len(), 4);
/// assert_eq!(seq.lis_indices(), [0, 1, 2, 4]);
/// ```
///
/// # Values
///
/// Values need a total order, except that one which does not compare with itself, such as NaN, is
/// missing: it keeps its position and joins no subsequence. If comparisons are inconsistent,
/// answers are unspecified and a bulk operation may panic, but every call ends and the items stay
/// whole.
///
/// If a comparison panics in an edit, the edit has not happened. Each new value is compared with
/// some of the others before it joins them. Under [`Engine::Auto`], more comparisons may follow in
/// any later edit or question, even one with no `PartialOrd` bound. A question in which one panics
/// changes no item, and can be asked again once the value at fault is gone.
///
/// # Costs
///
/// Under [`Engine::Auto`], the sequence takes the *form* that serves its edits best, and changes
/// form once that would have paid. An edit with its question costs, amortised, a small multiple of
/// the least of these:
///
/// | Form | Cost |
/// |---|---|
/// | flat | O(log n) for each item from the edit to the end |
/// | ranked | O(1) for each item within a swap, move or reversal, and about n / 16 more; O(n) for other edits |
/// | planar | O(log n) and an *update* of the engine, for each item that comes, goes or moves |
///
/// The costs on the methods are those of the plane, which is the form under an epsilon and of every
/// other [`Engine`]. What an update costs depends on the engine and the data. The default engine
/// puts updates off until the next question, which then costs the lesser of those updates and
/// three O(n log n) passes. Questions take `&self`, and those from several threads take turns.
pub struct DynamicLis<T> {
    pub(crate) store: Store<T>,
    options: Builder,
}

impl<T> DynamicLis<T> {
    /// The number of items, missing ones included. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([1.0, f64::NAN]).len(), 2);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no items. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::<u8>::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The item at `index`, if there is one. O(log n).
    ///
    /// # Examples
    ///
    /// ```
    /// let seq = dynlis::DynamicLis::from([4, 5]);
    /// assert_eq!((seq.get(1), seq.get(2)), (Some(&5), None));
    /// ```
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.store.get(index)
    }

    /// The first item, if there is one. O(log n).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([4, 5]).first(), Some(&4));
    /// ```
    pub fn first(&self) -> Option<&T> {
        self.get(0)
    }

    /// The last item, if there is one. O(log n).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([4, 5]).last(), Some(&5));
    /// ```
    pub fn last(&self) -> Option<&T> {
        self.get(self.len().checked_sub(1)?)
    }

    /// The options that this sequence was built with. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let seq = dynlis::DynamicLis::from([4, 5]);
    /// assert_eq!(seq.options(), dynlis::Builder::new());
    /// ```
    pub fn options(&self) -> Builder {
        self.options
    }

    /// Removes the item at `index` and returns it. O(log n) and one update.
    ///
    /// # Panics
    ///
    /// If `index` is not below the length.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 2, 3]);
    /// assert_eq!((seq.remove(1), seq.lis_len()), (2, 2));
    /// ```
    #[track_caller]
    pub fn remove(&mut self, index: usize) -> T {
        or_panic(self.try_remove(index))
    }

    /// [`remove`](Self::remove), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_remove(1).is_err());
    /// ```
    pub fn try_remove(&mut self, index: usize) -> Result<T, Error> {
        self.check_index(index, self.len())?;
        Ok(self.store.remove(index))
    }

    /// Removes the last item and returns it. O(1) when flat, or O(log n) and one update.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1]);
    /// assert_eq!((seq.pop(), seq.pop()), (Some(1), None));
    /// ```
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.store.pop()
    }

    #[inline]
    fn check_index(&self, index: usize, end: usize) -> Result<(), Error> {
        if index < end { Ok(()) } else { Err(Error::Index { index, len: self.len() }) }
    }
}

impl<T: PartialOrd> DynamicLis<T> {
    /// An empty sequence with the default options; see [`Builder`] for others. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::<f64>::new().lis_len(), 0);
    /// ```
    pub fn new() -> Self {
        std::iter::empty().collect()
    }

    /// Inserts `value` before position `index`. O(log n) and one update.
    ///
    /// # Panics
    ///
    /// If `index` is above the length, or the sequence is [full](crate::MAX_LEN).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 3]);
    /// seq.insert(1, 2);
    /// assert_eq!(seq.lis_len(), 3);
    /// ```
    #[track_caller]
    pub fn insert(&mut self, index: usize, value: T) {
        or_panic(self.try_insert(index, value));
    }

    /// [`insert`](Self::insert), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// let error = dynlis::DynamicLis::from([1]).try_insert(2, 5).unwrap_err();
    /// assert_eq!(error.to_string(), "position 2 is out of range for length 1");
    /// ```
    #[inline]
    pub fn try_insert(&mut self, index: usize, value: T) -> Result<(), Error> {
        let outcome = if index == self.len() { self.store.push_quickly(value) } else { Err(value) };
        outcome.or_else(|value| self.insert_after_review(index, value))
    }

    #[inline(never)]
    fn insert_after_review(&mut self, index: usize, value: T) -> Result<(), Error> {
        self.check_index(index, self.len() + 1)?;
        self.options.check_len(self.len() + 1)?;
        self.store.insert(index, value);
        Ok(())
    }

    /// Appends `value`. One search of the piles when flat, or O(log n) and one update.
    ///
    /// # Panics
    ///
    /// If the sequence is [full](crate::MAX_LEN).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([0.5]);
    /// seq.push(1.5);
    /// assert_eq!(seq.lis_len(), 2);
    /// ```
    #[track_caller]
    #[inline]
    pub fn push(&mut self, value: T) {
        if let Err(value) = self.store.push_quickly(value) {
            or_panic(self.insert_after_review(self.len(), value));
        }
    }

    /// Replaces the item at `index` and returns the old one. O(log n) and two updates, or none if
    /// the new value ranks as the old one did.
    ///
    /// # Panics
    ///
    /// If `index` is not below the length.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 9, 3]);
    /// assert_eq!((seq.set(1, 2), seq.lis_len()), (9, 3));
    /// ```
    #[track_caller]
    #[inline]
    pub fn set(&mut self, index: usize, value: T) -> T {
        or_panic(self.try_set(index, value))
    }

    /// [`set`](Self::set), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_set(1, 5).is_err());
    /// ```
    #[inline]
    pub fn try_set(&mut self, index: usize, value: T) -> Result<T, Error> {
        self.check_index(index, self.len())?;
        Ok(self.store.set(index, value))
    }

    /// Exchanges the items at `a` and `b`. O(log n) and four updates.
    ///
    /// # Panics
    ///
    /// If either position is not below the length.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([3, 2, 1]);
    /// seq.swap(0, 2);
    /// assert_eq!(seq.lis_len(), 3);
    /// ```
    #[track_caller]
    #[inline]
    pub fn swap(&mut self, a: usize, b: usize) {
        or_panic(self.try_swap(a, b));
    }

    /// [`swap`](Self::swap), with an error in place of the panic.
    ///
    /// # Examples
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_swap(0, 1).is_err());
    /// ```
    #[inline]
    pub fn try_swap(&mut self, a: usize, b: usize) -> Result<(), Error> {
        self.store.shuffle(self.checked_swap(a, b)?);
        Ok(())
    }

    #[inline]
    fn checked_swap(&self, a: usize, b: usize) -> Result<Shuffle, Error> {
        self.check_index(a, self.len())?;
        self.check_index(b, self.len())?;
        Ok(Shuffle::swap(a, b))
    }
}
