//! The ranked form: a slot for each item, dealt onto piles of bits.
//!
//! A shuffle moves slots and compares nothing. A new value renumbers them all, in O(n) cheap steps.

mod checkpoints;

use std::ops::{Bound, Range, RangeBounds};

use checkpoints::Checkpoints;

use super::shuffle::Shuffle;
use crate::bit_piles::{Card, FEW_SLOTS, count_few};
use crate::order::key::number_key;
use crate::order::ranking::Ranking;
use crate::order::{MISSING, Order, is_missing};
use crate::stats::Stats;

/// Up to this many items are dealt whole, in registers.
pub(super) const SHORT: usize = if cfg!(test) { 12 } else { FEW_SLOTS };

/// A number that was set and has no slot yet, since the next `set` may complete a swap.
#[derive(Clone, Copy)]
struct HalfSwap {
    position: usize,
    /// The key of the number that was there, whose slot still is.
    old_key: i64,
}

/// Invariant: `ranking` ranks the items, but for the one of `half_swap`.
pub(super) struct Ranked {
    order: Order,
    ranking: Ranking,
    half_swap: Option<HalfSwap>,
    /// The position of each slot, or empty if that is not known.
    positions: Vec<u32>,
    checkpoints: Checkpoints,
    dealt_whole: u64,
    renumberings: u64,
    /// The items that those have touched.
    renumbered: u64,
}

/// What the ranked form has done.
pub(super) struct RankedWork {
    dealt_whole: u64,
    pub(super) dealt_between: u64,
    undone: u64,
    pub(super) renumberings: u64,
    pub(super) renumbered: u64,
}

impl RankedWork {
    pub(super) fn deals(&self) -> u64 {
        self.dealt_whole + self.dealt_between
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        stats.add("work", self.deals() + self.renumbered);
        stats.add("ranked deals", self.deals());
        stats.add("renumberings", self.renumberings);
        stats.add("shuffles taken back", self.undone);
    }
}

impl Ranked {
    pub(super) fn new(ranking: Ranking, order: Order) -> Self {
        Self {
            order,
            ranking,
            half_swap: None,
            positions: Vec::new(),
            checkpoints: Checkpoints::default(),
            dealt_whole: 0,
            renumberings: 0,
            renumbered: 0,
        }
    }

    #[inline]
    pub(super) fn work(&self) -> RankedWork {
        RankedWork {
            dealt_whole: self.dealt_whole,
            dealt_between: self.checkpoints.dealt,
            undone: self.checkpoints.undone,
            renumberings: self.renumberings,
            renumbered: self.renumbered,
        }
    }

