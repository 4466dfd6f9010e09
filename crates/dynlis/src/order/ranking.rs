//! Ranks that do not depend on positions, so that items can change places and keep them.
//!
//! Each present item holds a *slot* of its own. Slots rise with the values, and the slots of equal
//! values, in any order, make a *class*.

use std::cmp::Ordering;
use std::ops::Range;

use super::{MISSING, Order, is_missing, radix};

/// The slots of one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// Invariants, which [`Ranking::check`] tests: the slots of the present items are 0, 1, 2 and so
/// on, and two items share a class exactly when their values are equal.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ranking {
    /// By position; [`MISSING`] for a missing value.
    pub(crate) slots: Vec<u32>,
    /// By slot.
    pub(crate) classes: Vec<Class>,
    /// If not, every class has one slot.
    may_tie: bool,
}

impl Ranking {
    /// Ranks `values`. An inconsistent comparison gives some ranking, and no panic.
    pub(crate) fn new<T: PartialOrd>(values: &[T], order: Order) -> Self {
        let compare = |a: u32, b: u32| order.compare(&values[a as usize], &values[b as usize]);
        if let Some(items) = radix::marked_positions(order, values) {
            let are_equal =
                |a: u64, b: u64| a >> 32 == b >> 32 && compare(a as u32, b as u32).is_eq();
            return Self::from_sorted(&items, values.len(), are_equal);
        }
        let all = 0..values.len() as u32;
        let positions =
            merge_sort(all.filter(|&at| !is_missing(&values[at as usize])).collect(), compare);
        Self::from_sorted(&positions, values.len(), |a, b| compare(a, b).is_eq())
    }

    /// The ranking of `len` items, given the present ones by value. The low 32 bits of each are
    /// its position.
    pub(crate) fn from_sorted<I: Copy + Into<u64>>(
        items: &[I],
        len: usize,
        mut are_equal: impl FnMut(I, I) -> bool,
    ) -> Self {
        let (mut classes, mut may_tie) = (Vec::with_capacity(items.len() + items.len() / 8), false);
        for ties in items.chunk_by(|&a, &b| are_equal(a, b)) {
            let start = classes.len() as u32;
            let class = Class { start, end: start + ties.len() as u32 };
            classes.extend(std::iter::repeat_n(class, ties.len()));
            may_tie |= ties.len() > 1;
        }
        let mut slots = Vec::with_capacity(len + len / 8);
        slots.resize(len, MISSING);
        items.iter().zip(0..).for_each(|(&item, slot)| slots[item.into() as u32 as usize] = slot);
        Self { slots, classes, may_tie }
    }

    /// The class of `slot`, unless that is [`MISSING`].
    #[inline(always)]
    fn class(&self, slot: u32) -> Option<Class> {
        let class = self.classes.get(slot as usize)?;
        // Where the slot tells, not reading the class spares a cache miss.
        Some(if self.may_tie { *class } else { Class { start: slot, end: slot + 1 } })
    }

    /// Applies `convert` to each of `slots` that is not [`MISSING`], and its class.
    #[inline(always)]
    pub(crate) fn map_present<R>(
        &self,
        slots: impl Iterator<Item = u32>,
        convert: impl Fn(u32, Class) -> R,
    ) -> impl Iterator<Item = R> {
        slots.filter_map(move |slot| Some(convert(slot, self.class(slot)?)))
    }

    /// Makes a slot for one more value, which equals those of the slots `ties`.
    pub(crate) fn add_slot(&mut self, ties: Range<usize>) -> u32 {
        let class = Class { start: ties.start as u32, end: ties.end as u32 + 1 };
        let slot = ties.end as u32;
        self.may_tie |= !ties.is_empty();
        // As a signed number, `MISSING` lies below every slot.
        self.slots.iter_mut().for_each(|other| *other += u32::from(*other as i32 >= slot as i32));
        for above in &mut self.classes[ties.end..] {
            *above = Class { start: above.start + 1, end: above.end + 1 };
        }
        self.classes.insert(ties.end, class);
        self.classes[ties].fill(class);
        slot
    }

    /// Closes up `slot`, which no item holds any more. It may be [`MISSING`].
    pub(crate) fn drop_slot(&mut self, slot: u32) {
        let Some(&Class { start, end }) = self.classes.get(slot as usize) else { return };
        self.slots.iter_mut().for_each(|other| *other -= u32::from(*other as i32 > slot as i32));
        self.classes.remove(slot as usize);
        let (ties, above) = self.classes[start as usize..].split_at_mut((end - start - 1) as usize);
        ties.fill(Class { start, end: end - 1 });
        for above in above {
            *above = Class { start: above.start - 1, end: above.end - 1 };
        }
    }

    /// Removes the items at the rising `positions`, in O(n) for them all.
    pub(crate) fn remove_all(&mut self, positions: impl Iterator<Item = usize>) {
        const REMOVED: u32 = MISSING - 1;
        // First whether the slot before each one is gone, then how many of those below it are.
        let mut gone = vec![0u32; self.classes.len() + 1];
        for position in positions {
            let slot = std::mem::replace(&mut self.slots[position], REMOVED);
            gone[1..].get_mut(slot as usize).into_iter().for_each(|is_gone| *is_gone = 1);
        }
        let mut flags = gone[1..].iter();
        self.classes.retain(|_| flags.next() == Some(&0));
        (1..gone.len()).for_each(|slot| gone[slot] += gone[slot - 1]);
        let renumber = |slot: u32| slot - gone.get(slot as usize).unwrap_or(&0);
        self.slots.retain(|&slot| slot != REMOVED);
        self.slots.iter_mut().for_each(|slot| *slot = renumber(*slot));
        for class in &mut self.classes {
            *class = Class { start: renumber(class.start), end: renumber(class.end) };
        }
    }

    /// What [`Order::positions_by_rank`] gives for the items as they stand. It compares nothing.
    pub(crate) fn positions_by_rank(&self, order: Order) -> Vec<u32> {
        let mut positions = vec![0; self.classes.len()];
        let mut placed = vec![0u32; self.classes.len()];
        for (position, &slot) in self.slots.iter().enumerate() {
            let Some(Class { start, end }) = self.class(slot) else { continue };
            let mut earlier = 0;
            if end - start > 1 {
                earlier = placed[start as usize];
                placed[start as usize] += 1;
            }
            let rank = if order.is_strict() { end - 1 - earlier } else { start + earlier };
            positions[rank as usize] = position as u32;
        }
        positions
    }

    /// Panics unless this ranks `values`.
    #[cfg(test)]
    pub(crate) fn check<T: PartialOrd>(&self, values: &[T], order: Order) {
        let fresh = Self::new(values, order);
        assert_eq!(self.classes, fresh.classes);
        assert_eq!(self.positions_by_rank(order), order.positions_by_rank(values));
        let sorted = |mut slots: Vec<u32>| (slots.sort_unstable(), slots).1;
        assert_eq!(sorted(self.slots.clone()), sorted(fresh.slots));
    }
}

/// The standard library's sorts may panic on an order that is not total. An edit must not.
fn merge_sort(mut from: Vec<u32>, compare: impl Fn(u32, u32) -> Ordering) -> Vec<u32> {
    let mut to = Vec::with_capacity(from.len());
    let mut width = 1;
    while width < from.len() {
        for pair in from.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            if right.first().is_some_and(|&first| compare(left[width - 1], first).is_gt()) {
                while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
                    let side = if compare(a, b).is_gt() { &mut right } else { &mut left };
                    to.extend(side.split_off_first());
                }
            }
            to.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut from, &mut to);
        to.clear();
        width *= 2;
    }
    from
}
