//! What an engine sees: points with distinct coordinates, and no values, ties or directions.

use std::collections::VecDeque;
use std::ops::Range;

use super::Id;
use super::id_list::{Cursor, IdList};
use super::labels::{Labels, Prefix};
use crate::order::Order;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Axis {
    /// The order of positions.
    #[default]
    X,
    /// The order of values.
    Y,
}

impl Axis {
    #[inline]
    pub(crate) fn other(self) -> Self {
        if self == Self::X { Self::Y } else { Self::X }
    }
}

/// Where a new item goes: a gap of the items and, unless it is missing, a gap of the points. Any
/// edit invalidates it.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(super) x: Cursor,
    pub(super) y: Option<Cursor>,
}

/// A [`Place`] as numbers, which mean the same in a copy of the plane.
#[derive(Clone, Copy)]
pub(crate) struct Address {
    pub(crate) position: usize,
    rank: Option<usize>,
}

/// The points whose positions and whose ranks by y lie in these ranges.
#[derive(Clone, Debug)]
pub(crate) struct Rectangle {
    pub(crate) positions: Range<usize>,
    pub(crate) ranks: Range<usize>,
}

impl Rectangle {
    /// What [`Plane::points_in`] costs, in items of a scan by position. One by rank must also sort.
    pub(crate) fn scan_len(&self) -> usize {
        self.positions.len().min(4 * self.ranks.len())
    }
}

/// The items of a sequence, as points.
///
/// Coordinates lie strictly between 0 and 2^63. An edit may renumber them but never reorders
/// them, so engines keep ids and not coordinates. A removed point keeps its coordinates until
/// [`Plane::release`] lets go of it. A missing value has a position, but is no point.
#[derive(Clone)]
pub(crate) struct Plane {
    x: Labels,
    y: Labels,
    items: IdList,
    points_by_y: IdList,
    removed: VecDeque<Id>,
    free: Vec<Id>,
    id_limit: usize,
}

impl Plane {
    /// `len` items whose ids are their positions; `by_y` lists those that are points.
    pub(crate) fn new(len: usize, by_y: &[Id]) -> Self {
        Self {
            x: Labels::new(0..len as Id, len),
            y: Labels::new(by_y.iter().copied(), len),
            items: IdList::new(0..len as Id, len),
            points_by_y: IdList::new(by_y.iter().copied(), len),
            removed: VecDeque::new(),
            free: Vec::new(),
            id_limit: len,
        }
    }

    #[inline]
    pub(crate) fn x(&self, point: Id) -> u64 {
        #[cfg(test)]
        crate::work::note_label_read();
        self.x.label(point)
    }

    #[inline]
    pub(crate) fn y(&self, point: Id) -> u64 {
        #[cfg(test)]
        crate::work::note_label_read();
        self.y.label(point)
    }

    #[inline]
    pub(crate) fn label(&self, axis: Axis, point: Id) -> u64 {
        if axis == Axis::X { self.x(point) } else { self.y(point) }
    }

    /// Whether `a` lies to the left of `b`, if these prefixes of their labels tell.
    #[inline]
    pub(crate) fn x_prefixes(&self, a: Prefix, b: Prefix) -> Option<bool> {
        self.x.prefix_order(a, b)
    }

    /// Whether `a` lies below `b`, if these prefixes of their labels tell.
    #[inline]
    pub(crate) fn y_prefixes(&self, a: Prefix, b: Prefix) -> Option<bool> {
        self.y.prefix_order(a, b)
    }

    /// Whether `upper` lies to the right of `lower` and above it.
    #[inline]
    pub(crate) fn dominates(&self, upper: Id, lower: Id) -> bool {
        self.x(upper) > self.x(lower) && self.y(upper) > self.y(lower)
    }

