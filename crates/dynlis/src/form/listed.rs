//! The items in one `Vec`, under the index of the flat form or of the ranked.

use std::ops::{Bound, Range};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::chore::Chore;
use super::flat::Flat;
use super::items::Items;
use super::policy::{FormKind, FormWork};
use super::ranked::{Ranked, SHORT};
use super::shuffle::Shuffle;
use crate::error::MAX_LEN;
use crate::order::Order;
use crate::order::key::is_number;
use crate::order::ranking::Ranking;
use crate::stats::Stats;
use crate::work::search_work;

/// Room for this many items is never worth giving back.
const LEAST_CAPACITY: usize = 256;

#[allow(clippy::large_enum_variant, reason = "a box would cost each short edit a load")]
enum Index {
    Flat(Flat),
    Ranked(Ranked),
}

pub(crate) struct Listed<T> {
    items: Items<T>,
    /// Both indexes stay whole if a comparison panics, so the lock's poison means nothing.
    index: Mutex<Index>,
    order: Order,
    /// The capacity that the user asked for, which shrinking leaves alone.
    reserved: usize,
    inserts: u64,
    removals: u64,
}

#[inline]
fn exclusive(index: &mut Mutex<Index>) -> &mut Index {
    index.get_mut().unwrap_or_else(PoisonError::into_inner)
}

impl<T> Listed<T> {
    #[inline]
    pub(crate) fn values(&self) -> &[T] {
        &self.items
    }

    /// Leaves no items, and an index that is of no more use.
    pub(super) fn take_values(&mut self) -> Vec<T> {
        self.items.take()
    }

    #[inline]
    pub(super) fn meter(&mut self) -> FormWork {
        match exclusive(&mut self.index) {
            Index::Flat(_) => FormWork::Flat,
            Index::Ranked(ranked) => FormWork::Ranked(ranked.work()),
        }
    }

    pub(super) fn kind(&self) -> FormKind {
        if matches!(*self.lock(), Index::Flat(_)) { FormKind::Flat } else { FormKind::Ranked }
    }

