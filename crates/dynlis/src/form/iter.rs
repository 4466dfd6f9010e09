//! The iterator over the items of any form.

use std::fmt;
use std::iter::FusedIterator;

use crate::sequence::{Cursor, Sequence};

/// The items of a [`DynamicLis`](crate::DynamicLis), in order. A step takes O(1), and a skip
/// O(log n).
///
/// # Examples
///
/// ```
/// let seq = dynlis::DynamicLis::from([1, 2, 3]);
/// let items: dynlis::Iter<'_, i32> = seq.iter();
/// assert!(items.rev().eq(&[3, 2, 1]));
/// ```
pub struct Iter<'a, T>(Walk<'a, T>);

enum Walk<'a, T> {
    Slice(std::slice::Iter<'a, T>),
    Plane { sequence: &'a Sequence<T>, front: Cursor, back: Cursor, remaining: usize },
}

impl<'a, T> Iter<'a, T> {
    pub(super) fn of_slice(values: &'a [T]) -> Self {
        Self(Walk::Slice(values.iter()))
    }

    pub(super) fn of_sequence(sequence: &'a Sequence<T>, start: usize) -> Self {
        let (items, len) = (sequence.plane.items(), sequence.len());
        Self(Walk::Plane {
            sequence,
            front: items.seek(start),
            back: items.seek(len),
            remaining: len - start,
        })
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        match &mut self.0 {
            Walk::Slice(values) => values.next(),
            Walk::Plane { sequence, front, remaining, .. } => {
                *remaining = remaining.checked_sub(1)?;
                sequence.plane.items().advance(front).map(|item| sequence.value(item))
            }
        }
    }

    fn nth(&mut self, skipped: usize) -> Option<&'a T> {
        match &mut self.0 {
            Walk::Slice(values) => return values.nth(skipped),
            Walk::Plane { sequence, front, remaining, .. } if skipped > 0 => {
                let (items, skipped) = (sequence.plane.items(), skipped.min(*remaining));
                *front = items.seek(items.position(*front) + skipped);
                *remaining -= skipped;
            }
            Walk::Plane { .. } => {}
        }
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.0 {
            Walk::Slice(values) => values.size_hint(),
            Walk::Plane { remaining, .. } => (*remaining, Some(*remaining)),
        }
    }
}

impl<T> DoubleEndedIterator for Iter<'_, T> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Walk::Slice(values) => values.next_back(),
            Walk::Plane { sequence, back, remaining, .. } => {
                *remaining = remaining.checked_sub(1)?;
                sequence.plane.items().retreat(back).map(|item| sequence.value(item))
            }
        }
    }
}

impl<T> ExactSizeIterator for Iter<'_, T> {}

impl<T> FusedIterator for Iter<'_, T> {}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self(match self.0 {
            Walk::Slice(ref values) => Walk::Slice(values.clone()),
            Walk::Plane { sequence, front, back, remaining } => {
                Walk::Plane { sequence, front, back, remaining }
            }
        })
    }
}

impl<T: fmt::Debug> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
