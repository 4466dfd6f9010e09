//! The edits that only change the places of items.

use std::ops::Range;

/// A rearrangement whose positions have been checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shuffle {
    /// Exchanges the items at `first` and `last`, which is not less.
    Swap {
        first: usize,
        last: usize,
    },
    Reverse {
        start: usize,
        end: usize,
    },
    /// Exchanges the neighbouring blocks `start..middle` and `middle..end`.
    Rotate {
        start: usize,
        middle: usize,
        end: usize,
    },
}

/// One item's part in a shuffle that is made by single moves.
#[derive(Clone, Copy)]
pub(super) struct Hop {
    /// Where the item stood before the shuffle.
    pub(super) origin: usize,
    /// Where it stands after the hops before its own.
    pub(super) from: usize,
    pub(super) to: usize,
}

impl Shuffle {
    #[inline]
    pub(crate) fn swap(a: usize, b: usize) -> Self {
        Self::Swap { first: a.min(b), last: a.max(b) }
    }

    #[inline(always)]
    pub(crate) fn apply<T>(self, items: &mut [T]) {
        match self {
            Self::Swap { first, last } => items.swap(first, last),
            Self::Reverse { start, end } => items[start..end].reverse(),
            Self::Rotate { start, middle, end } => items[start..end].rotate_left(middle - start),
        }
    }

    #[inline]
    pub(super) fn inverse(self) -> Self {
        match self {
            Self::Rotate { start, middle, end } => {
                Self::Rotate { start, middle: start + (end - middle), end }
            }
            _ => self,
        }
    }

    /// The same shuffle of a slice that leaves out the first `skipped` items.
    pub(super) fn skipping(self, skipped: usize) -> Self {
        match self {
            Self::Swap { first, last } => Self::swap(first - skipped, last - skipped),
            Self::Reverse { start, end } => {
                Self::Reverse { start: start - skipped, end: end - skipped }
            }
            Self::Rotate { start, middle, end } => Self::Rotate {
                start: start - skipped,
                middle: middle - skipped,
                end: end - skipped,
            },
        }
    }

    /// The positions outside of which nothing changes.
    #[inline]
    pub(super) fn span(self) -> Range<usize> {
        match self {
            Self::Swap { first, last } => first..last + 1,
            Self::Reverse { start, end } | Self::Rotate { start, end, .. } => start..end,
        }
    }

    /// The items that [`Shuffle::apply`] writes.
    #[inline]
    pub(super) fn written(self) -> usize {
        if matches!(self, Self::Swap { .. }) { 2 } else { self.span().len() }
    }

    /// The number of [`Shuffle::hops`].
    #[inline]
    pub(super) fn hop_count(self) -> usize {
        match self {
            Self::Swap { first, last } => (last - first).min(2),
            Self::Reverse { start, end } => (end - start).saturating_sub(1),
            Self::Rotate { start, middle, end } => (middle - start).min(end - middle),
        }
    }

    /// The fewest single moves that make this shuffle.
    pub(super) fn hops(self) -> impl Iterator<Item = Hop> {
        let leftwards = |origin, to| Hop { origin, from: origin, to };
        (0..self.hop_count()).map(move |step| match self {
            Self::Swap { first, last } if step == 0 => leftwards(last, first),
            Self::Swap { first, last } => Hop { origin: first, from: first + 1, to: last },
            Self::Reverse { start, .. } => leftwards(start + 1 + step, start),
            Self::Rotate { start, middle, end } if middle - start <= end - middle => {
                Hop { origin: start + step, from: start, to: end - 1 }
            }
            Self::Rotate { start, middle, .. } => leftwards(middle + step, start + step),
        })
    }
}