    /// The number of live points.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.points_by_y.len()
    }

    /// Every id in use lies below this.
    #[inline]
    pub(crate) fn id_limit(&self) -> usize {
        self.id_limit
    }

    #[inline]
    pub(crate) fn is_live(&self, point: Id) -> bool {
        self.points_by_y.contains(point)
    }

    /// All items by position, those with missing values included.
    #[inline]
    pub(crate) fn items(&self) -> &IdList {
        &self.items
    }

    /// The live points from the lowest to the highest.
    #[inline]
    pub(crate) fn points_by_y(&self) -> &IdList {
        &self.points_by_y
    }

    /// The live points from left to right.
    pub(crate) fn points(&self) -> impl Iterator<Item = Id> + '_ {
        self.items.iter().filter(|&id| self.is_live(id))
    }

    /// The live points from left to right, and the rank by y of each. O(n).
    pub(crate) fn ranked(&self) -> (Vec<Id>, Vec<u32>) {
        let mut rank_of = vec![0; self.id_limit];
        for (rank, point) in self.points_by_y.iter().enumerate() {
            rank_of[point as usize] = rank as u32;
        }
        let mut points = Vec::with_capacity(self.len());
        points.extend(self.points());
        let ranks = points.iter().map(|&point| rank_of[point as usize]).collect();
        (points, ranks)
    }

    /// The points of `rectangle` from left to right, by a scan of its narrower side.
    pub(crate) fn points_in(&self, Rectangle { positions, ranks }: &Rectangle) -> Vec<Id> {
        if positions.is_empty() || ranks.is_empty() {
            return Vec::new();
        }
        let span = |list: &IdList, axis: &Labels, range: &Range<usize>| {
            let label = |at| axis.label(list.get(at).expect("a rectangle lies inside the plane"));
            label(range.start)..=label(range.end - 1)
        };
        // A scan by rank must sort what it finds.
        if positions.len() <= 4 * ranks.len() {
            let ys = span(&self.points_by_y, &self.y, ranks);
            let items = self.items.iter_from(self.items.seek(positions.start));
            items
                .take(positions.len())
                .filter(|&id| self.is_live(id) && ys.contains(&self.y(id)))
                .collect()
        } else {
            let xs = span(&self.items, &self.x, positions);
            let row = self.points_by_y.iter_from(self.points_by_y.seek(ranks.start));
            let mut points: Vec<Id> =
                row.take(ranks.len()).filter(|&id| xs.contains(&self.x(id))).collect();
            points.sort_unstable_by_key(|&id| self.x(id));
            points
        }
    }

    /// The position of a live item. O(log n).
    pub(crate) fn position(&self, item: Id) -> usize {
        self.items.position(self.items.find(item))
    }

    /// How many labels along `axis` were renumbered to make room for new ones.
    pub(crate) fn relabelled(&self, axis: Axis) -> u64 {
        if axis == Axis::X { self.x.relabelled } else { self.y.relabelled }
    }

    /// The place at `position` for a value that equals exactly the points of ranks `ties`.
    pub(crate) fn place_among(
        &self,
        position: usize,
        ties: Option<Range<usize>>,
        order: Order,
    ) -> Place {
        let (x, by_y) = (self.items.seek(position), &self.points_by_y);
        let y = ties.map(|ties| {
            if ties.is_empty() {
                return by_y.seek(ties.start);
            }
            let y_of = |rank| by_y.get(rank).map_or(u64::MAX, |point| self.y(point));
            let (ys, tie_is_below) =
                (y_of(ties.start)..y_of(ties.end), self.tie_is_below(x, order));
            by_y.search(|point| {
                let y = self.y(point);
                y < ys.start || (y < ys.end && tie_is_below(point))
            })
        });
        Place { x, y }
    }

    /// Tells whether a point ranks below an item of equal value that is put at `gap`.
    pub(super) fn tie_is_below(&self, gap: Cursor, order: Order) -> impl Fn(Id) -> bool + '_ {
        let previous = self.items.before(gap);
        move |point| previous.is_some_and(|it| self.x(point) <= self.x(it)) != order.is_strict()
    }

    pub(crate) fn address(&self, Place { x, y }: Place) -> Address {
        Address { position: self.items.position(x), rank: y.map(|y| self.points_by_y.position(y)) }
    }

    /// Where the item at `position` would go back to, if it were removed.
    pub(crate) fn address_of(&self, position: usize) -> Address {
        let point = self.items.get(position).filter(|&item| self.is_live(item));
        let rank = point.map(|point| self.points_by_y.position(self.points_by_y.find(point)));
        Address { position, rank }
    }

    pub(crate) fn place(&self, Address { position, rank }: Address) -> Place {
        Place { x: self.items.seek(position), y: rank.map(|rank| self.points_by_y.seek(rank)) }
    }

    /// Adds an item, and returns its id.
    pub(crate) fn insert(&mut self, Place { x: at_x, y: at_y }: Place) -> Id {
        let id = self.free.pop().unwrap_or_else(|| {
            self.id_limit += 1;
            self.id_limit as Id - 1
        });
        self.x.insert(self.items.before(at_x), id);
        self.items.insert(at_x, id);
        if let Some(at_y) = at_y {
            self.y.insert(self.points_by_y.before(at_y), id);
            self.points_by_y.insert(at_y, id);
        }
        id
    }

    /// Removes the item at `position`, and tells whether it was a point.
    pub(crate) fn remove(&mut self, position: usize) -> (Id, bool) {
        let id = self.items.remove(self.items.seek(position));
        let was_point = self.is_live(id);
        if was_point {
            self.points_by_y.remove(self.points_by_y.find(id));
            self.removed.push_back(id);
        } else {
            self.x.remove(id);
            self.free.push(id);
        }
        (id, was_point)
    }

    /// Frees removed points, the oldest first, but never the latest `in_use` of them. Two at a
    /// time outpace the removals, and spare any one edit a long pause.
    pub(crate) fn release(&mut self, in_use: usize) {
        for _ in 0..self.removed.len().saturating_sub(in_use).min(2) {
            let Some(id) = self.removed.pop_front() else { break };
            self.x.remove(id);
            self.y.remove(id);
            self.free.push(id);
        }
    }
}
