//! Any edit, once its positions have been checked.

use std::ops::Range;

use super::policy::Footprint;
use super::shuffle::Shuffle;

pub(crate) enum Change<'a, T> {
    Shuffle(Shuffle),
    /// Puts these values in the place of the items of this range.
    Splice(Range<usize>, &'a [T]),
}

impl<'a, T> Change<'a, T> {
    pub(super) fn footprint(&self, len: usize) -> Footprint {
        match self {
            Self::Shuffle(shuffle) => Footprint::shuffle(*shuffle, len),
            Self::Splice(range, values) => Footprint::splice(range.clone(), values.len(), len),
        }
    }

    /// The first position that changes.
    pub(super) fn start(&self) -> usize {
        match self {
            Self::Shuffle(shuffle) => shuffle.span().start,
            Self::Splice(range, _) => range.start,
        }
    }

    /// Makes the change to `tail`, which holds the items from position `start` on.
    pub(super) fn apply(&self, tail: &mut Vec<&'a T>, start: usize) {
        match self {
            Self::Shuffle(shuffle) => shuffle.skipping(start).apply(tail),
            Self::Splice(range, values) => {
                drop(tail.splice(range.start - start..range.end - start, *values))
            }
        }
    }
}
