//! The length of a longest subsequence, and one witness.

use std::cmp::Ordering;
use std::convert::identity;

use super::patience::{count, deal_by, layers_of, trace, witness};
use super::short::{SHORT, deal_short, witness_if_sorted};
use crate::error::{check_len, or_panic};
use crate::order::Order;

/// The length of the longest strictly increasing subsequence, in O(n log L) time and O(L) space
/// for an answer of L. Up to 64 values need no heap.
///
/// Values that do not compare with themselves, such as NaN, are skipped. The other values should
/// be totally ordered; if they are not, the answer is unspecified. For other orders, see
/// [`Order::lis_len`].
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::lis_len(&[7, 2, 4, 1, 9]), 3);
/// assert_eq!(dynlis::lis_len(&[0.5, f64::NAN, 1.5]), 2);
/// ```
pub fn lis_len<T: PartialOrd>(values: &[T]) -> usize {
    Order::Increasing.lis_len(values)
}

/// [`lis_len`] under a comparator, at the same cost. No value is missing.
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::lis_len_by(&["c", "bb", "aaa"], |a, b| a.len().cmp(&b.len())), 3);
/// ```
pub fn lis_len_by<T>(values: &[T], compare: impl FnMut(&T, &T) -> Ordering) -> usize {
    Order::Increasing.lis_len_by(values, compare)
}

/// [`lis_len`] of the keys, at the same cost. Each key is computed once.
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::lis_len_by_key(&[1i32, -2, 0, 3], |value| value.abs()), 3);
/// ```
pub fn lis_len_by_key<'a, T, K: PartialOrd>(values: &'a [T], key: impl FnMut(&'a T) -> K) -> usize {
    Order::Increasing.lis_len_by_key(values, key)
}

/// [`lis_len`] of a stream, at the same cost. It holds O(L) values, however many it reads.
///
/// Primitive numbers are fastest by value: prefer `iter().copied()` to `iter()`.
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::lis_len_iter((0..1000).map(|n| n % 10)), 10);
/// ```
pub fn lis_len_iter<T: PartialOrd>(values: impl IntoIterator<Item = T>) -> usize {
    Order::Increasing.lis_len_iter(values)
}

/// The rising positions of a longest strictly increasing subsequence, in O(n log L) time and O(n)
/// space.
///
/// Among the longest it is the *latest*: its k-th position is at least the k-th position of any
/// other, for every k. Values are treated as by [`lis_len`].
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::lis_indices(&[5, 6, 2, 3, 4]), [2, 3, 4]);
/// assert_eq!(dynlis::lis_indices(&[1, 3, 2]), [0, 2]);
/// ```
///
/// # Panics
///
/// If there are more than [`MAX_LEN`](crate::MAX_LEN) values, as do all its other forms.
#[track_caller]
pub fn lis_indices<T: PartialOrd>(values: &[T]) -> Vec<usize> {
    Order::Increasing.lis_indices(values)
}

/// [`lis_indices`] under a comparator, at the same cost. No value is missing.
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::lis_indices_by(&[3, 9, 2, 1], |a, b| b.cmp(a)), [1, 2, 3]);
/// ```
#[track_caller]
pub fn lis_indices_by<T>(values: &[T], compare: impl FnMut(&T, &T) -> Ordering) -> Vec<usize> {
    Order::Increasing.lis_indices_by(values, compare)
}

/// [`lis_indices`] of the keys, at the same cost. Each key is computed once.
///
/// # Examples
///
/// ```
/// let rows = [("ash", 9), ("elm", 2), ("oak", 5)];
/// assert_eq!(dynlis::lis_indices_by_key(&rows, |row| row.1), [1, 2]);
/// ```
#[track_caller]
pub fn lis_indices_by_key<'a, T, K: PartialOrd>(
    values: &'a [T],
    key: impl FnMut(&'a T) -> K,
) -> Vec<usize> {
    Order::Increasing.lis_indices_by_key(values, key)
}

/// [`lis_indices`] of a stream, at the same cost. It holds O(L) values and four bytes an item.
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::lis_indices_iter("dabc".chars()), [1, 2, 3]);
/// ```
#[track_caller]
pub fn lis_indices_iter<T: PartialOrd>(values: impl IntoIterator<Item = T>) -> Vec<usize> {
    Order::Increasing.lis_indices_iter(values)
}

/// The fewest values to drop so that the rest strictly increase: n minus [`lis_len`], at its cost.
///
/// Missing values are among those dropped, and so are ties. To allow ties, call
/// [`Order::distance_from_sorted`] on [`Order::NonDecreasing`].
///
/// # Examples
///
/// ```
/// assert_eq!(dynlis::distance_from_sorted(&[1, 2, 9, 3, 4]), 1);
/// ```
pub fn distance_from_sorted<T: PartialOrd>(values: &[T]) -> usize {
    Order::Increasing.distance_from_sorted(values)
}

