//! [`DynamicLis`]: a sequence, the engine that follows it, and its single edits.

mod blocks;
mod builder;
mod questions;
#[cfg(feature = "serde")]
mod stored;
mod traits;

use std::sync::Mutex;

pub use builder::{Builder, Engine};
pub use traits::Iter;

use crate::Error;
use crate::engine::LisEngine;
use crate::error::{check_len, or_panic};
use crate::sequence::{Place, Plane, Sequence};

/// A sequence, like a `Vec`, that knows its longest increasing subsequence after every edit.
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
/// missing: it keeps its position and joins no subsequence. If a comparison panics, the edit has
/// not happened. If comparisons are inconsistent, answers are unspecified and a bulk operation may
/// panic, but every call ends and the items stay whole.
///
/// # Costs
///
/// An edit takes O(log n) comparisons and O(log n) amortised time, and leaves the engine an
/// *update*, whose cost depends on the [`Engine`] and the data. The default engine puts updates off
/// until the next question, which then costs the lesser of those updates and about one O(n log n)
/// pass. Questions take `&self`, and those from several threads take turns.
pub struct DynamicLis<T> {
    sequence: Sequence<T>,
    engine: Mutex<Box<dyn LisEngine>>,
    options: Builder,
    inserts: u64,
    removals: u64,
}

/// Engines never run the user's code, so only a bug of their own can poison the lock.
const POISONED: &str = "the engine panicked in an earlier call";

impl<T> DynamicLis<T> {
    fn from_parts(sequence: Sequence<T>, mut engine: Box<dyn LisEngine>, options: Builder) -> Self {
        engine.reset(&sequence.plane);
        Self { sequence, engine: Mutex::new(engine), options, inserts: 0, removals: 0 }
    }

    /// The number of items, missing ones included. O(1).
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([1.0, f64::NAN]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.sequence.len()
    }

    /// Whether there are no items. O(1).
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::<u8>::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The item at `index`, if there is one. O(log n).
    ///
    /// ```
    /// let seq = dynlis::DynamicLis::from([4, 5]);
    /// assert_eq!((seq.get(1), seq.get(2)), (Some(&5), None));
    /// ```
    pub fn get(&self, index: usize) -> Option<&T> {
        self.sequence.plane.items().get(index).map(|item| self.sequence.value(item))
    }

    /// The options that this sequence was built with. O(1).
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
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_remove(1).is_err());
    /// ```
    pub fn try_remove(&mut self, index: usize) -> Result<T, Error> {
        self.check_index(index, self.len())?;
        Ok(self.remove_item(index))
    }

    /// Removes the last item and returns it. O(log n) and one update.
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1]);
    /// assert_eq!((seq.pop(), seq.pop()), (Some(1), None));
    /// ```
    pub fn pop(&mut self) -> Option<T> {
        self.len().checked_sub(1).map(|last| self.remove_item(last))
    }

    fn check_index(&self, index: usize, end: usize) -> Result<(), Error> {
        if index < end { Ok(()) } else { Err(Error::Index { index, len: self.len() }) }
    }

    fn notify(&mut self, edit: impl FnOnce(&mut dyn LisEngine, &Plane)) {
        let engine = self.engine.get_mut().expect(POISONED);
        edit(engine.as_mut(), &self.sequence.plane);
        self.sequence.plane.release(engine.removed_in_use());
    }

    fn insert_item(&mut self, place: Place, value: T) {
        self.inserts += 1;
        if let Some(point) = self.sequence.insert(place, value) {
            self.notify(|engine, plane| engine.insert(plane, point));
        }
    }

    fn remove_item(&mut self, index: usize) -> T {
        self.removals += 1;
        let (value, point) = self.sequence.remove(index);
        if let Some(point) = point {
            self.notify(|engine, plane| engine.remove(plane, point));
        }
        value
    }
}

impl<T: PartialOrd> DynamicLis<T> {
    /// An empty sequence with the default options; see [`Builder`] for others. O(1).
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
    /// ```
    /// let error = dynlis::DynamicLis::from([1]).try_insert(2, 5).unwrap_err();
    /// assert_eq!(error.to_string(), "position 2 is out of range for length 1");
    /// ```
    pub fn try_insert(&mut self, index: usize, value: T) -> Result<(), Error> {
        self.check_index(index, self.len() + 1)?;
        check_len(self.len() + 1)?;
        self.insert_item(self.sequence.place(index, &value), value);
        Ok(())
    }

    /// Appends `value`. O(log n) and one update.
    ///
    /// # Panics
    ///
    /// If the sequence is [full](crate::MAX_LEN).
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([0.5]);
    /// seq.push(1.5);
    /// assert_eq!(seq.lis_len(), 2);
    /// ```
    #[track_caller]
    pub fn push(&mut self, value: T) {
        self.insert(self.len(), value);
    }

    /// Replaces the item at `index` and returns the old one. O(log n) and two updates, or none if
    /// the new value ranks as the old one did.
    ///
    /// # Panics
    ///
    /// If `index` is not below the length.
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 9, 3]);
    /// assert_eq!((seq.set(1, 2), seq.lis_len()), (9, 3));
    /// ```
    #[track_caller]
    pub fn set(&mut self, index: usize, value: T) -> T {
        or_panic(self.try_set(index, value))
    }

    /// [`set`](Self::set), with an error in place of the panic.
    ///
    /// ```
    /// assert!(dynlis::DynamicLis::from([1]).try_set(1, 5).is_err());
    /// ```
    pub fn try_set(&mut self, index: usize, value: T) -> Result<T, Error> {
        let item = self.sequence.plane.items().get(index);
        let item = item.ok_or(Error::Index { index, len: self.len() })?;
        let place = self.sequence.place(index, &value);
        if self.sequence.ranks_alike(place, item) {
            return Ok(self.sequence.replace_value(item, value));
        }
        self.insert_item(place, value);
        Ok(self.remove_item(index + 1))
    }
}
