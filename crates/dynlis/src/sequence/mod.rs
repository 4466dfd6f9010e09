//! Turns shifting positions and tied values into stable points that compare as integers.
//!
//! Only this module compares values, and it does so before it changes anything. So a comparison
//! that panics leaves the sequence whole, and an inconsistent one cannot confuse an engine.

mod id_list;
mod labels;
mod plane;

use std::cmp::Ordering;
use std::ops::{Range, RangeBounds};

pub(crate) use id_list::{Cursor, IdList};
pub(crate) use labels::Prefix;
pub(crate) use plane::{Address, Axis, Place, Plane, Rectangle};

use crate::order::{Order, is_missing};

/// Names an item for as long as it lives; ids are reused.
pub(crate) type Id = u32;
/// No item and no node.
pub(crate) const NONE: u32 = u32::MAX;

/// An empty vector for `len` items and a quarter more, so that the first inserts after a build
/// copy nothing. Room that is never touched takes no memory.
pub(crate) fn with_room<T>(len: usize) -> Vec<T> {
    Vec::with_capacity(len + len / 4)
}

fn filled<T: Clone>(item: T, len: usize) -> Vec<T> {
    let mut items = with_room(len);
    items.resize(len, item);
    items
}

pub(crate) struct Sequence<T> {
    values: Vec<Option<T>>,
    pub(crate) plane: Plane,
    order: Order,
}

impl<T> Sequence<T> {
    pub(crate) fn len(&self) -> usize {
        self.plane.items().len()
    }

    #[inline]
    pub(crate) fn value(&self, item: Id) -> &T {
        self.values[item as usize].as_ref().expect("a live item has a value")
    }

    pub(crate) fn get(&self, position: usize) -> Option<&T> {
        self.plane.items().get(position).map(|item| self.value(item))
    }

    pub(crate) fn replace_value(&mut self, item: Id, value: T) -> T {
        self.values[item as usize].replace(value).expect("a live item has a value")
    }

    /// Adds an item, and returns its point unless it is missing.
    pub(crate) fn insert(&mut self, place: Place, value: T) -> Option<Id> {
        let id = self.plane.insert(place);
        match self.values.get_mut(id as usize) {
            Some(slot) => *slot = Some(value),
            None => self.values.push(Some(value)),
        }
        place.y.map(|_| id)
    }

    /// Removes an item, and returns its value and, unless it is missing, its point.
    pub(crate) fn remove(&mut self, position: usize) -> (T, Option<Id>) {
        let (id, was_point) = self.plane.remove(position);
        let value = self.values[id as usize].take().expect("a live item has a value");
        (value, was_point.then_some(id))
    }

    /// Whether an item put at `place` would rank just as its right neighbour `item` does.
    pub(crate) fn ranks_alike(&self, place: Place, item: Id) -> bool {
        let by_y = self.plane.points_by_y();
        match place.y {
            Some(gap) => by_y.after(gap) == Some(item) || by_y.before(gap) == Some(item),
            None => !self.plane.is_live(item),
        }
    }

    /// The positions of the present values, from the lowest rank to the highest.
    pub(crate) fn positions_by_rank(&self) -> Vec<u32> {
        let mut position_of = vec![0; self.plane.id_limit()];
        self.plane.items().iter().zip(0..).for_each(|(item, at)| position_of[item as usize] = at);
        self.plane.points_by_y().iter().map(|point| position_of[point as usize]).collect()
    }

    /// Starts afresh with no room to spare. Every id changes, and no value is compared.
    pub(crate) fn compact(&mut self) {
        let (by_y, empty) =
            (self.positions_by_rank(), Self::from_ranked(Vec::new(), &[], self.order));
        let values = std::mem::replace(self, empty).into_values();
        *self = Self::from_ranked(values, &by_y, self.order);
    }

    /// The sequence of `values`, given the result of [`Order::positions_by_rank`] for them.
    pub(crate) fn from_ranked(values: Vec<T>, by_y: &[Id], order: Order) -> Self {
        let len = values.len();
        let mut slots = with_room(len);
        slots.extend(values.into_iter().map(Some));
        Self { values: slots, plane: Plane::new(len, by_y), order }
    }