impl Order {
    /// [`lis_len`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Order::NonDecreasing.lis_len(&[2, 2, 1, 2]), 3);
    /// ```
    pub fn lis_len<T: PartialOrd>(self, values: &[T]) -> usize {
        if values.len() <= SHORT {
            deal_short(self, values, None)
        } else if let Some(witness) = witness_if_sorted(self, values) {
            witness.len()
        } else {
            count::<T>(self, values.iter())
        }
    }

    /// [`lis_len_by`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Order::Decreasing.lis_len_by(&[0.0, -0.0], f64::total_cmp), 2);
    /// ```
    pub fn lis_len_by<T>(self, values: &[T], compare: impl FnMut(&T, &T) -> Ordering) -> usize {
        self.deal_with(values, compare, None)
    }

    /// [`lis_len_by_key`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Order::NonIncreasing.lis_len_by_key(&["ab", "cd"], |s| s.len()), 2);
    /// ```
    pub fn lis_len_by_key<'a, T, K: PartialOrd>(
        self,
        values: &'a [T],
        key: impl FnMut(&'a T) -> K,
    ) -> usize {
        self.lis_len_iter(values.iter().map(key))
    }

    /// [`lis_len_iter`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Order::Decreasing.lis_len_iter((0..5).rev()), 5);
    /// ```
    pub fn lis_len_iter<T: PartialOrd>(self, values: impl IntoIterator<Item = T>) -> usize {
        count::<T>(self, values.into_iter())
    }

    /// [`lis_indices`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Order::Decreasing.lis_indices(&[3, 1, 4, 0]), [0, 1, 3]);
    /// ```
    #[track_caller]
    pub fn lis_indices<T: PartialOrd>(self, values: &[T]) -> Vec<usize> {
        if values.len() <= SHORT {
            let mut layers = [0; SHORT];
            let mut positions = vec![0; deal_short(self, values, Some(&mut layers))];
            trace(layers[..values.len()].iter().map(|&it| it.into()), &mut positions, identity);
            positions
        } else if let Some(witness) = witness_if_sorted(self, values) {
            or_panic(check_len(values.len()));
            witness.collect()
        } else {
            witness(&layers_of::<T>(self, values.iter()), identity)
        }
    }

    /// [`lis_indices_by`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Order::NonDecreasing.lis_indices_by(&[1, 1, 0], Ord::cmp), [0, 1]);
    /// ```
    #[track_caller]
    pub fn lis_indices_by<T>(
        self,
        values: &[T],
        compare: impl FnMut(&T, &T) -> Ordering,
    ) -> Vec<usize> {
        or_panic(check_len(values.len()));
        let mut layers = Vec::with_capacity(values.len());
        self.deal_with(values, compare, Some(&mut layers));
        witness(&layers, identity)
    }

    /// [`lis_indices_by_key`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// let words = ["ab", "c", "def"];
    /// assert_eq!(dynlis::Order::Decreasing.lis_indices_by_key(&words, |s| s.len()), [0, 1]);
    /// ```
    #[track_caller]
    pub fn lis_indices_by_key<'a, T, K: PartialOrd>(
        self,
        values: &'a [T],
        key: impl FnMut(&'a T) -> K,
    ) -> Vec<usize> {
        self.lis_indices_iter(values.iter().map(key))
    }

    /// [`lis_indices_iter`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Order::NonIncreasing.lis_indices_iter("bbca".chars()), [0, 1, 3]);
    /// ```
    #[track_caller]
    pub fn lis_indices_iter<T: PartialOrd>(
        self,
        values: impl IntoIterator<Item = T>,
    ) -> Vec<usize> {
        witness(&layers_of::<T>(self, values.into_iter()), identity)
    }

    /// [`distance_from_sorted`] in this order, at the same cost.
    ///
    /// # Examples
    ///
    /// ```
    /// assert_eq!(dynlis::Order::NonDecreasing.distance_from_sorted(&[1, 1, 2]), 0);
    /// ```
    pub fn distance_from_sorted<T: PartialOrd>(self, values: &[T]) -> usize {
        values.len() - self.lis_len(values)
    }

    /// [`Self::lis_len`] of what `values` point to.
    pub(crate) fn lis_len_of_references<T: PartialOrd>(self, values: &[&T]) -> usize {
        if values.len() <= SHORT {
            self.lis_len(values)
        } else {
            count::<T>(self, values.iter().copied())
        }
    }

    fn deal_with<T>(
        self,
        values: &[T],
        mut compare: impl FnMut(&T, &T) -> Ordering,
        layers: Option<&mut Vec<u32>>,
    ) -> usize {
        let allows = |a: &&T, b: &&T| self.allows(&compare(a, b), &Ordering::Equal);
        deal_by(values.iter(), allows, layers)
    }
}
