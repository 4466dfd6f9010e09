//! The flat form: patience piles of a prefix of the items, with an undo record for each.
//!
//! An edit takes back the items from its position on, and the next question deals them again.

use crate::order::key::is_number;
use crate::order::{MISSING, Order, is_missing};
use crate::slice::kernel::KeyPiles;
use crate::slice::patience::{deal_numbers, trace};
use crate::slice::search::pile_among;

/// Fewer items than this are dealt one by one.
const LEAST_FOR_KERNEL: usize = if cfg!(test) { 4 } else { 24 };

#[derive(Clone, Copy)]
struct Deal {
    /// [`MISSING`] for a missing value.
    pile: u32,
    /// The position of the top that it covered, or [`MISSING`] if it opened its pile.
    covered: u32,
}

/// Invariant: the piles are those of the first `deals.len()` items, also if a comparison panics.
pub(super) struct Flat {
    order: Order,
    /// The position of each pile's top.
    tops: Vec<u32>,
    /// The key of each top, if the items are primitive numbers.
    keys: KeyPiles,
    deals: Vec<Deal>,
    taken_back: u64,
}

impl Flat {
    pub(super) fn new(order: Order) -> Self {
        let keys = KeyPiles::new(order.is_strict());
        Self { order, tops: Vec::new(), keys, deals: Vec::new(), taken_back: 0 }
    }

    /// The number of piles.
    #[inline]
    pub(super) fn piles(&self) -> usize {
        self.tops.len()
    }

    /// The length of the prefix that is dealt.
    #[inline]
    pub(super) fn dealt(&self) -> usize {
        self.deals.len()
    }

    /// How often an item has been dealt.
    pub(super) fn deal_count(&self) -> u64 {
        self.taken_back + self.deals.len() as u64
    }

    /// Takes back the items from position `start` on, before any of them changes.
    #[inline]
    pub(super) fn rewind<T>(&mut self, values: &[T], start: usize) {
        let Some(undone) = self.deals.get(start..) else { return };
        self.taken_back += undone.len() as u64;
        for &Deal { pile, covered } in undone.iter().rev().filter(|deal| deal.pile != MISSING) {
            match values.get(covered as usize) {
                Some(top) => {
                    self.tops[pile as usize] = covered;
                    self.order.key(top).inspect(|&key| self.keys.set_top(pile as usize, key));
                }
                None => {
                    self.tops.pop();
                    if is_number::<T>() {
                        self.keys.close_last();
                    }
                }
            }
        }
        self.deals.truncate(start);
    }

    /// The latest longest chain of the items dealt.
    pub(super) fn witness(&self) -> Vec<usize> {
        let mut chain = vec![0; self.piles()];
        trace(self.deals.iter().map(|deal| deal.pile), &mut chain, std::convert::identity);
        chain
    }

    pub(super) fn reserve(&mut self, items: usize) {
        self.deals.reserve(items.saturating_sub(self.deals.len()));
    }

    pub(super) fn shrink_to(&mut self, capacity: usize) {
        self.deals.shrink_to(capacity);
        self.tops.shrink_to_fit();
        self.keys.shrink_to_fit();
    }

    /// Deals `value` as the item after those dealt. It changes nothing before its last comparison.
    #[inline(always)]
    pub(super) fn deal<T: PartialOrd>(&mut self, values: &[T], value: &T) {
        if is_missing(value) {
            return self.deals.push(Deal { pile: MISSING, covered: MISSING });
        }
        let pile = match self.order.key(value) {
            Some(key) => self.keys.deal_one(key),
            None => self.followed_by(values, value),
        };
        let position = self.deals.len() as u32;
        let covered = match self.tops.get_mut(pile) {
            Some(top) => std::mem::replace(top, position),
            None => {
                self.tops.push(position);
                MISSING
            }
        };
        self.deals.push(Deal { pile: pile as u32, covered });
    }

    /// Deals the items that are left.
    pub(super) fn catch_up<T: PartialOrd>(&mut self, values: &[T]) {
        let rest = &values[self.dealt()..];
        self.deals.reserve(rest.len());
        if !is_number::<T>() || rest.len() < LEAST_FOR_KERNEL {
            return rest.iter().for_each(|value| self.deal(values, value));
        }
        let Self { tops, deals, .. } = self;
        let note = |layers: &[u32], piles| {
            tops.resize(piles, MISSING);
            let (tops, positions) = (&mut tops[..], deals.len() as u32..);
            deals.extend(layers.iter().zip(positions).map(|(&pile, position)| {
                let covered =
                    tops.get_mut(pile as usize).map(|top| std::mem::replace(top, position));
                Deal { pile, covered: covered.unwrap_or(MISSING) }
            }));
        };
        deal_numbers::<T>(self.order, rest.iter(), &mut self.keys, Some(note));
    }

    /// The number of tops that `value` may follow.
    #[inline]
    fn followed_by<T: PartialOrd>(&self, values: &[T], value: &T) -> usize {
        pile_among(&self.tops, |&top| self.order.allows(&values[top as usize], value))
    }

    /// Compares a new `value` with some of `values`, so that one that cannot be compared fails in
    /// its own edit, and not in a later question.
    pub(super) fn vet<T: PartialOrd>(&self, values: &[T], value: &T) {
        if is_number::<T>() || is_missing(value) {
            return;
        }
        if !self.tops.is_empty() {
            self.followed_by(values, value);
        } else if let Some(other) = values.iter().rfind(|other| !is_missing(*other)) {
            self.order.allows(other, value);
        }
    }

    /// The length if `tail` came after the items dealt, in O(log n) for each of its items.
    pub(super) fn length_with<T: PartialOrd>(&self, values: &[T], tail: &[&T]) -> usize {
        // Bottom k is the best start of a chain of k + 1 items in the tail.
        let mut bottoms: Vec<&T> = Vec::new();
        for &value in tail.iter().rev().filter(|value| !is_missing(**value)) {
            let pile = pile_among(&bottoms, |&bottom| self.order.allows(value, bottom));
            match bottoms.get_mut(pile) {
                Some(bottom) => *bottom = value,
                None => bottoms.push(value),
            }
        }
        let joined =
            bottoms.iter().zip(1..).map(|(it, count)| self.followed_by(values, it) + count);
        joined.fold(self.piles(), usize::max)
    }
}
