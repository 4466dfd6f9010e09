//! The best chain that ends below a slot, while chains are added.

use std::ops::{Add, Range};

use super::slot_set::SlotSet;
use crate::prefetch::prefetch;

/// A sweep announces each slot this many items before it writes the score.
pub(crate) const AHEAD: usize = 16;

/// Starts to load the score of `slot`, if there is one. Slots come in any order, and a sweep that
/// waits for each takes four times as long.
#[inline]
pub(crate) fn announce<S>(scores: &[S], slot: u32) {
    if let Some(score) = scores.get(slot as usize) {
        prefetch(std::slice::from_ref(score));
    }
}

/// A chain, known by its last item. The order of the fields is the order of preference, and the
/// default is the empty chain.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Scored<W> {
    pub(crate) weight: W,
    /// The length above the last item.
    tail: u64,
}

impl<W: Add<Output = W>> Scored<W> {
    #[inline]
    pub(crate) fn extended(self, item: usize, weight: W) -> Self {
        Self { weight: self.weight + weight, tail: ((self.tail >> 32) + 1) << 32 | item as u64 }
    }

    /// The last item, or [`NO_ITEM`].
    #[inline]
    pub(crate) fn last(&self) -> u32 {
        if self.tail == 0 { NO_ITEM } else { self.tail as u32 }
    }
}

/// What stands before the first item of a chain.
pub(crate) const NO_ITEM: u32 = u32::MAX;

/// The items of the chain that ends with `last`, from the back, given the item before each.
pub(crate) fn trace(links: &[u32], last: u32) -> impl Iterator<Item = usize> {
    let item = |link: u32| (link != NO_ITEM).then_some(link as usize);
    std::iter::successors(item(last), move |&at| item(links[at]))
}

/// The slots whose score beats that of every lower slot of their block, or of every higher one if
/// it is not `RISING`. Each slot enters and leaves once, so an addition is a few word operations.
pub(crate) struct Staircase<const RISING: bool>(SlotSet);

impl<const RISING: bool> Staircase<RISING> {
    pub(crate) fn new(len: usize) -> Self {
        Self(SlotSet::new(len))
    }

    /// The slot of the best score in `slots`, which is a start of a block if the staircase is
    /// `RISING`, and otherwise an end.
    #[inline]
    pub(crate) fn best(&self, slots: Range<usize>) -> Option<usize> {
        self.edge(RISING, slots)
    }

    /// Adds `slot` of `block`, whose score is in `scores`.
    #[inline]
    pub(crate) fn add<S: PartialOrd>(&mut self, scores: &[S], slot: usize, block: Range<usize>) {
        let (lower, higher) = (block.start..slot, slot + 1..block.end);
        let (behind, ahead) = if RISING { (lower, higher) } else { (higher, lower) };
        if self.best(behind).is_some_and(|rival| scores[rival] > scores[slot]) {
            return;
        }
        while let Some(beaten) =
            self.edge(!RISING, ahead.clone()).filter(|&rival| scores[rival] < scores[slot])
        {
            self.0.remove(beaten);
        }
        self.0.insert(slot);
    }

    /// The highest or the lowest member in `slots`.
    #[inline(always)]
    fn edge(&self, highest: bool, slots: Range<usize>) -> Option<usize> {
        match highest {
            true => self.0.below(slots.end).filter(|&slot| slot >= slots.start),
            false => self.0.at_least(slots.start).filter(|&slot| slot < slots.end),
        }
    }
}
