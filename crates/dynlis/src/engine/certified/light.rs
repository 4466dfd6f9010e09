//! A light basket: few enough points that a pass over all of them is cheap.

use super::cut::Cut;
use super::passes::BasketPiles;
use crate::engine::maxplus::matrix::{Matrix, Through, blank};
use crate::engine::maxplus::sweep::{Marks, Sweep};
use crate::sequence::{Axis, Id, Plane};

/// Ranks and lengths inside a light basket fit in 16 bits.
pub(super) const MOST_POINTS: usize = 60_000;

pub(super) struct Light {
    pub(super) by_x: Vec<Id>,
    pub(super) by_y: Vec<Id>,
    ranks: Vec<u16>,
    entries: Marks,
    exits: Marks,
}

/// Inserts without doubling the capacity: all baskets grow together, and so would the waste.
fn insert_tightly<T>(list: &mut Vec<T>, index: usize, item: T) {
    if list.len() == list.capacity() {
        list.reserve_exact(list.len() / 8 + 4);
    }
    list.insert(index, item);
}

impl Light {
    /// The basket has no marks until [`Light::mark`].
    pub(super) fn new(by_x: Vec<Id>, by_y: Vec<Id>, ranks: Vec<u16>) -> Self {
        Self { by_x, by_y, ranks, entries: Marks::default(), exits: Marks::default() }
    }

    fn count_up_to(&self, plane: &Plane, axis: Axis, limit: u64) -> u16 {
        let points = if axis == Axis::X { &self.by_x } else { &self.by_y };
        points.partition_point(|&point| plane.label(axis, point) <= limit) as u16
    }

    /// Finds the waypoints of both cuts in the basket's own coordinates, unless it knows them.
    pub(super) fn mark(&mut self, plane: &Plane, cuts: [&Cut; 2]) {
        if [&self.entries, &self.exits].map(|it| it.xs.len()) == cuts.map(|it| it.waypoints.len()) {
            return;
        }
        [self.entries, self.exits] = cuts.map(|cut| {
            let [xs, ys] = [Axis::X, Axis::Y].map(|axis| {
                let limits = cut.waypoints.iter().map(|waypoint| waypoint.at(plane, axis));
                limits.map(|limit| self.count_up_to(plane, axis, limit)).collect()
            });
            Marks { xs, ys }
        });
    }

    /// Marks the new waypoint `index` of `cut`, which is on `side` 0 for the entry and 1 for the exit.
    pub(super) fn add_mark(&mut self, plane: &Plane, side: usize, cut: &Cut, index: usize) {
        let count = |axis| self.count_up_to(plane, axis, cut.waypoints[index].at(plane, axis));
        let [x, y] = [Axis::X, Axis::Y].map(count);
        let marks = if side == 0 { &mut self.entries } else { &mut self.exits };
        marks.xs.insert(index, x);
        marks.ys.insert(index, y);
    }

    /// Adds `point`, and finds the longest chains through it in two passes.
    pub(super) fn insert(
        &mut self,
        plane: &Plane,
        point: Id,
        cuts: [&Cut; 2],
        piles: &mut BasketPiles,
        through: &mut Through,
    ) {
        let t = self.count_up_to(plane, Axis::X, plane.x(point));
        let rank = self.count_up_to(plane, Axis::Y, plane.y(point));
        self.ranks.iter_mut().for_each(|other| *other += u16::from(*other >= rank));
        insert_tightly(&mut self.ranks, t.into(), rank);
        insert_tightly(&mut self.by_x, t.into(), point);
        insert_tightly(&mut self.by_y, rank.into(), point);
        for (Marks { xs, ys }, cut) in [&mut self.entries, &mut self.exits].into_iter().zip(cuts) {
            for (counts, axis, before) in [(xs, Axis::X, t), (ys, Axis::Y, rank)] {
                for (count, waypoint) in counts.iter_mut().zip(&cut.waypoints) {
                    let passes = || waypoint.at(plane, axis) >= plane.label(axis, point);
                    *count += u16::from(*count > before || (*count == before && passes()));
                }
            }
        }
        blank(&mut through.into, self.entries.xs.len());
        blank(&mut through.onward, self.exits.xs.len());
        piles.backward(&self.ranks, t.into(), &self.entries, &mut through.into);
        piles.onward(&self.ranks, t.into(), &self.exits, &mut through.onward);
    }

    pub(super) fn remove(&mut self, plane: &Plane, point: Id) {
        let t = self.count_up_to(plane, Axis::X, plane.x(point)) - 1;
        let rank = self.ranks.remove(t.into());
        self.by_x.remove(t.into());
        self.by_y.remove(rank.into());
        let Self { ranks, entries, exits, .. } = self;
        for (counts, removed) in [
            (ranks, rank),
            (&mut entries.xs, t),
            (&mut entries.ys, rank),
            (&mut exits.xs, t),
            (&mut exits.ys, rank),
        ] {
            counts.iter_mut().for_each(|count| *count -= u16::from(*count > removed));
        }
    }

    /// The longest chain from each entry to each exit. Returns the work.
    pub(super) fn fill(&self, sweep: &mut Sweep, exact: &mut Matrix) -> u64 {
        sweep.fill(&self.ranks, &self.entries, &self.exits, exact)
    }

    fn columns(&self, entry: usize, exit: usize) -> std::ops::Range<usize> {
        let start = self.entries.xs[entry];
        start.into()..self.exits.xs[exit].max(start).into()
    }

    /// The length of the longest chain from one entry to one exit, in one pass.
    pub(super) fn longest(&self, entry: usize, exit: usize, piles: &mut BasketPiles) -> usize {
        let ranks = self.ranks[self.columns(entry, exit)].iter().copied();
        piles.clear(self.ranks.len());
        piles.deal(ranks, self.entries.ys[entry], self.exits.ys[exit]);
        piles.longest_below(self.exits.ys[exit])
    }

    pub(super) fn append_chain(&self, entry: usize, exit: usize, chain: &mut Vec<Id>) {
        let rows = self.entries.ys[entry]..self.exits.ys[exit];
        let ranks = self.ranks[self.columns(entry, exit)].iter().filter(|rank| rows.contains(rank));
        let ranks: Vec<u32> = ranks.map(|&rank| rank.into()).collect();
        let picks = crate::slice::chain(&ranks).into_iter();
        chain.extend(picks.map(|pick| self.by_y[ranks[pick as usize] as usize]));
    }
}
