//! Iteration, and the standard traits that make a [`DynamicLis`] feel like a `Vec`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;

use super::{Builder, DynamicLis};
use crate::error::{Error, or_panic};
use crate::form::iter::Iter;

impl<T> DynamicLis<T> {
    /// Iterates over the items. O(log n) to start.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::DynamicLis::from([1, 2]).iter().sum::<i32>(), 3);
    /// ```
    pub fn iter(&self) -> Iter<'_, T> {
        self.store.iter_from(0)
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
        seq.store.into_values()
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

impl<'a, T: PartialOrd + Copy + 'a> Extend<&'a T> for DynamicLis<T> {
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, values: I) {
        self.insert_many(self.len(), values.into_iter().copied());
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
    #[inline]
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
