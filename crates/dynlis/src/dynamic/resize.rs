//! Dropping many items, and the room that a sequence keeps.

use super::DynamicLis;
use crate::error::{check_len, or_panic};

impl<T: PartialOrd> DynamicLis<T> {
    /// An empty sequence with the default options, and room to push `capacity` items. O(1).
    ///
    /// # Panics
    ///
    /// If `capacity` is above [`MAX_LEN`](crate::MAX_LEN).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::with_capacity(100);
    /// seq.extend(&[2, 1, 3]);
    /// assert_eq!(seq, dynlis::DynamicLis::<i32>::from([2, 1, 3]));
    /// ```
    #[track_caller]
    pub fn with_capacity(capacity: usize) -> Self {
        or_panic(check_len(capacity));
        let mut seq = Self::new();
        seq.store.reserve(capacity);
        seq
    }

    /// Keeps the first `len` items, if there are more. Costs what removing the others does.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 2, 3]);
    /// seq.truncate(2);
    /// assert_eq!(seq.lis_len(), 2);
    /// ```
    pub fn truncate(&mut self, len: usize) {
        self.store.remove_all(len..self.len());
    }

    /// Removes every item, and keeps the options. O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 2]);
    /// seq.clear();
    /// assert_eq!(seq.lis_len(), 0);
    /// ```
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Keeps the items for which `keep` is true. It sees each once, in order, before any is
    /// removed. O(n), and the lesser of the single removals and one O(n log n) rebuild.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq = dynlis::DynamicLis::from([1, 9, 2, 3]);
    /// seq.retain(|&value| value != 2);
    /// assert_eq!(Vec::from(seq), [1, 9, 3]);
    /// ```
    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        let doomed = self.iter().enumerate().filter(|(_, value)| !keep(value));
        let positions: Vec<usize> = doomed.map(|(position, _)| position).collect();
        self.store.remove_all(positions.iter().copied());
    }

    /// Gives back the memory that the items do not need, in up to O(n log n). Most of it comes back
    /// anyway, whenever the sequence has shrunk to a quarter.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut seq: dynlis::DynamicLis<i32> = (0..100).collect();
    /// seq.truncate(60);
    /// seq.shrink_to_fit();
    /// assert_eq!(seq.lis_len(), 60);
    /// ```
    pub fn shrink_to_fit(&mut self) {
        self.store.shrink_to_fit();
    }
}
