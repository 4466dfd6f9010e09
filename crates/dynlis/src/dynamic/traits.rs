//! Iteration, and the standard traits that make a [`DynamicLis`] feel like a `Vec`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::FusedIterator;
use std::ops::Index;

use super::{Builder, DynamicLis};
use crate::Error;
use crate::error::or_panic;
use crate::sequence::{Cursor, Sequence};

/// The items of a [`DynamicLis`], in order. A step takes O(1), and a skip O(log n).
///
/// ```
/// let seq = dynlis::DynamicLis::from([1, 2, 3]);
/// let items: dynlis::Iter<'_, i32> = seq.iter();
/// assert!(items.rev().eq(&[3, 2, 1]));
/// ```
pub struct Iter<'a, T> {
    sequence: &'a Sequence<T>,
    front: Cursor,
    back: Cursor,
    remaining: usize,
}

impl<T> DynamicLis<T> {
    /// Iterates over the items. O(log n) to start.
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([1, 2]).iter().sum::<i32>(), 3);
    /// ```
    pub fn iter(&self) -> Iter<'_, T> {
        let (items, remaining) = (self.sequence.plane.items(), self.len());
        Iter {
            sequence: &self.sequence,
            front: items.seek(0),
            back: items.seek(remaining),
            remaining,
        }
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        self.remaining = self.remaining.checked_sub(1)?;
        self.sequence.plane.items().advance(&mut self.front).map(|item| self.sequence.value(item))
    }

    fn nth(&mut self, skipped: usize) -> Option<&'a T> {
        let (items, skipped) = (self.sequence.plane.items(), skipped.min(self.remaining));
        if skipped > 0 {
            self.front = items.seek(items.position(self.front) + skipped);
            self.remaining -= skipped;
        }
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl<T> DoubleEndedIterator for Iter<'_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.remaining = self.remaining.checked_sub(1)?;
        self.sequence.plane.items().retreat(&mut self.back).map(|item| self.sequence.value(item))
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

impl<T> FusedIterator for Iter<'_, T> {}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<T: fmt::Debug> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<'a, T> IntoIterator for &'a DynamicLis<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<T> IntoIterator for DynamicLis<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from(self).into_iter()
    }
}

impl<T> From<DynamicLis<T>> for Vec<T> {
    fn from(seq: DynamicLis<T>) -> Self {
        seq.sequence.into_values()
    }
}

impl<T: PartialOrd> FromIterator<T> for DynamicLis<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        or_panic(Builder::new().build(values))
    }
}

impl<T: PartialOrd> From<Vec<T>> for DynamicLis<T> {
    fn from(values: Vec<T>) -> Self {
        values.into_iter().collect()
    }
}

impl<T: PartialOrd, const N: usize> From<[T; N]> for DynamicLis<T> {
    fn from(values: [T; N]) -> Self {
        values.into_iter().collect()
    }
}

impl<T: PartialOrd> Default for DynamicLis<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: PartialOrd> Extend<T> for DynamicLis<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        self.insert_many(self.len(), values);
    }
}

/// Builds anew from the items and the options, in O(n log n).
impl<T: PartialOrd + Clone> Clone for DynamicLis<T> {
    fn clone(&self) -> Self {
        or_panic(self.options.build(self.iter().cloned()))
    }
}

impl<T> Index<usize> for DynamicLis<T> {
    type Output = T;

    #[track_caller]
    fn index(&self, index: usize) -> &T {
        or_panic(self.get(index).ok_or(Error::Index { index, len: self.len() }))
    }
}

impl<T: fmt::Debug> fmt::Debug for DynamicLis<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

/// Compares the items, and not the options.
impl<T: PartialEq> PartialEq for DynamicLis<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Eq> Eq for DynamicLis<T> {}

impl<T: Hash> Hash for DynamicLis<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|item| item.hash(state));
    }
}