    #[inline]
    fn lock(&self) -> MutexGuard<'_, Index> {
        self.index.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The index, once it knows of every item.
    #[inline]
    fn current(&self) -> MutexGuard<'_, Index> {
        let mut index = self.lock();
        match &mut *index {
            Index::Flat(flat) if flat.dealt() < self.items.len() => {
                self.items.run(Chore::CatchUp(flat))
            }
            Index::Ranked(ranked) if !ranked.is_settled() => self.items.run(Chore::Settle(ranked)),
            _ => {}
        }
        index
    }

    /// Readies the index for an edit from position `start` on. Only a ranked one must hear more.
    #[inline(always)]
    fn prepare(&mut self, start: usize) -> (&mut Items<T>, Option<&mut Ranked>) {
        match exclusive(&mut self.index) {
            Index::Flat(flat) => {
                flat.rewind(&self.items, start);
                (&mut self.items, None)
            }
            Index::Ranked(ranked) => {
                if !ranked.is_settled() {
                    self.items.run(Chore::Settle(ranked));
                }
                (&mut self.items, Some(ranked))
            }
        }
    }

    #[inline]
    pub(super) fn length(&self) -> usize {
        match &mut *self.current() {
            Index::Flat(flat) => flat.piles(),
            Index::Ranked(ranked) => ranked.length(),
        }
    }

    pub(super) fn witness(&self) -> Vec<usize> {
        match &*self.current() {
            Index::Flat(flat) => flat.witness(),
            Index::Ranked(ranked) => ranked.witness(),
        }
    }

    /// Asks the ranked index, if that is the one.
    #[inline]
    pub(super) fn with_ranked<R>(&self, ask: impl FnOnce(&mut Ranked) -> R) -> Option<R> {
        let Index::Ranked(ranked) = &mut *self.lock() else { return None };
        if !ranked.is_settled() {
            self.items.run(Chore::Settle(ranked));
        }
        Some(ask(ranked))
    }

    /// Whether every shuffle and substitution is so cheap that no other form is worth a thought.
    #[inline]
    pub(super) fn is_short_and_ranked(&mut self) -> bool {
        self.items.len() <= SHORT && matches!(exclusive(&mut self.index), Index::Ranked(_))
    }

    pub(super) fn rank(&self) -> Ranking {
        let mut ranking = None;
        self.items.run(Chore::Rank(self.order, &mut ranking));
        ranking.expect("the chore has run")
    }

    /// Changes to the ranked index, or with none to the flat. The old counts go to `retired`.
    pub(super) fn set_index(&mut self, ranked: Option<Ranked>, retired: &mut Stats) {
        self.count(retired);
        (self.inserts, self.removals) = (0, 0);
        let flat = || Index::Flat(Flat::new(self.order));
        *exclusive(&mut self.index) = ranked.map_or_else(flat, Index::Ranked);
    }

    pub(super) fn count(&self, stats: &mut Stats) {
        stats.add("inserts", self.inserts);
        stats.add("removals", self.removals);
        match &*self.lock() {
            Index::Flat(flat) => {
                stats.add("work", flat.deal_count() * search_work(1, flat.piles()));
                stats.add("flat deals", flat.deal_count());
            }
            Index::Ranked(ranked) => ranked.work().count(stats),
        }
    }

    /// Removes the last item and returns it with the new length, if that takes O(1).
    #[inline(always)]
    pub(super) fn pop_dealt(&mut self) -> Option<(T, usize)> {
        let Index::Flat(flat) = exclusive(&mut self.index) else { return None };
        let last = flat.dealt().checked_sub(1).filter(|last| last + 1 == self.items.len())?;
        flat.rewind(&self.items, last);
        let popped = self.items.pop().map(|value| (value, flat.piles()));
        self.note_removals(1);
        popped
    }

    pub(super) fn remove(&mut self, index: usize) -> T {
        let (items, ranked) = self.prepare(index);
        ranked.into_iter().for_each(|ranked| ranked.remove(index));
        let value = items.remove(index);
        self.note_removals(1);
        value
    }

    #[inline(always)]
    fn note_removals(&mut self, count: usize) {
        self.removals += count as u64;
        let kept = (2 * self.items.len()).max(self.reserved).max(LEAST_CAPACITY);
        // No room is taken by items of no size, whose `Vec` claims all the capacity there is.
        if self.items.capacity() > 2 * kept && size_of::<T>() > 0 {
            self.shrink_to(kept);
        }
    }

    #[cold]
    pub(super) fn shrink_to(&mut self, capacity: usize) {
        self.reserved = self.reserved.min(capacity);
        self.items.shrink_to(capacity);
        match exclusive(&mut self.index) {
            Index::Flat(flat) => flat.shrink_to(capacity),
            Index::Ranked(ranked) => ranked.shrink_to(capacity),
        }
    }
}

impl<T: PartialOrd> Listed<T> {
    /// The flat form of `values`, with none of them dealt.
    pub(super) fn new(values: Vec<T>, order: Order) -> Self {
        let index = Mutex::new(Index::Flat(Flat::new(order)));
        Self { items: Items::new(values), index, order, reserved: 0, inserts: 0, removals: 0 }
    }

    pub(super) fn reserve(&mut self, capacity: usize) {
        self.reserved = capacity;
        let more = capacity.saturating_sub(self.items.len());
        self.items.as_mut().reserve_exact(more);
        if let Index::Flat(flat) = exclusive(&mut self.index) {
            flat.reserve(capacity);
        }
    }

    /// Appends `value` and returns the new length, if that takes one search. If not, it gives the
    /// value back.
    #[inline(always)]
    pub(super) fn push_dealt(&mut self, value: T) -> Result<usize, T> {
        match exclusive(&mut self.index) {
            Index::Flat(flat) if flat.dealt() == self.items.len() && flat.dealt() < MAX_LEN => {
                flat.deal(&self.items, &value);
                self.items.as_mut().push(value);
                self.inserts += 1;
                Ok(flat.piles())
            }
            _ => Err(value),
        }
    }