    /// Whether every item has its slot. All methods need that, but `set` and `settle`.
    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        self.half_swap.is_none()
    }

    pub(super) fn ranking(&self) -> &Ranking {
        &self.ranking
    }

    pub(super) fn into_ranking(self) -> Ranking {
        self.ranking
    }

    #[inline]
    fn len(&self) -> usize {
        self.ranking.slots.len()
    }

    #[inline(always)]
    pub(super) fn shuffle(&mut self, shuffle: Shuffle) {
        shuffle.apply(&mut self.ranking.slots);
        self.positions.clear();
        if self.len() > SHORT {
            self.checkpoints.note(shuffle, self.len());
        }
    }

    pub(super) fn remove(&mut self, position: usize) {
        let slot = self.ranking.slots.remove(position);
        self.ranking.drop_slot(slot);
        self.note_renumbering();
    }

    /// Follows the removal of the items at the rising `positions`.
    pub(super) fn remove_all(&mut self, positions: impl Iterator<Item = usize>) {
        self.ranking.remove_all(positions);
        self.note_renumbering();
    }

    fn note_renumbering(&mut self) {
        self.positions.clear();
        self.checkpoints.clear();
        self.renumberings += 1;
        self.renumbered += self.len() as u64;
    }

    #[inline]
    pub(super) fn length(&mut self) -> usize {
        if self.len() <= SHORT {
            self.deal_whole()
        } else {
            self.checkpoints.length(&self.ranking, self.order.is_strict())
        }
    }

    /// The length that `shuffle` would give.
    #[inline]
    pub(super) fn length_after(&mut self, shuffle: Shuffle) -> usize {
        shuffle.apply(&mut self.ranking.slots);
        let length = if self.len() <= SHORT {
            self.deal_whole()
        } else {
            self.checkpoints.close(self.len());
            let strict = self.order.is_strict();
            self.checkpoints.length_around(&self.ranking, strict, Some(shuffle.span()))
        };
        shuffle.inverse().apply(&mut self.ranking.slots);
        length
    }

    fn deal_whole(&mut self) -> usize {
        self.dealt_whole += self.len() as u64;
        let (ranking, slots) = (&self.ranking, self.ranking.slots.iter().copied());
        if self.order.is_strict() {
            count_few(slots.len(), ranking.map_present(slots, |slot, it| Card::new(slot, it, true)))
        } else {
            count_few(
                slots.len(),
                ranking.map_present(slots, |slot, it| Card::new(slot, it, false)),
            )
        }
    }

    /// The latest longest chain, by one pass.
    pub(super) fn witness(&self) -> Vec<usize> {
        let Ranking { slots, classes, .. } = &self.ranking;
        let rank = |&slot: &u32| classes.get(slot as usize).map_or(f64::NAN, |it| it.start.into());
        let order = if self.order.is_strict() { Order::Increasing } else { Order::NonDecreasing };
        order.lis_indices_iter(slots.iter().map(rank))
    }

    fn find_positions(&mut self) {
        if self.positions.is_empty() {
            self.positions.resize(self.ranking.classes.len(), 0);
            for (&slot, position) in self.ranking.slots.iter().zip(0..) {
                self.positions.get_mut(slot as usize).into_iter().for_each(|it| *it = position);
            }
        }
    }

    /// The slots of the items that equal the present `value`, or the gap where it belongs.
    fn ties<T: PartialOrd>(&mut self, values: &[T], value: &T) -> Range<usize> {
        self.find_positions();
        let compare = |position: u32| self.order.compare(&values[position as usize], value);
        let slot = self.positions.partition_point(|&position| compare(position).is_lt());
        let Some(class) = self.ranking.classes.get(slot) else { return slot..slot };
        let is_tied = compare(self.positions[slot]).is_eq();
        let end = if is_tied { class.end } else { class.start };
        class.start as usize..end as usize
    }

    /// Makes a slot for `value`, after its last comparison.
    fn add_slot<T: PartialOrd>(&mut self, values: &[T], value: &T) -> u32 {
        let ties = (!is_missing(value)).then(|| self.ties(values, value));
        self.note_renumbering();
        ties.map_or(MISSING, |ties| self.ranking.add_slot(ties))
    }

    /// Follows an insert that `values` is about to get.
    pub(super) fn insert<T: PartialOrd>(&mut self, values: &[T], position: usize, value: &T) {
        let slot = self.add_slot(values, value);
        self.ranking.slots.insert(position, slot);
    }

    /// Follows a substitution that `values` is about to get.
    #[inline]
    pub(super) fn set<T: PartialOrd>(&mut self, values: &[T], position: usize, value: &T) {
        let Some((old_key, key)) = number_key(&values[position]).zip(number_key(value)) else {
            let slot = self.add_slot(values, value);
            let old = std::mem::replace(&mut self.ranking.slots[position], slot);
            return self.ranking.drop_slot(old);
        };
        match self.half_swap {
            _ if key == old_key => {}
            Some(half)
                if key == half.old_key && number_key(&values[half.position]) == Some(old_key) =>
            {
                self.half_swap = None;
                self.shuffle(Shuffle::swap(half.position, position));
            }
            _ => {
                if !self.is_settled() {
                    self.settle(values);
                }
                self.half_swap = Some(HalfSwap { position, old_key });
            }
        }
    }

    /// Gives a slot to the number that was set last.
    pub(super) fn settle<T: PartialOrd>(&mut self, values: &[T]) {
        let Some(HalfSwap { position, .. }) = self.half_swap.take() else { return };
        let old = std::mem::replace(&mut self.ranking.slots[position], MISSING);
        self.ranking.drop_slot(old);
        self.positions.clear();
        self.ranking.slots[position] = self.add_slot(values, &values[position]);
    }

    /// The rising positions within `positions` of the items within `bounds`, unless a scan of
    /// `positions` is the quicker way to find them; and the number of items that it looked at.
    pub(super) fn narrow<T: PartialOrd>(
        &mut self,
        values: &[T],
        positions: &Range<usize>,
        bounds: (Bound<&T>, Bound<&T>),
    ) -> (Option<Vec<usize>>, usize) {
        let looked_at = if self.positions.is_empty() { self.len() } else { 0 };
        if 4 * positions.len() < looked_at || matches!(bounds, (Bound::Unbounded, Bound::Unbounded))
        {
            return (None, 0);
        }
        let (first, last) = if self.order.is_rising() { bounds } else { (bounds.1, bounds.0) };
        let mut edge = |bound: Bound<&T>| match bound {
            Bound::Included(value) | Bound::Excluded(value) => Some(self.ties(values, value)),
            Bound::Unbounded => None,
        };
        let start = edge(first).map_or(0, |ties| ties.start);
        let end = edge(last).map_or(self.ranking.classes.len(), |ties| ties.end);
        // A scan by value must sort what it finds.
        let row =
            self.positions.get(start..end.max(start)).filter(|row| 4 * row.len() < positions.len());
        let inside = |at: &usize| {
            positions.contains(at) && RangeBounds::<T>::contains(&bounds, &values[*at])
        };
        let found = row.map(|row| {
            let mut found: Vec<usize> = row.iter().map(|&at| at as usize).filter(inside).collect();
            found.sort_unstable();
            found
        });
        (found, looked_at)
    }

    pub(super) fn shrink_to(&mut self, capacity: usize) {
        self.ranking.slots.shrink_to(capacity);
        self.ranking.classes.shrink_to(capacity);
        self.positions = Vec::new();
        self.checkpoints.free();
    }
}