    pub(crate) fn order(&self) -> Order {
        self.order
    }

    pub(crate) fn into_values(mut self) -> Vec<T> {
        let mut values = Vec::with_capacity(self.len());
        values.extend(self.plane.items().iter().filter_map(|id| self.values[id as usize].take()));
        values
    }
}

impl<T: PartialOrd> Sequence<T> {
    pub(crate) fn new(values: Vec<T>, order: Order) -> Self {
        let by_y = order.positions_by_rank(&values);
        Self::from_ranked(values, &by_y, order)
    }

    /// Where `value` goes if it is inserted at `position`.
    pub(crate) fn place(&self, position: usize, value: &T) -> Place {
        let x = self.plane.items().seek(position);
        let tie_is_below = self.plane.tie_is_below(x, self.order);
        let y = (!is_missing(value)).then(|| {
            self.plane.points_by_y().search(|point| {
                match self.order.compare(self.value(point), value) {
                    Ordering::Equal => tie_is_below(point),
                    unequal => unequal.is_lt(),
                }
            })
        });
        Place { x, y }
    }

    /// The ranks of the points whose values equal that of `item`, unless it is missing.
    /// The range holds the item's own rank, whatever the comparison says.
    pub(crate) fn ties(&self, item: Id) -> Option<Range<usize>> {
        let by_y = self.plane.points_by_y();
        let mut gap = self.plane.is_live(item).then(|| by_y.find(item))?;
        let (value, rank) = (self.value(item), by_y.position(gap));
        let is_tie = |other: Option<Id>| {
            other.is_some_and(|other| self.order.compare(self.value(other), value).is_eq())
        };
        let start = if is_tie(by_y.before(gap)) { self.rank(value, false).min(rank) } else { rank };
        by_y.advance(&mut gap);
        let end = if is_tie(by_y.after(gap)) { self.rank(value, true) } else { 0 };
        Some(start..end.max(rank + 1))
    }

    /// The number of points that come before `value` in this order's direction.
    fn rank(&self, value: &T, with_ties: bool) -> usize {
        let by_y = self.plane.points_by_y();
        by_y.position(by_y.search(|point| match self.order.compare(self.value(point), value) {
            Ordering::Equal => with_ties,
            unequal => unequal.is_lt(),
        }))
    }

    /// The ranks of the points whose values lie in `values`. No value lies beyond a missing bound.
    pub(crate) fn ranks_of(&self, values: impl RangeBounds<T>) -> Range<usize> {
        let by_y = self.plane.points_by_y();
        self.order.ranks_within(values, by_y.len(), |is_before| {
            by_y.position(by_y.search(|point| is_before(self.value(point))))
        })
    }

    /// Starts afresh from the items `layout`, with each [`NONE`] standing for the next of `added`.
    /// Every id changes. Returns the old values by id; only those that `layout` left out remain.
    pub(crate) fn rebuild(&mut self, layout: &[Id], added: Vec<T>) -> Vec<Option<T>> {
        let mut added = added.into_iter();
        let take = |&id: &Id| match self.values.get_mut(id as usize) {
            Some(slot) => slot.take(),
            None => added.next(),
        };
        let taken = layout.iter().filter_map(take).collect();
        let mut loan = Loan { slots: &mut self.values, layout, taken };
        let by_y = self.order.positions_by_rank(&loan.taken);
        let values = std::mem::take(&mut loan.taken);
        drop(loan);
        std::mem::replace(self, Self::from_ranked(values, &by_y, self.order)).values
    }
}

/// Values taken out to be sorted; they go back if a comparison panics.
struct Loan<'a, T> {
    slots: &'a mut [Option<T>],
    layout: &'a [Id],
    taken: Vec<T>,
}

impl<T> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        for (&id, value) in self.layout.iter().zip(self.taken.drain(..)) {
            if let Some(slot) = self.slots.get_mut(id as usize) {
                *slot = Some(value);
            }
        }
    }
}