    fn vet<'a>(&mut self, values: impl IntoIterator<Item = &'a T>)
    where
        T: 'a,
    {
        if let Index::Flat(flat) = exclusive(&mut self.index) {
            values.into_iter().for_each(|value| flat.vet(&self.items, value));
        }
    }

    pub(super) fn insert(&mut self, index: usize, value: T) {
        self.vet([&value]);
        let (items, ranked) = self.prepare(index);
        ranked.into_iter().for_each(|ranked| ranked.insert(items, index, &value));
        items.as_mut().insert(index, value);
        self.inserts += 1;
    }

    #[inline(always)]
    pub(super) fn set(&mut self, index: usize, value: T) -> T {
        match exclusive(&mut self.index) {
            Index::Flat(flat) => {
                flat.vet(&self.items, &value);
                flat.rewind(&self.items, index);
            }
            Index::Ranked(ranked) => ranked.set(&self.items, index, &value),
        }
        (self.inserts, self.removals) = (self.inserts + 1, self.removals + 1);
        std::mem::replace(&mut self.items.as_mut()[index], value)
    }

    #[inline(always)]
    pub(super) fn shuffle(&mut self, shuffle: Shuffle) {
        let (items, ranked) = self.prepare(shuffle.span().start);
        if let Some(ranked) = ranked {
            ranked.shuffle(shuffle);
        }
        shuffle.apply(items.as_mut());
    }

    /// The index must be the flat one.
    pub(super) fn insert_many(&mut self, index: usize, values: Vec<T>) {
        if !is_number::<T>() {
            self.vet(&values);
            // The new values may be the first, with no others to be compared with.
            if self.items.iter().all(crate::order::is_missing) {
                self.order.lis_len(&values);
            }
        }
        self.inserts += values.len() as u64;
        let (items, ranked) = self.prepare(index);
        assert!(ranked.is_none(), "many new values leave the ranked form first");
        items.as_mut().splice(index..index, values);
    }

    /// Removes the items at the rising `positions`, from `first` on, and returns them.
    pub(super) fn remove_all(
        &mut self,
        first: usize,
        positions: impl ExactSizeIterator<Item = usize> + Clone,
    ) -> Vec<T> {
        let (items, ranked) = self.prepare(first);
        ranked.into_iter().for_each(|ranked| ranked.remove_all(positions.clone()));
        let end = positions.clone().last().map_or(first, |last| last + 1);
        let removed: Vec<T> = if end - first == positions.len() {
            items.as_mut().drain(first..end).collect()
        } else {
            let (mut doomed, mut all) = (positions.peekable(), first..);
            let is_doomed =
                |_: &mut T| all.next().is_some_and(|at| doomed.next_if_eq(&at).is_some());
            items.as_mut().extract_if(first..end, is_doomed).collect()
        };
        self.note_removals(removed.len());
        removed
    }

    /// The length if the items from `start` on were `tail`, from a flat index.
    pub(super) fn length_with<'a>(
        &'a self,
        start: usize,
        tail: impl FnOnce() -> Vec<&'a T>,
    ) -> Option<usize> {
        let Index::Flat(flat) = &mut *self.lock() else { return None };
        flat.rewind(&self.items, start);
        flat.catch_up(&self.items[..start]);
        Some(flat.length_with(&self.items, &tail()))
    }

    /// The rising positions within `positions` of the items within `bounds`.
    pub(super) fn scan(
        &self,
        positions: Range<usize>,
        bounds: (Bound<&T>, Bound<&T>),
    ) -> Vec<usize> {
        positions
            .filter(|&at| std::ops::RangeBounds::<T>::contains(&bounds, &self.items[at]))
            .collect()
    }
}
